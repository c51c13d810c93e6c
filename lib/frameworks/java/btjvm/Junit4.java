package btjvm;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;

/** Runs tests through JUnit 4, keeping to what its oldest releases offer. */
final class Junit4 implements Driver {
    private final Settings settings;

    Junit4(Settings settings) {
        this.settings = settings;
    }

    @Override
    public boolean accepts(Class<?> candidate) {
        boolean isJunit3 = settings.scansClasses ? junit.framework.TestCase.class.isAssignableFrom(candidate)
                : junit.framework.Test.class.isAssignableFrom(candidate) || Classes.suiteMethod(candidate) != null;
        return isJunit3 || Classes.annotation(candidate, "org.junit.runner.RunWith") != null
                || Classes.isAnnotated(candidate, "org.junit.Test");
    }

    @Override
    public void run(Class<?> testClass, Batch batch) {
        Runner runner = Request.aClass(testClass).getRunner();
        List<String> leaves = leaves(runner.getDescription(), batch);
        Labelled tests = new Labelled(batch, leaves, new Categories(settings, batch)::admit);
        if (!leaves.stream().allMatch(tests::wants)) {
            if (leaves.stream().noneMatch(tests::wants)) {
                return;
            }
            try {
                new Wanted(tests, batch).apply(runner);
            } catch (NoTestsRemainException none) {
                return;
            }
        }
        RunNotifier notifier = new RunNotifier();
        notifier.addListener(new Listener(tests, batch));
        runner.run(notifier);
    }

    /** An ignored class has no children, and stands for all its tests. */
    private static List<String> leaves(Description description, Batch batch) {
        if (description.isTest()) {
            return Arrays.asList(DisplayNames.of(description, batch));
        }
        return description.getChildren().stream().flatMap(child -> leaves(child, batch).stream())
                .collect(Collectors.toList());
    }

    private static final class Wanted extends Filter {
        private final Labelled tests;
        private final Batch batch;

        Wanted(Labelled tests, Batch batch) {
            this.tests = tests;
            this.batch = batch;
        }

        @Override
        public boolean shouldRun(Description description) {
            return leaves(description, batch).stream().anyMatch(tests::wants);
        }

        @Override
        public String describe() {
            return "the tests that bt selected";
        }
    }

    private static final class Listener extends RunListener {
        private final Labelled tests;
        private final Batch batch;

        Listener(Labelled tests, Batch batch) {
            this.tests = tests;
            this.batch = batch;
        }

        @Override
        public void testStarted(Description description) {
            tests.started(DisplayNames.of(description, batch));
        }

        @Override
        public void testFailure(Failure failure) {
            threw(failure, Outcome.FAILED);
        }

        // Overrides a method from JUnit 4.5 on.
        public void testAssumptionFailure(Failure failure) {
            threw(failure, Outcome.ABORTED);
        }

        @Override
        public void testIgnored(Description description) {
            leaves(description, batch).forEach(tests::finished);
        }

        @Override
        public void testFinished(Description description) {
            tests.finished(DisplayNames.of(description, batch));
        }

        private void threw(Failure failure, Outcome outcome) {
            Description description = failure.getDescription();
            if (description.isTest()) {
                tests.threw(DisplayNames.of(description, batch), outcome, failure.getException());
            } else {
                batch.containerEnded(tests.runs(leaves(description, batch)), outcome, failure.getException());
            }
        }
    }
}
