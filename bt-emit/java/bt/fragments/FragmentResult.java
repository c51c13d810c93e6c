package bt.fragments;

import java.util.ArrayList;
import java.util.List;
import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/**
 * Runs the origins and fragments of a JUnit 3 class, in any suite that lists them.
 *
 * <p>JUnit 3 makes an instance for each test method. That of the origin runs the chain and reports the fragments.
 * That of a fragment does nothing, unless it was made without the origin's, which means that it was selected.
 */
@SuppressWarnings("all")
public final class FragmentResult extends TestResult {
    private static final ThreadLocal<Listing> LISTING = new ThreadLocal<>();

    /** Null if there is nothing to run. */
    private final TestCaseReport report;
    private final String origin;

    /** The instances that were made together, with no test running in between. */
    public static final class Listing {
        /** Those that a suite made for all the test methods of a class. */
        private final List<TestCase> ofWholeClasses = new ArrayList<>();
        private final List<TestCase> selected = new ArrayList<>();

        private Listing() {
        }

        /** Null if no instance was made for that method. */
        TestCase instance(Class<?> testClass, String name) {
            TestCase found = find(ofWholeClasses, testClass, name);
            return found != null ? found : find(selected, testClass, name);
        }

        private boolean isSelectedWithout(TestCase test, String origin) {
            for (TestCase other : selected) {
                if (other == test) {
                    return find(selected, test.getClass(), origin) == null;
                }
            }
            return false;
        }

        private static TestCase find(List<TestCase> tests, Class<?> testClass, String name) {
            for (TestCase test : tests) {
                if (test.getClass() == testClass && name.equals(test.getName())) {
                    return test;
                }
            }
            return null;
        }
    }

    private FragmentResult(TestCaseReport report, String origin) {
        this.report = report;
        this.origin = origin;
    }

    /**
     * Notes a test that is being made.
     *
     * @param test the new instance
     * @return the tests that are made along with it
     */
    public static Listing listing(TestCase test) {
        if (LISTING.get() == null) {
            LISTING.set(new Listing());
        }
        Listing listing = LISTING.get();
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().equals(TestSuite.class.getName()) && frame.getMethodName().equals("<init>")) {
                listing.ofWholeClasses.add(test);
                return listing;
            }
        }
        listing.selected.add(test);
        return listing;
    }

    /**
     * The result to run a test with, in a class whose fragments are not test methods.
     *
     * @param test the test about to run
     * @param result the result that it was given
     * @return one that reports its fragments to that result, if it is split
     */
    public static TestResult around(TestCase test, TestResult result) {
        return around(test, result, null);
    }

    /**
     * The result to run a test with.
     *
     * @param test the test about to run
     * @param result the result that it was given
     * @param listing what {@link #listing} gave for the test
     * @return one that reports fragments to that result, if the test is an origin or a fragment
     */
    public static TestResult around(TestCase test, TestResult result, Listing listing) {
        LISTING.remove();
        if (result instanceof FragmentResult) {
            return result;
        }
        Class<?> testClass = test.getClass();
        Throwable orphaned = FragmentIndex.orphaned(testClass, test.getName());
        if (orphaned != null && FragmentReport.BY_RUNNER.get() == null) {
            result.startTest(test);
            result.addError(test, orphaned);
            result.endTest(test);
            return new FragmentResult(null, null);
        }
        FragmentList own = FragmentIndex.ofTest(testClass, test.getName());
        FragmentList list = own != null ? own : FragmentIndex.ofFragment(testClass, test.getName());
        if (list == null || (own != null && FragmentReport.BY_RUNNER.get() != null)) {
            return result;
        }
        String origin = list.host.getName();
        FragmentSelection selection = new FragmentSelection(list, testClass, "", "");
        if (list.names.size() > list.fragments.size() && FragmentSelection.isOnVintage()) {
            // Surefire would give a fragment's parts one name, and take one's success for a retry of another.
            selection.mergeParts();
        }
        if (own == null) {
            if (listing == null || !listing.isSelectedWithout(test, origin) || list.isOverriddenIn(testClass)) {
                return new FragmentResult(null, origin);
            }
            selection.dropOrigin();
            for (int index = 0; index < list.names.size(); index++) {
                if (!list.fragmentAt(index).method.getName().equals(test.getName())) {
                    selection.drop(index);
                }
            }
        }
        // A selected fragment runs under its origin's name, so its instance cannot stand for it.
        return new FragmentResult(new TestCaseReport(test, selection, result, own == null ? null : listing), origin);
    }

    @Override
    protected void run(TestCase test) {
        String name = test.getName();
        if (report == null) {
            return;
        } else if (name.equals(origin)) {
            super.run(test);
            return;
        }
        test.setName(origin);
        try {
            super.run(test);
        } finally {
            test.setName(name);
        }
    }

    @Override
    public void startTest(Test test) {
        if (report != null) {
            report.open();
        }
    }

    @Override
    public void addError(Test test, Throwable error) {
        if (report != null) {
            report.fail(error);
        }
    }

    @Override
    public void addFailure(Test test, AssertionFailedError failure) {
        addError(test, failure);
    }

    @Override
    public void endTest(Test test) {
        if (report != null) {
            report.close();
        }
    }
}
