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
        FragmentList fragments = FragmentIndex.of(owner, prefix);
        FragmentChain.Progress report = ReloadedRuntime.findReport(fragments, test);
        ChainCheck.check(fragments, report != null);
        new FragmentChain(test, fragments, report).run(arguments);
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
     * Brackets the first fragment's calls to set-up, in the chains of older releases.
     *
     * @param settingUp whether they are about to start, rather than done
     */
    public static void settingUp(boolean settingUp) {
        running().settingUp(settingUp);
    }

    /** Says that the first fragment has called set-up. Any set-up method that is due after those calls runs here. */
    public static void setUpEnds() {
        running().endSetUp();
    }

    /** Says that the last fragment is about to call tear-down. Any tear-down method that is due before that call runs here. */
    public static void tearDownBegins() {
        running().beginTearDown();
    }

    private static FragmentChain running() {
        FragmentChain chain = FragmentChain.current();
        if (chain == null) {
            throw new IllegalStateException("A fragment of a split test was run by itself, and only its origin may run it."
                    + " Restore the origin, the fragment's @TestFragment, and the class's FragmentRunner or FragmentExtension.");
        }
        return chain;
    }

    /** Does nothing. It is the one place where a tool can watch fragments start. */
    static void fragmentBegins(String origin, String name) {
        // bt-instrument puts a probe here.
    }
}
