package btprobe;

/** What probed code calls. Nothing here calls user code or keeps a user's object alive. */
public final class Probe {
    /** Set only in a copy that a test runner has loaded. Whatever would reach the recorder goes there. */
    private static final Original ORIGINAL = Original.of(Probe.class);

    /** The slots already recorded since the last boundary. Empty in a JVM that records nothing. */
    static final boolean[] SEEN = ORIGINAL == null ? new boolean[Slots.COUNT] : (boolean[]) ORIGINAL.call("seen");

    /** Set while control falls from one group of a switch expression into the next. */
    private static final ThreadLocal<Boolean> FALLING = new ThreadLocal<>();

    private Probe() {
    }

    static boolean[] seen() {
        return SEEN;
    }

    /** An element took the value that has this slot. */
    public static void hit(int slot) {
        if (slot < SEEN.length && !SEEN[slot]) {
            if (ORIGINAL == null) {
                Recorder.hit(slot);
            } else {
                ORIGINAL.call("hit", slot);
            }
        }
    }

    /** Control is about to fall into the next label, which was therefore not selected. */
    public static void fall() {
        FALLING.set(Boolean.TRUE);
    }

    /** Control reached a label that can also be fallen into. */
    public static void label(int slot) {
        if (FALLING.get() == null) {
            hit(slot);
        }
        FALLING.remove();
    }

    /** Whether {@link #call} could still learn anything from this method's arguments. */
    public static boolean wants(int slot) {
        return slot < SEEN.length && !SEEN[slot];
    }

    public static void call(int slot, Object[] arguments) {
        if (ORIGINAL == null) {
            Recorder.call(slot, arguments);
        } else {
            ORIGINAL.call("call", slot, arguments);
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
    public static boolean enter(int method, String name) {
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
    public static void constituent(boolean isBody, int index, int site) {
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
    public static void at(int site) {
        if (ORIGINAL != null) {
            ORIGINAL.call("at", site);
        } else if (Thread.currentThread() == Recorder.bodyThread) {
            Recorder.at(site);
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
