package bt.fragments;

import java.lang.reflect.Method;
import java.util.Collections;
import junit.framework.TestCase;

/** Takes the place of {@link TestCase#runBare} for a test whose fragments call set-up or tear-down. */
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
        FragmentList list = FragmentIndex.ofTest(test.getClass(), test.getName());
        if (list == null || !list.origin().callsLifecycle()) {
            return false;
        }
        Method setUp = TestCase.class.getDeclaredMethod("setUp");
        Method tearDown = TestCase.class.getDeclaredMethod("tearDown");
        VisibleCalls calls = new VisibleCalls(list, Collections.singletonList(setUp), Collections.singletonList(tearDown));
        if (calls.isEmpty() && !calls.seesSetUpEnd && !calls.seesTearDownBegin) {
            return false;
        }
        refuseOverrides(list, test.getClass());
        if (calls.setUps.isEmpty()) {
            FragmentChain.invoke(setUp, test);
        }
        calls.open();
        Throwable failure = call(TestCase.class.getDeclaredMethod("runTest"), test);
        calls.close();
        if (calls.isSetUp() && !calls.hasCalled(tearDown)) {
            Throwable later = call(tearDown, test);
            failure = failure == null ? later : failure;
        }
        if (failure != null) {
            throw failure;
        }
        return true;
    }

    /** An inherited {@code runBare} would be passed over, and a {@code runTest} would be around set-up and tear-down. */
    private static void refuseOverrides(FragmentList list, Class<?> testClass) {
        for (Class<?> type = testClass; type != TestCase.class; type = type.getSuperclass()) {
            boolean isAbove = !list.host.getDeclaringClass().isAssignableFrom(type);
            for (String name : isAbove ? new String[] {"runTest", "runBare"} : new String[] {"runTest"}) {
                try {
                    if (!type.getDeclaredMethod(name).isBridge()) {
                        throw list.broken(type.getName() + "." + name + " cannot have its turn. Remove it." + VisibleCalls.WAY_OUT);
                    }
                } catch (NoSuchMethodException e) {
                    continue;
                }
            }
        }
    }

    /** Returns what the protected method threw. */
    private static Throwable call(Method method, TestCase test) {
        try {
            FragmentChain.invoke(method, test);
            return null;
        } catch (Throwable thrown) {
            return thrown;
        }
    }
}
