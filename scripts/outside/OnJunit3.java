import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestListener;
import junit.framework.TestResult;
import junit.textui.TestRunner;

/** Runs the test classes where there is only JUnit 3. */
final class OnJunit3 implements TestListener {
    public static void main(String[] arguments) throws Exception {
        if (Dumps.ALONE) {
            throw new IllegalArgumentException("--alone needs JUnit 4 or the JUnit Platform");
        }
        TestResult result = new TestResult();
        result.addListener(new OnJunit3());
        for (String name : Dumps.testClasses()) {
            new TestRunner().getTest(name).run(result);
        }
        Dumps.close();
    }

    @Override
    public void startTest(Test test) {
        Dumps.started();
    }

    @Override
    public void endTest(Test test) {
        Dumps.finished();
    }

    @Override
    public void addError(Test test, Throwable error) {
        // Outcomes are the build's to judge.
    }

    @Override
    public void addFailure(Test test, AssertionFailedError failure) {
        // Outcomes are the build's to judge.
    }
}
