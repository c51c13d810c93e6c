package btprobe;

import btjson.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Charges what the probes see to the constituent that is running. The test launcher drives it. */
public final class Recorder {
    /** The thread that runs the test's body, while it does. Only its sites count. */
    static Thread bodyThread;

    /** The slots hit since the last boundary. */
    private static final Ints HITS = new Ints();
    private static final Map<Integer, Integer> PRESUMED = new TreeMap<>();
    private static final Ints SITES_PASSED = new Ints();
    private static long[] passes = new long[1024];
    /** Where the current stretch began, or -1 if a cut cannot be made there. */
    private static int stretchSite = -1;
    private static long stretchPass;

    /** The constituents that failed or were skipped while the test carried on, and the first failure. */
    private static final BitSet INCOMPLETE = new BitSet();
    private static Throwable failure;

    private static String test;
    private static long method;
    private static boolean paused;
    /** Whether the hits since the last test are those of making the next one's instance. */
    private static boolean constructed;
    private static Execution execution;
    /** Whether the open execution has reached its statement, rather than holding only set-up. */
    private static boolean started;
    private static List<Json> closed;
    private static Arguments arguments = new Arguments();

    private Recorder() {
    }

    /** A test starts, before its set-up. For a split test the name is the origin's. */
    public static synchronized void begin(String methodName) {
        if (execution != null) {
            end();
        }
        if (!constructed) {
            discardHits();
        }
        constructed = false;
        arguments.endStretch();
        test = methodName;
        method = -1;
        paused = false;
        execution = new Execution(0, null);
        started = false;
        closed = new ArrayList<>();
        arguments = new Arguments();
    }

    /** One reported fragment has ended; what follows is the test's only if it is resumed. */
    public static synchronized void pause() {
        endStretch();
        paused = true;
    }

    /** Keeps what other threads did meanwhile, since the test was in fact still running. */
    public static synchronized void resume() {
        paused = false;
        constructed = false;
    }

    /** Ends the test, and returns its trace as one line of JSON. */
    public static synchronized String end() {
        if (execution == null) {
            begin("");
        }
        if (!paused) {
            endStretch();
        }
        closed.add(execution.close());
        Json json = new Json().with("method", method < 0 ? null : method).with("executions", closed)
                .with("calls", arguments.close());
        execution = null;
        test = null;
        bodyThread = null;
        return json.toString();
    }

    static synchronized void hit(int slot) {
        if (!Probe.SEEN[slot]) {
            // In this order, a stack overflow in between cannot hide the slot from later tests.
            HITS.add(slot);
            Probe.SEEN[slot] = true;
        }
    }

    static synchronized void call(int slot, Object[] values) {
        if (takesValues(slot)) {
            addValue(arguments.vector(slot, values));
        }
    }

    static synchronized void value(int slot, int way, Object value) {
        if (takesValues(slot)) {
            addValue(arguments.value(slot, way, value));
        }
    }

    private static boolean takesValues(int slot) {
        if (!Probe.SEEN[slot] && (execution == null || paused || Execution.isInseparable(Slots.element(slot)))) {
            arguments.mute(slot);
        }
        return !Probe.SEEN[slot];
    }

    private static void addValue(int slot) {
        if (slot >= 0) {
            HITS.add(slot);
        }
    }

    /** A slot counts as hit when the stretch ends, if it was presumed more often than refuted. */
    static synchronized void presume(int slot, int change) {
        Integer before = PRESUMED.remove(slot);
        int count = (before == null ? 0 : before) + change;
        if (count > 0) {
            PRESUMED.put(slot, count);
        }
    }

    static synchronized void constructing() {
        if ((execution == null || paused) && !constructed) {
            discardHits();
            constructed = true;
        }
    }

    static synchronized void classLevel() {
        constructed = false;
    }

    static synchronized boolean enter(long number, String name) {
        if (bodyThread != null || !name.equals(test) || (method >= 0 && method != number)) {
            return false;
        }
        if (execution.fragment != null) {
            // A split test is calling the method that it overrides.
            return false;
        }
        method = number;
        failure = null;
        INCOMPLETE.clear();
        bodyThread = Thread.currentThread();
        for (; SITES_PASSED.size > 0; SITES_PASSED.size--) {
            passes[SITES_PASSED.items[SITES_PASSED.size - 1]] = 0;
        }
        return true;
    }

    /** Returns the first failure that the body carried on after. */
    static synchronized Throwable leave() {
        if (Thread.currentThread() != bodyThread) {
            return null;
        }
        // Tear-down has no sites, so nothing can part it from the last statement.
        bodyThread = null;
        Throwable first = failure;
        failure = null;
        return first;
    }

    static synchronized boolean fail(Throwable thrown) {
        if (Thread.currentThread() != bodyThread) {
            return false;
        }
        failure = failure == null ? thrown : failure;
        execution.failed = true;
        INCOMPLETE.set(execution.index);
        return true;
    }

    static synchronized boolean isReady(int[] inputs) {
        for (int input : inputs) {
            if (INCOMPLETE.get(input) && Thread.currentThread() == bodyThread) {
                INCOMPLETE.set(execution.index);
                execution.skipped = true;
                return false;
            }
        }
        return true;
    }

    static synchronized void constituent(int index) {
        // A test that timed out may go on in its abandoned thread.
        if (Thread.currentThread() == bodyThread) {
            start(index, null);
        }
    }

    /** Not synchronized, for speed: only the body's thread comes here. */
    static void at(int site) {
        if (site >= passes.length) {
            passes = Arrays.copyOf(passes, site * 2);
        }
        if (passes[site]++ == 0) {
            SITES_PASSED.add(site);
        }
        Execution open = execution;
        if (open != null && open.takesSteps()) {
            if (HITS.size > 0 || !PRESUMED.isEmpty()) {
                endStretch();
            }
            stretchSite = open.takesSteps() ? site : -1;
            stretchPass = passes[site];
        }
    }

    static synchronized void fragment(String origin, String name) {
        if (bodyThread == null && origin.equals(test)) {
            if (execution.fragment != null) {
                next(0, name);
            }
            execution.fragment = name;
            started = false;
        }
    }

    static synchronized void fragmentConstituent(String origin) {
        if (origin.equals(test) && execution.fragment != null) {
            start(execution.index + 1, execution.fragment);
        }
    }

    /** The first statement continues the execution that holds the set-up. */
    private static void start(int index, String fragment) {
        if (started) {
            next(index, fragment);
        }
        started = true;
    }

    private static void next(int index, String fragment) {
        endStretch();
        closed.add(execution.close());
        execution = new Execution(index, fragment);
    }

    private static synchronized void endStretch() {
        for (int slot : PRESUMED.keySet()) {
            hit(slot);
        }
        if (execution != null) {
            execution.add(HITS, stretchSite, stretchPass);
        }
        discardHits();
    }

    private static void discardHits() {
        for (int i = 0; i < HITS.size; i++) {
            if (HITS.items[i] < Slots.COUNT) {
                Probe.SEEN[HITS.items[i]] = false;
            }
        }
        HITS.size = 0;
        PRESUMED.clear();
        stretchSite = -1;
        arguments.endStretch();
    }
}
