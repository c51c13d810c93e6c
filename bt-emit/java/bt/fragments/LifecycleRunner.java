package bt.fragments;

import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.InitializationError;
import org.junit.runners.model.Statement;

/** JUnit 4's default runner, but it leaves set-up and tear-down to the fragments that call them. */
@SuppressWarnings({"all", "deprecation"})
final class LifecycleRunner extends BlockJUnit4ClassRunner {
    LifecycleRunner(Class<?> testClass) throws InitializationError {
        super(testClass);
    }

    @Override
    protected Statement withBefores(FrameworkMethod method, Object test, Statement body) {
        return callsLifecycle(method) ? body : super.withBefores(method, test, body);
    }

    @Override
    protected Statement withAfters(final FrameworkMethod method, final Object test, final Statement body) {
        if (!callsLifecycle(method)) {
            return super.withAfters(method, test, body);
        }
        return new Statement() {
            @Override
            public void evaluate() throws Throwable {
                Outcome outcome = new Outcome(body);
                boolean tornDown = FragmentChain.takeLastStage() == FragmentChain.Stage.TEAR_DOWN;
                // A chain that ended early still needs its tear-down, with failures joined as JUnit joins them.
                (tornDown ? outcome : LifecycleRunner.super.withAfters(method, test, outcome)).evaluate();
            }
        };
    }

    private boolean callsLifecycle(FrameworkMethod method) {
        FragmentList list = FragmentList.ofTest(getTestClass().getJavaClass(), method.getName());
        return list != null && list.origin().callsLifecycle();
    }

    /** Runs a statement at once, and repeats its outcome when evaluated. */
    private static final class Outcome extends Statement {
        private Throwable failure;

        Outcome(Statement statement) {
            try {
                statement.evaluate();
            } catch (Throwable thrown) {
                failure = thrown;
            }
        }

        @Override
        public void evaluate() throws Throwable {
            if (failure != null) {
                throw failure;
            }
        }
    }
}
