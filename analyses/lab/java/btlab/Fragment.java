package btlab;

import btjson.Json;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;

/** What one fragment, or one test that is not split, has done so far. */
final class Fragment {
    /** The words of what the analysis wants done during this fragment; none if it is to be left alone. */
    final String[] setting;
    final Action action;
    /** Null unless the trial is to say in detail what the fragment did. */
    final Watch watch;
    /** It has no action, no watch and no limit on its steps. */
    final boolean onlyMarks;
    String name;
    int lastMark = -1;
    long steps;
    /** How often it has reached the action's switch, and whether the action applied the last time. */
    long executions;
    boolean acted;

    private final Map<String, long[]> tallies = new LinkedHashMap<>();
    private volatile long[] marks = {};

    Fragment(String setting, String action, boolean isWatched) {
        this.setting = setting == null ? new String[0] : setting.split(" ");
        this.action = action == null ? Action.NONE : new Action(action.split(" "));
        watch = isWatched ? new Watch() : null;
        onlyMarks = action == null && !isWatched && Lab.allowedSteps == Long.MAX_VALUE;
    }

    /** Takes no lock for a mark that it has already, which is nearly every time. */
    void mark(int number) {
        lastMark = number;
        long[] known = marks;
        if (number >> 6 >= known.length || (known[number >> 6] & 1L << number) == 0) {
            add(number);
        }
    }

    private synchronized void add(int number) {
        long[] known = number >> 6 < marks.length ? marks : Arrays.copyOf(marks, (number >> 6) * 2 + 1);
        known[number >> 6] |= 1L << number;
        marks = known;
    }

    /** Counts an event, and returns how often it has now happened. */
    synchronized long tally(String event) {
        long[] count = tallies.get(event);
        if (count == null) {
            count = new long[1];
            tallies.put(event, count);
        }
        return ++count[0];
    }

    synchronized Json describe() {
        if (watch != null) {
            watch.report(this);
        }
        BitSet reached = BitSet.valueOf(marks);
        int[] numbers = new int[reached.cardinality()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = reached.nextSetBit(i == 0 ? 0 : numbers[i - 1] + 1);
        }
        Json counts = new Json();
        for (Map.Entry<String, long[]> tally : tallies.entrySet()) {
            counts.with(tally.getKey(), tally.getValue()[0]);
        }
        return new Json().with("name", name).with("last_mark", lastMark < 0 ? null : lastMark)
                .with("marks", numbers).with("tallies", counts);
    }
}
