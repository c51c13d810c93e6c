package btmutate;

import btjson.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The launcher's hook. It switches mutants, holds each test to its budget, and records what tests reach. */
public final class Session {
    private static final String[] EFFECTS = {"none", "infected", "lasting", "initialising"};
    private static final byte INFECTED = 1;
    /** Infected on the way to static state, where later tests may find the result. */
    private static final byte LASTING = 2;
    /** Infected in a static initialiser, which runs only once for all test classes that share a JVM. */
    private static final byte INITIALISING = 3;
    /** Lets the tear-down of an endless test do its work. */
    private static final long GRACE = 10_000;
    /** Budgets are divided by this once the mutant is known to loop without end. */
    private static final long DISTRUST = 4;
    private static final long MOST_SKIPPED_HASHES = 1023;

    static boolean stored;
    static boolean recording;
    static int runningInitialisers;
    private static long[] hits = {};
    private static byte[] effects = {};
    private static boolean[] stackSeen = {};
    private static long initialisingTicks;
    private static List<Json> outside = new ArrayList<>();
    private static Map<String, Long> budgets = new HashMap<>();
    private static long usualBudget;
    private static boolean spent;
    private static boolean knownEndless;

    /** Ends a test whose loops have gone far past what they needed without the mutant. */
    private static final class Endless extends Error {
        private static final long serialVersionUID = 1;

        Endless() {
            super("the loop budget is spent", null, false, false);
        }
    }

    private Session() {}

    public static synchronized void open() {
        int count = Integer.getInteger("bt.mutants.record", -1);
        recording = count >= 0;
        Mutants.mask = recording ? 0 : -1;
        Mutants.active = recording ? 0 : Integer.getInteger("bt.mutants.active", -1);
        hits = new long[Math.max(count, 0)];
        effects = new byte[hits.length];
        stackSeen = new boolean[hits.length];
        outside = new ArrayList<>();
        usualBudget = Long.getLong("bt.mutants.budget", Long.MAX_VALUE);
        knownEndless = Boolean.getBoolean("bt.mutants.endless");
        budgets = new HashMap<>();
        for (String line : System.getProperty("bt.mutants.budgets", "").split("\n")) {
            int space = line.indexOf(' ');
            if (space > 0) {
                budgets.put(line.substring(space + 1), Long.valueOf(line.substring(0, space)));
            }
        }
        if (!recording) {
            varyIdentityHashes();
        }
        restart(usualBudget);
    }

    /**
     * Every new JVM deals out the same identity hashes in the same order. A test whose result depends on them, as on
     * the order of a {@code HashSet}, would then seem to differ steadily between two suites that use up more or fewer.
     */
    private static void varyIdentityHashes() {
        for (long left = System.nanoTime() / 100 & MOST_SKIPPED_HASHES; left > 0; left--) {
            System.identityHashCode(new Object());
        }
    }

    public static synchronized void begin(String name) {
        if (recording) {
            outside.add(observation());
        }
        restart(budgets.containsKey(name) ? budgets.get(name) : usualBudget);
    }

    public static synchronized String end() {
        String observed = recording ? Json.of(new Json[] {observation()}) : spent ? "spent" : null;
        // Not when a test begins: JUnit has made its instance by then.
        if (recording) {
            NewObjects.clear();
        }
        restart(usualBudget);
        return observed;
    }

    public static synchronized String close() {
        if (!recording) {
            return null;
        }
        outside.add(observation());
        return Json.of(outside);
    }

    /** Returns whether the mutant is to take effect. */
    static boolean hit(int id, boolean changes) {
        if (!recording) {
            // The loop that a mutant makes endless may be in a test or a library.
            Mutants.tick();
            return true;
        }
        hits[id]++;
        if (changes && effects[id] == 0) {
            // In this order, a stack overflow during the look at the stack loses nothing.
            effects[id] = LASTING;
            effects[id] = !stackSeen[id] && isInitialising() ? INITIALISING : INFECTED;
            stackSeen[id] = true;
        }
        if (changes && runningInitialisers > 0) {
            effects[id] = INITIALISING;
        }
        return false;
    }

    /** Finds the initialisers that do not announce themselves too: those of tests and libraries. */
    static boolean isInitialising() {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getMethodName().equals("<clinit>")) {
                return true;
            }
        }
        return false;
    }

    static synchronized void initialisers(int change) {
        runningInitialisers = Math.max(runningInitialisers + change, 0);
        initialisingTicks = ticks();
    }

    static void spend() {
        Mutants.left = spent ? 0 : GRACE;
        spent = true;
        knownEndless = true;
        throw new Endless();
    }

    private static long ticks() {
        return Long.MAX_VALUE - Mutants.left;
    }

    private static void restart(long budget) {
        Arrays.fill(hits, 0);
        Arrays.fill(effects, (byte) 0);
        Mutants.left = knownEndless ? budget / DISTRUST : budget;
        runningInitialisers = 0;
        initialisingTicks = 0;
        stored = false;
        spent = false;
    }

    /** What has happened since the last restart; {@code recording.rs} reads it. */
    private static Json observation() {
        List<Json> reached = new ArrayList<>();
        for (int id = 0; id < hits.length; id++) {
            if (hits[id] > 0) {
                String effect = EFFECTS[stored && effects[id] == INFECTED ? LASTING : effects[id]];
                reached.add(new Json().with("number", id).with("hits", hits[id]).with("effect", effect));
            }
        }
        return new Json().with("ticks", ticks()).with("shared_ticks", stored ? ticks() : initialisingTicks)
                .with("stores", stored).with("reached", reached);
    }
}
