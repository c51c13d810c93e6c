package bt.fragments;

import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestResult;

/** Reports each fragment as a test where there is only JUnit 3. */
@SuppressWarnings("all")
public final class FragmentResult extends TestResult {
    private final Report report;

    private FragmentResult(Report report) {
        this.report = report;
    }

    /**
     * The result to run a test with.
     *
     * @param test the test about to run
     * @param result the result that it was given
     * @return one that reports its fragments to that result, if it is split
     */
    public static TestResult around(TestCase test, TestResult result) {
        FragmentList list = result instanceof FragmentResult ? null : FragmentList.ofTest(test.getClass(), test.getName());
        return list == null ? result : new FragmentResult(new Report(test, list, result));
    }

    @Override
    public void startTest(Test test) {
        report.open();
    }

    @Override
    public void addError(Test test, Throwable error) {
        report.fail(error);
    }

    @Override
    public void addFailure(Test test, AssertionFailedError failure) {
        report.fail(failure);
    }

    @Override
    public void endTest(Test test) {
        report.close();
    }

    private static final class Report extends FragmentReport {
        private final TestResult outer;
        private final Test[] fragments;

        Report(TestCase origin, FragmentList list, TestResult outer) {
            super(list, list.names.size());
            this.outer = outer;
            fragments = new Test[list.names.size()];
            for (int index = 0; index < fragments.length; index++) {
                fragments[index] = new Name(origin, list.names.get(index));
            }
        }

        @Override
        void started(int index) {
            outer.startTest(fragments[index]);
        }

        @Override
        void failed(int index, Throwable failure) {
            if (failure instanceof AssertionFailedError) {
                outer.addFailure(fragments[index], (AssertionFailedError) failure);
            } else {
                outer.addError(fragments[index], failure);
            }
        }

        @Override
        void finished(int index) {
            outer.endTest(fragments[index]);
        }

        @Override
        void skipped(int index) {
            // JUnit 3 has no way to say so.
        }
    }

    /** Stands for a fragment in events. Running it runs the chain. */
    private static final class Name implements Test {
        private final TestCase origin;
        private final String name;

        Name(TestCase origin, String name) {
            this.origin = origin;
            this.name = name;
        }

        @Override
        public int countTestCases() {
            return 1;
        }

        @Override
        public void run(TestResult result) {
            origin.run(result);
        }

        @Override
        public String toString() {
            return name + "(" + origin.getClass().getName() + ")";
        }
    }
}
