package bt.fragments;

/** What a split test calls. */
@SuppressWarnings("all")
public final class Fragments {
    private Fragments() {
    }

    /**
     * Runs the fragments of a test in order, and throws what they throw.
     *
     * @param test the instance to run them on
     * @param owner the class that declares them
     * @param prefix what their names start with
     * @param arguments those of the test, for the first fragment
     */
    public static void run(Object test, Class<?> owner, String prefix, Object... arguments) {
        FragmentList fragments = FragmentList.of(owner, prefix);
        new FragmentChain(test, fragments, ReloadedRuntime.findReport(fragments, test)).run(arguments);
    }

    /** Says that the running fragment has reached its end without returning. */
    public static void proceed() {
        FragmentChain chain = FragmentChain.current();
        if (chain != null) {
            chain.proceed();
        }
    }

    /**
     * Keeps an object alive until the chain ends, as a local variable of the origin did.
     *
     * @param value the variable's last value
     */
    public static void keep(Object value) {
        FragmentChain chain = FragmentChain.current();
        if (chain != null) {
            chain.keep(value);
        }
    }

    /**
     * Reports a new fragment from here on, if the running one's {@link TestFragment#cuts} say so.
     *
     * @param site the name of this place
     */
    public static void mayCut(String site) {
        FragmentChain chain = FragmentChain.current();
        if (chain != null) {
            chain.reporting().pass(site);
        }
    }

    /**
     * Brackets the first fragment's calls to set-up, where cuts or tear-down depend on them.
     *
     * @param settingUp whether they are about to start, rather than done
     */
    public static void settingUp(boolean settingUp) {
        FragmentChain chain = FragmentChain.current();
        if (chain != null) {
            chain.enter(settingUp ? FragmentChain.Stage.SET_UP : FragmentChain.Stage.BODY);
        }
    }

    /** Says that the last fragment is about to call tear-down, so nothing else has to. */
    public static void tearDownBegins() {
        FragmentChain chain = FragmentChain.current();
        if (chain != null) {
            chain.enter(FragmentChain.Stage.TEAR_DOWN);
        }
    }

    /** Does nothing. It is the one place where a tool can watch fragments start. */
    static void fragmentBegins(String origin, String name) {
        // bt-instrument puts a probe here.
    }
}
