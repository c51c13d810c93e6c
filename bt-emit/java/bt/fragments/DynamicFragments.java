package bt.fragments;

import java.util.Collections;
import org.junit.jupiter.api.DynamicTest;

/** Serves origins that are test factories, as those written by bt 0.1 are. Each is reported as one test. */
@SuppressWarnings("all")
public final class DynamicFragments {
    private DynamicFragments() {
    }

    /**
     * Makes a test that runs the fragments in order.
     *
     * @param test the instance to run them on
     * @param owner the class that declares them
     * @param prefix what their names start with
     * @param arguments those of the test, for the first fragment
     * @return that one test
     */
    public static Iterable<DynamicTest> run(Object test, Class<?> owner, String prefix, Object... arguments) {
        return Collections.singleton(DynamicTest.dynamicTest(prefix, () -> Fragments.run(test, owner, prefix, arguments)));
    }

    /**
     * Runs the fragments at once, so that a failure fails the factory, where the test's extensions look for it.
     *
     * @param test the instance to run them on
     * @param owner the class that declares them
     * @param prefix what their names start with
     * @param arguments those of the test, for the first fragment
     * @return one test, which passes as they have
     */
    public static Iterable<DynamicTest> runObserved(Object test, Class<?> owner, String prefix, Object... arguments) {
        Fragments.run(test, owner, prefix, arguments);
        return Collections.singleton(DynamicTest.dynamicTest(prefix, () -> { }));
    }
}
