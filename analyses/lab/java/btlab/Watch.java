package btlab;

import java.util.HashMap;
import java.util.Map;

/** The details of one fragment of a failing test: how often, how late and how deep each place ran. */
final class Watch {
    /** Taking the stack is slow, so after this many statements it is taken only now and then. */
    private static final long CLOSELY = 50000;
    private static final long NOW_AND_THEN = 1021;
    private static final int MAX_FRAMES = 60;

    /** The executions, the last step and the depth of the stack. */
    private final Map<Integer, long[]> statements = new HashMap<>();
    /** The evaluations that began, those that gave false, and those that gave true. */
    private final Map<Integer, long[]> switches = new HashMap<>();
    private long steps;
    private Throwable latest;

    private static long[] counts(Map<Integer, long[]> all, int number) {
        long[] counts = all.get(number);
        if (counts == null) {
            counts = new long[3];
            all.put(number, counts);
        }
        return counts;
    }

    synchronized void statement(int number) {
        long[] counts = counts(statements, number);
        counts[1] = ++steps;
        if (counts[0]++ == 0) {
            latest = new Throwable();
            counts[2] = latest.getStackTrace().length;
        } else if (steps < CLOSELY || steps % NOW_AND_THEN == 0) {
            latest = new Throwable();
        }
    }

    synchronized void entry(int number) {
        counts(switches, number)[0]++;
    }

    synchronized void outcome(int number, boolean value) {
        counts(switches, number)[value ? 2 : 1]++;
    }

    /** Hands all to the fragment, as events. */
    synchronized void report(Fragment fragment) {
        report(fragment, "statement ", statements);
        report(fragment, "switch ", switches);
        StackTraceElement[] frames = latest == null ? new StackTraceElement[0] : latest.getStackTrace();
        for (int i = 0; i < Math.min(frames.length, MAX_FRAMES); i++) {
            fragment.tally("frame " + i + " " + frames[i].getLineNumber() + " " + frames[i].getClassName());
        }
    }

    private static void report(Fragment fragment, String prefix, Map<Integer, long[]> all) {
        for (Map.Entry<Integer, long[]> one : all.entrySet()) {
            long[] counts = one.getValue();
            fragment.tally(prefix + one.getKey() + " " + counts[0] + " " + counts[1] + " " + counts[2]);
        }
    }
}
