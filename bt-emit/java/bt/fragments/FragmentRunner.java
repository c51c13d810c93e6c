package bt.fragments;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.runner.Description;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.Filterable;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.manipulation.Sortable;
import org.junit.runner.manipulation.Sorter;
import org.junit.runner.notification.RunNotifier;
import org.junit.runners.Parameterized;
import org.junit.runners.model.RunnerBuilder;

/**
 * Runs a JUnit 3 or 4 class with the runner it had, and reports each fragment as a test.
 *
 * <p>That runner still sees whole tests, so rules, timeouts and expected exceptions wrap a chain once.
 */
@SuppressWarnings("all")
public final class FragmentRunner extends Runner implements Filterable, Sortable {
    private final Runner original;
    private final FragmentDescriptions descriptions;

    /** Names the runner that the class had. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE)
    public @interface Around {
        /**
         * The runner.
         *
         * @return its class
         */
        Class<? extends Runner> value();
    }

    /** Takes the place of {@link Parameterized}, whose tests some tools find only by the runner's type. */
    public static final class OfParameterized extends Parameterized {
        private final FragmentDescriptions descriptions;

        /**
         * Called by JUnit.
         *
         * @param testClass the class to run
         * @throws Throwable if its parameters cannot be made
         */
        public OfParameterized(Class<?> testClass) throws Throwable {
            super(testClass);
            descriptions = new FragmentDescriptions(testClass);
            super.filter(new WithoutFragments(testClass));
        }

        @Override
        public Description getDescription() {
            return descriptions.translate(super.getDescription());
        }

        @Override
        public void run(RunNotifier notifier) {
            super.run(new FragmentNotifier(notifier, descriptions));
        }

        @Override
        public void filter(Filter filter) throws NoTestsRemainException {
            super.filter(descriptions.adapt(filter));
        }
    }

    /**
     * Called by JUnit.
     *
     * @param testClass the class to run
     * @param builder builds the runners of a suite's classes
     */
    public FragmentRunner(Class<?> testClass, RunnerBuilder builder) {
        descriptions = new FragmentDescriptions(testClass);
        original = new OriginalRunners(builder).build(testClass);
    }

    @Override
    public Description getDescription() {
        return descriptions.translate(original.getDescription());
    }

    @Override
    public void run(RunNotifier notifier) {
        Boolean before = FragmentReport.BY_RUNNER.get();
        FragmentReport.BY_RUNNER.set(Boolean.TRUE);
        try {
            original.run(new FragmentNotifier(notifier, descriptions));
        } finally {
            FragmentReport.BY_RUNNER.set(before);
        }
    }

    @Override
    public void filter(Filter filter) throws NoTestsRemainException {
        descriptions.adapt(filter).apply(original);
    }

    @Override
    public void sort(Sorter sorter) {
        sorter.apply(original);
    }
}
