package bt.fragments;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;
import org.junit.internal.runners.statements.RunAfters;
import org.junit.internal.runners.statements.RunBefores;
import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.InitializationError;
import org.junit.runners.model.Statement;
import org.junit.runners.model.TestClass;

/** JUnit 4's default runner, but it leaves out the set-up and tear-down that fragments call. */
@SuppressWarnings({"all", "deprecation"})
final class LifecycleRunner extends BlockJUnit4ClassRunner {
    LifecycleRunner(Class<?> testClass) throws InitializationError {
        super(testClass);
        Set<String> tests = new HashSet<>();
        for (FrameworkMethod test : computeTestMethods()) {
            tests.add(test.getName());
        }
        for (String test : tests) {
            FragmentList list = FragmentIndex.ofFragment(testClass, test);
            if (list != null && !tests.contains(list.host.getName())) {
                throw list.broken("its fragments are tests, but would never run, as it is none. Give it back its @Test.");
            }
        }
    }

    /** Overrides a method that JUnit has had since 4.12. */
    protected TestClass createTestClass(Class<?> testClass) {
        return LargeTestClass.suits(testClass) ? new LargeTestClass(testClass) : new TestClass(testClass);
    }

    @Override
    protected Statement withBefores(FrameworkMethod method, Object test, Statement body) {
        return callingLifecycle(method) != null ? body : super.withBefores(method, test, body);
    }

    @Override
    protected Statement withAfters(final FrameworkMethod method, final Object test, final Statement body) {
        final FragmentList list = callingLifecycle(method);
        return list == null ? super.withAfters(method, test, body) : new Statement() {
            @Override
            public void evaluate() throws Throwable {
                VisibleCalls calls = new VisibleCalls(list, marked(Before.class), marked(After.class));
                if (!calls.isEmpty() && method.getAnnotation(Test.class).expected() != Test.None.class) {
                    throw list.broken("an exception from set-up or tear-down could pass for the expected one. Use try and catch."
                            + VisibleCalls.WAY_OUT);
                }
                List<FrameworkMethod> befores = getTestClass().getAnnotatedMethods(Before.class);
                calls.open();
                Outcome outcome = new Outcome(new RunBefores(body, befores.subList(0, befores.size() - calls.setUps.size()), test));
                calls.close();
                List<FrameworkMethod> afters = new ArrayList<>();
                for (FrameworkMethod after : getTestClass().getAnnotatedMethods(After.class)) {
                    if (!calls.hasCalled(after.getMethod())) {
                        afters.add(after);
                    }
                }
                new RunAfters(outcome, afters, test).evaluate();
            }
        };
    }

    /** Null unless the test's fragments call set-up or tear-down. */
    private FragmentList callingLifecycle(FrameworkMethod method) {
        FragmentList list = FragmentIndex.ofTest(getTestClass().getJavaClass(), method.getName());
        return list != null && list.origin().callsLifecycle() ? list : null;
    }

    private List<Method> marked(Class<? extends Annotation> mark) {
        List<Method> methods = new ArrayList<>();
        for (FrameworkMethod method : getTestClass().getAnnotatedMethods(mark)) {
            methods.add(method.getMethod());
        }
        return methods;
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
