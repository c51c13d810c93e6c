package bt.fragments;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import junit.framework.TestCase;

/** Takes the place of {@link TestCase#runBare} for a test whose fragments call set-up and tear-down. */
@SuppressWarnings("all")
public final class TestCaseLifecycle {
    private TestCaseLifecycle() {
    }

    /**
     * Runs such a test. As in JUnit 3, tear-down follows any failure but that of set-up.
     *
     * @param test the test about to run
     * @return false, having done nothing, if it is any other test
     * @throws Throwable its first failure
     */
    public static boolean runs(TestCase test) throws Throwable {
        FragmentList list = FragmentList.ofTest(test.getClass(), test.getName());
        if (list == null || !list.origin().callsLifecycle()) {
            return false;
        }
        Throwable failure = call(test, "runTest");
        if (FragmentChain.takeLastStage() == FragmentChain.Stage.BODY) {
            Throwable later = call(test, "tearDown");
            failure = failure == null ? later : failure;
        }
        if (failure != null) {
            throw failure;
        }
        return true;
    }

    /** Returns what the protected method threw. */
    private static Throwable call(TestCase test, String name) throws ReflectiveOperationException {
        Method method = TestCase.class.getDeclaredMethod(name);
        method.setAccessible(true);
        try {
            method.invoke(test);
            return null;
        } catch (InvocationTargetException e) {
            return e.getCause();
        }
    }
}
