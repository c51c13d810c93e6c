package btlab;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** What one fragment, or one test that is not split, has done so far. */
final class Fragment {
    /** The words of what the analysis wants done during this fragment; none if it is to be left alone. */
    final String[] setting;
    String name;

    private final Map<String, long[]> tallies = new LinkedHashMap<>();
    private volatile long[] marks = {};
    private int lastMark = -1;

    Fragment(String setting) {
        this.setting = setting == null ? new String[0] : setting.split(" ");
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

    synchronized void write(StringBuilder json) {
        json.append("{\"name\":");
        quote(name, json);
        json.append(",\"last_mark\":").append(lastMark < 0 ? null : Integer.toString(lastMark)).append(",\"marks\":[");
        String comma = "";
        for (int word = 0; word < marks.length; word++) {
            for (long bits = marks[word]; bits != 0; bits &= bits - 1) {
                json.append(comma).append(word * 64 + Long.numberOfTrailingZeros(bits));
                comma = ",";
            }
        }
        json.append("],\"tallies\":{");
        comma = "";
        for (Map.Entry<String, long[]> tally : tallies.entrySet()) {
            quote(tally.getKey(), json.append(comma));
            json.append(':').append(tally.getValue()[0]);
            comma = ",";
        }
        json.append("}}");
    }

    /** Events and names are made of numbers and Java identifiers, which need no escapes. */
    private static void quote(String text, StringBuilder json) {
        json.append(text == null ? "null" : '"' + text + '"');
    }
}
