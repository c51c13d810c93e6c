package btjvm;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import junit.extensions.TestDecorator;
import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestListener;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Runs tests where JUnit 3.8 is all there is. */
final class Junit3 implements Driver {
    Junit3(Settings unused) {}

    @Override
    public boolean accepts(Class<?> candidate) {
        return Test.class.isAssignableFrom(candidate) || Classes.suiteMethod(candidate) != null;
    }

    @Override
    public void run(Class<?> testClass, Batch batch) throws ReflectiveOperationException {
        Method suite = Classes.suiteMethod(testClass);
        Test root;
        try {
            root = suite != null ? (Test) suite.invoke(null) : new TestSuite(testClass);
        } catch (InvocationTargetException failed) {
            batch.broke(failed.getCause());
            return;
        }
        Labelled tests = new Labelled(batch, leaves(root), run -> true);
        TestResult result = new TestResult() {
            @Override
            protected void run(TestCase test) {
                if (tests.runs(label(test)).isEmpty() || tests.wants(label(test))) {
                    super.run(test);
                }
            }
        };
        result.addListener(new Listener(tests, batch));
        runWanted(root, tests, result);
    }

    private static void runWanted(Test test, Labelled tests, TestResult result) {
        if (test.getClass() == TestSuite.class) {
            children(test).forEach(child -> runWanted(child, tests, result));
        } else if (leaves(test).stream().anyMatch(tests::wants)) {
            test.run(result);
        }
    }

    private static String label(Test test) {
        return test instanceof TestCase
                ? ((TestCase) test).getName() + "(" + test.getClass().getName() + ")" : test.toString();
    }

    private static boolean isContainer(Test test) {
        return test instanceof TestSuite || test instanceof TestDecorator;
    }

    private static List<Test> children(Test container) {
        if (container instanceof TestDecorator) {
            return Arrays.asList(((TestDecorator) container).getTest());
        }
        TestSuite suite = (TestSuite) container;
        List<Test> children = new ArrayList<>();
        for (int i = 0; i < suite.testCount(); i++) {
            children.add(suite.testAt(i));
        }
        return children;
    }

    private static List<String> leaves(Test test) {
        return isContainer(test)
                ? children(test).stream().flatMap(child -> leaves(child).stream()).collect(Collectors.toList())
                : Arrays.asList(label(test));
    }

    private static final class Listener implements TestListener {
        private final Labelled tests;
        private final Batch batch;

        Listener(Labelled tests, Batch batch) {
            this.tests = tests;
            this.batch = batch;
        }

        @Override
        public void startTest(Test test) {
            tests.started(label(test));
        }

        @Override
        public void addError(Test test, Throwable thrown) {
            if (isContainer(test)) {
                batch.containerEnded(tests.runs(leaves(test)), Outcome.FAILED, thrown);
            } else {
                tests.threw(label(test), Outcome.FAILED, thrown);
            }
        }

        @Override
        public void addFailure(Test test, AssertionFailedError failure) {
            addError(test, failure);
        }

        @Override
        public void endTest(Test test) {
            tests.finished(label(test));
        }
    }
}
