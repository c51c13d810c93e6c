package btprobe;

/** What probed code calls. Nothing here calls user code or keeps a user's object alive. */
public final class Probe {
    /** Set only in a copy that a test runner has loaded. Whatever would reach the recorder goes there. */
    private static final Original ORIGINAL = Original.of(Probe.class);

    /** The slots already recorded since the last boundary. Empty in a JVM that records nothing. */
    static final boolean[] SEEN = ORIGINAL == null ? new boolean[Slots.COUNT] : (boolean[]) ORIGINAL.call("seen");

    /** See {@link Slots#FILES}. */
    private static final int[] FILES = ORIGINAL == null ? Slots.FILES : (int[]) ORIGINAL.call("files");

    /** Set while control falls from one group of a switch expression into the next. */
    private static final ThreadLocal<Boolean> FALLING = new ThreadLocal<>();

    private Probe() {
    }

    static boolean[] seen() {
        return SEEN;
    }

    static int[] files() {
        return FILES;
    }

    /** Turns the number of a slot or a site within its file into that within the project. */
    private static int inProject(long probe, int column) {
        int key = (int) (probe >>> 32);
        int row = Slots.ROW * key & FILES.length - 1;
        while (FILES[row] != key && FILES[row] != 0) {
            row = row + Slots.ROW & FILES.length - 1;
        }
        return FILES[row + column] + (int) probe;
    }

    /** An element took the value that has this slot. */
    public static void hit(long probe) {
        if (wants(probe)) {
            if (ORIGINAL == null) {
                Recorder.hit(inProject(probe, Slots.SLOTS_BEFORE));
            } else {
                ORIGINAL.call("hit", probe);
            }
        }
    }

    /** Control is about to fall into the next label, which was therefore not selected. */
    public static void fall() {
        FALLING.set(Boolean.TRUE);
    }

    /** Control reached a label that can also be fallen into. */
    public static void label(long slot) {
        if (FALLING.get() == null) {
            hit(slot);
        }
        FALLING.remove();
    }

    /** Whether {@link #call} could still learn anything from this method's arguments. */
    public static boolean wants(long probe) {
        int slot = inProject(probe, Slots.SLOTS_BEFORE);
        return slot < SEEN.length && !SEEN[slot];
    }

    public static void call(long slot, Object[] arguments) {
        if (ORIGINAL == null) {
            Recorder.call(inProject(slot, Slots.SLOTS_BEFORE), arguments);
        } else {
            ORIGINAL.call("call", slot, arguments);
        }
    }

    /** A condition gave a value. Its slot for false follows that for true. */
    public static boolean test(long slot, boolean value) {
        hit(value ? slot : slot + 1);
        return value;
    }

    /** A condition starts, and takes the value of this slot unless {@link #refute} follows. */
    public static boolean presume(long slot) {
        count(slot, 1);
        return true;
    }

    public static boolean refute(long presumed, long actual) {
        count(presumed, -1);
        hit(actual);
        return true;
    }

    private static void count(long slot, int change) {
        if (ORIGINAL != null) {
            ORIGINAL.call("count", slot, change);
        } else if (wants(slot)) {
            Recorder.presume(inProject(slot, Slots.SLOTS_BEFORE), change);
        }
    }

    /** An element of a user's own domain took a value. The other forms keep each primitive type as it is. */
    public static <T> T value(long slot, int way, T value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static boolean value(long slot, int way, boolean value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static byte value(long slot, int way, byte value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static char value(long slot, int way, char value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static short value(long slot, int way, short value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static int value(long slot, int way, int value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static long value(long slot, int way, long value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static float value(long slot, int way, float value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    public static double value(long slot, int way, double value) {
        if (wants(slot)) {
            record(slot, way, value);
        }
        return value;
    }

    private static void record(long slot, int way, Object value) {
        if (ORIGINAL == null) {
            Recorder.value(inProject(slot, Slots.SLOTS_BEFORE), way, value);
        } else {
            ORIGINAL.call("record", slot, way, value);
        }
    }

    /** A test class is being instantiated, which some frameworks do before they announce the test. */
    public static void constructing() {
        if (ORIGINAL == null) {
            Recorder.constructing();
        } else {
            ORIGINAL.call("constructing");
        }
    }

    /** Class-level set-up or tear-down starts, so an instance made earlier is not one test's own. */
    public static void classLevel() {
        if (ORIGINAL == null) {
            Recorder.classLevel();
        } else {
            ORIGINAL.call("classLevel");
        }
    }

    /** A method that may be a test starts. Returns whether it is the running test's body. */
    public static boolean enter(long method, String name) {
        return ORIGINAL == null ? Recorder.enter(method, name) : (Boolean) ORIGINAL.call("enter", method, name);
    }

    /** Ends the body, with the first failure that it carried on after, if there was one. */
    public static void leave(boolean isBody) {
        if (ORIGINAL != null) {
            ORIGINAL.call("leave", isBody);
        } else if (isBody) {
            Probe.<RuntimeException>rethrow(Recorder.leave());
        }
    }

    /** A constituent threw. Returns whether the test goes on to the next. */
    public static boolean carriesOn(boolean isBody, Throwable thrown) {
        for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().endsWith(".AssumptionViolatedException") || type.getName().endsWith(".TestAbortedException")) {
                return false;
            }
        }
        return isBody && (ORIGINAL == null ? Recorder.fail(thrown) : (Boolean) ORIGINAL.call("carriesOn", true, thrown));
    }

    /** Whether the constituents that set this one's inputs all completed. If not, it is skipped. */
    public static boolean isReady(boolean isBody, int... inputs) {
        return !isBody || (ORIGINAL == null ? Recorder.isReady(inputs) : (Boolean) ORIGINAL.call("isReady", true, inputs));
    }

    /** For a constituent that cannot be skipped. */
    public static void endUnlessReady(boolean isBody, int... inputs) {
        if (!isReady(isBody, inputs)) {
            leave(true);
        }
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
        if (thrown != null) {
            throw (T) thrown;
        }
    }

    /** A top-level statement of a method that may be a test starts. */
    public static void constituent(boolean isBody, int index, long site) {
        if (ORIGINAL != null) {
            ORIGINAL.call("constituent", isBody, index, site);
            return;
        }
        if (isBody) {
            Recorder.constituent(index);
        }
        at(site);
    }

    /** Any other statement of the test sources starts. */
    public static void at(long site) {
        if (ORIGINAL != null) {
            ORIGINAL.call("at", site);
        } else if (Thread.currentThread() == Recorder.bodyThread) {
            Recorder.at(inProject(site, Slots.SITES_BEFORE));
        }
    }

    /** The chain of a split test starts a fragment. */
    public static void fragment(String origin, String name) {
        if (ORIGINAL == null) {
            Recorder.fragment(origin, name);
        } else {
            ORIGINAL.call("fragment", origin, name);
        }
    }

    /** A top-level statement of a fragment starts. */
    public static void fragmentConstituent(String origin) {
        if (ORIGINAL == null) {
            Recorder.fragmentConstituent(origin);
        } else {
            ORIGINAL.call("fragmentConstituent", origin);
        }
    }
}
