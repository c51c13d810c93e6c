package btlab;

import btjson.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Knows which fragment is running, what is to be done to it, and what it has done. The test launcher drives it. */
public final class Lab {
    private static final String PROPERTY = "bt.lab.";

    /** The limit on steps comes from those of a test, and class-level set-up may take many more. */
    private static final long SPARE_STEPS_OUTSIDE = 20000000;

    /** The most statements and switches that a fragment may pass. */
    static long allowedSteps = Long.MAX_VALUE;

    /** The properties that {@code bench.rs} sets, without their prefix. */
    private static final Map<String, String> SETTINGS = new LinkedHashMap<>();
    /** By name. The first is always called "", since its set-up runs before its name is known. */
    private static final Map<String, Fragment> FRAGMENTS = new LinkedHashMap<>();
    private static String test;
    /** Null outside tests. It stays set while JUnit reports between fragments, since other threads go on. */
    private static volatile Fragment running;

    /** Takes what the main code does in a batch while no test is running. Null between batches. */
    static volatile Fragment outside;

    private Lab() {
    }

    /** A batch of tests starts. Its settings are read now, since a test may replace the properties. */
    public static synchronized void open() {
        SETTINGS.clear();
        for (String key : System.getProperties().stringPropertyNames()) {
            if (key.startsWith(PROPERTY)) {
                SETTINGS.put(key.substring(PROPERTY.length()), System.getProperty(key));
            }
        }
        allowedSteps = Long.getLong(PROPERTY + "steps", Long.MAX_VALUE);
        outside = new Fragment(null, SETTINGS.get("everywhere"), SETTINGS.containsKey("watch"));
        outside.steps = -SPARE_STEPS_OUTSIDE;
        Seen.turnTo(running == null ? outside : running);
    }

    /** The batch ends. Returns what ran outside its tests. */
    public static synchronized String close() {
        Fragment ended = outside;
        outside = null;
        Seen.turnTo(running);
        return ended == null ? null : ended.describe().toString();
    }

    /** A test starts, before its set-up. */
    public static synchronized void begin(String name) {
        test = name;
        FRAGMENTS.clear();
        enter("");
    }

    /** The chain of a split test starts a fragment. */
    public static synchronized void fragment(String origin, String name) {
        if (!origin.equals(test)) {
            return;
        }
        Fragment first = FRAGMENTS.get("");
        enter(first.name == null || first.name.equals(name) ? "" : name);
        running.name = name;
    }

    private static void enter(String key) {
        if (!FRAGMENTS.containsKey(key)) {
            boolean isChosen = test.equals(SETTINGS.get("test"));
            String action = SETTINGS.get(isChosen && SETTINGS.containsKey("act." + key) ? "act." + key : "everywhere");
            FRAGMENTS.put(key, new Fragment(isChosen ? SETTINGS.get("in." + key) : null, action, SETTINGS.containsKey("watch")));
        }
        running = FRAGMENTS.get(key);
        Seen.turnTo(running);
    }

    /** Ends the test, and returns what its fragments did as one line of JSON. */
    public static synchronized String end() {
        running = null;
        Seen.turnTo(outside);
        test = null;
        List<Json> described = new ArrayList<>();
        for (Fragment fragment : FRAGMENTS.values()) {
            described.add(fragment.describe());
        }
        FRAGMENTS.clear();
        return Json.of(described);
    }

    /** The running fragment has reached the place with this number. */
    public static void mark(int number) {
        Fragment fragment = running;
        if (fragment != null) {
            fragment.mark(number);
        }
    }

    /** The running fragment, or null outside tests. */
    static Fragment running() {
        return running;
    }
}
