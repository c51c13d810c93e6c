package btjvm;

import btjson.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One run of a test. The fragments of a split test together make one run of their origin. */
final class Run {
    private static final int LONGEST_FAILURE = 500;

    final String className;
    final String name;
    final Map<String, Outcome> fragments = new LinkedHashMap<>();
    String id;
    boolean wanted = true;
    boolean started;
    boolean finished;
    long startedAt;
    Outcome outcome = Outcome.SKIPPED;
    String failure;
    boolean outOfMemory;

    Run(String className, String name) {
        this.className = className;
        this.name = name;
    }

    /** Takes in the outcome of the whole, or of one fragment. */
    void note(String fragment, Outcome part, Throwable thrown) {
        if (fragment != null && part.compareTo(fragments.getOrDefault(fragment, Outcome.SKIPPED)) >= 0) {
            fragments.put(fragment, part);
        }
        outOfMemory |= thrown instanceof OutOfMemoryError;
        if (part.compareTo(outcome) > 0) {
            outcome = part;
            failure = thrown == null ? null : describe(thrown);
        }
    }

    Json names() {
        return new Json().with("id", id).with("class", className).with("name", name);
    }

    Json result() {
        List<Json> parts = new ArrayList<>();
        for (Map.Entry<String, Outcome> fragment : fragments.entrySet()) {
            parts.add(new Json().with("name", fragment.getKey()).with("outcome", fragment.getValue().word()));
        }
        return new Json().with("test", names()).with("outcome", outcome.word()).with("failure", failure)
                .with("fragments", parts);
    }

    private static String describe(Throwable thrown) {
        String type = thrown.getClass().getName();
        try {
            String message = thrown.getMessage();
            if (message == null || message.trim().isEmpty()) {
                return type;
            }
            String line = message.trim().split("[\r\n]", 2)[0];
            return type + ": " + line.substring(0, Math.min(line.length(), LONGEST_FAILURE));
        } catch (RuntimeException | Error inUserCode) {
            return type;
        }
    }
}
