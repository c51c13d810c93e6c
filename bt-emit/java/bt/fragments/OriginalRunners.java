package bt.fragments;

import java.lang.reflect.InvocationTargetException;
import java.util.HashSet;
import java.util.Set;
import org.junit.internal.runners.JUnit38ClassRunner;
import org.junit.internal.runners.SuiteMethod;
import org.junit.runner.RunWith;
import org.junit.runner.Runner;
import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.JUnit4;
import org.junit.runners.model.RunnerBuilder;

/** Builds the runner that JUnit chose for a class before it was split. */
@SuppressWarnings("all")
final class OriginalRunners extends RunnerBuilder {
    /** Classes whose {@code suite()} is running, which may ask JUnit for the class's own runner. */
    private static final Set<Class<?>> IN_SUITE_METHOD = new HashSet<>();
    private static final ThreadLocal<Boolean> BUILDING = new ThreadLocal<>();

    private final RunnerBuilder suiteBuilder;

    OriginalRunners(RunnerBuilder suiteBuilder) {
        this.suiteBuilder = suiteBuilder;
    }

    /** Whether another class's runner is being built, which will then report the fragments of all that it runs. */
    static boolean isBuilding() {
        return BUILDING.get() != null;
    }

    /** The runner of a class. It leaves out the fragments, which only their origins may run. */
    Runner build(Class<?> testClass) {
        boolean isOutermost = !isBuilding();
        BUILDING.set(Boolean.TRUE);
        try {
            Runner runner = safeRunnerForClass(testClass);
            new WithoutFragments(testClass).applyQuietly(runner);
            return runner;
        } finally {
            if (isOutermost) {
                BUILDING.remove();
            }
        }
    }

    @Override
    public Runner runnerForClass(Class<?> testClass) throws Throwable {
        Class<? extends Runner> named = named(testClass);
        if (named == JUnit4.class || named == BlockJUnit4ClassRunner.class) {
            return new LifecycleRunner(testClass);
        } else if (named != null) {
            return construct(named, testClass);
        }
        synchronized (IN_SUITE_METHOD) {
            if (hasSuiteMethod(testClass) && IN_SUITE_METHOD.add(testClass)) {
                try {
                    return new SuiteMethod(testClass);
                } finally {
                    IN_SUITE_METHOD.remove(testClass);
                }
            }
        }
        return junit.framework.TestCase.class.isAssignableFrom(testClass) ? new JUnit38ClassRunner(testClass) : new LifecycleRunner(testClass);
    }

    private static Class<? extends Runner> named(Class<?> testClass) {
        for (Class<?> type = testClass; type != null; type = type.getSuperclass()) {
            RunWith runWith = type.getAnnotation(RunWith.class);
            if (runWith == null || runWith.value() != FragmentRunner.class) {
                return runWith == null ? null : runWith.value();
            }
            FragmentRunner.Around around = type.getAnnotation(FragmentRunner.Around.class);
            if (around != null) {
                return around.value();
            }
        }
        return null;
    }

    private Runner construct(Class<? extends Runner> runner, Class<?> testClass) throws Throwable {
        try {
            try {
                return runner.getConstructor(Class.class).newInstance(testClass);
            } catch (NoSuchMethodException e) {
                return runner.getConstructor(Class.class, RunnerBuilder.class).newInstance(testClass, suiteBuilder);
            }
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    private static boolean hasSuiteMethod(Class<?> testClass) {
        try {
            return testClass.getMethod("suite") != null;
        } catch (NoSuchMethodException e) {
            return false;
        }
    }
}
