package bt.fragments;

import java.util.Iterator;
import org.junit.jupiter.api.DynamicTest;
import org.opentest4j.TestAbortedException;

/**
 * Reports each fragment as a dynamic test of Jupiter.
 *
 * <p>The chain runs inside the factory method, and the dynamic tests repeat its outcomes. Only
 * there does it stay on one thread, inside the origin's timeout, whichever tests are selected.
 */
@SuppressWarnings("all")
public final class DynamicFragments {
    private DynamicFragments() {
    }

    /**
     * Runs the fragments of a test in order.
     *
     * @param test the instance to run them on
     * @param owner the class that declares them
     * @param prefix what their names start with
     * @param arguments those of the test, for the first fragment
     * @return a test for each fragment
     */
    public static Iterable<DynamicTest> run(Object test, Class<?> owner, String prefix, Object... arguments) {
        return new Outcomes(test, FragmentList.of(owner, prefix), false).run(arguments);
    }

    /**
     * Like {@link #run}, but a failure also fails the factory, where the test's extensions look for it.
     *
     * @param test the instance to run them on
     * @param owner the class that declares them
     * @param prefix what their names start with
     * @param arguments those of the test, for the first fragment
     * @return a test for each fragment
     */
    public static Iterable<DynamicTest> runObserved(Object test, Class<?> owner, String prefix, Object... arguments) {
        return new Outcomes(test, FragmentList.of(owner, prefix), true).run(arguments);
    }

    private static final class Outcomes extends FragmentReport implements Iterable<DynamicTest> {
        private final Object test;
        private final boolean observed;
        private final Throwable[] outcomes;
        private Throwable failure;
        private volatile boolean failureShown;

        Outcomes(Object test, FragmentList list, boolean observed) {
            super(list, list.names.size());
            this.test = test;
            this.observed = observed;
            outcomes = new Throwable[list.names.size()];
        }

        Outcomes run(Object[] arguments) {
            try {
                new FragmentChain(test, list, this).run(arguments);
            } catch (Throwable thrown) {
                failure = thrown;
                fail(thrown);
            }
            close();
            return this;
        }

        @Override
        void started(int index) {
            // It has passed until it fails.
        }

        @Override
        void failed(int index, Throwable thrown) {
            outcomes[index] = thrown;
        }

        @Override
        void finished(int index) {
            // Reported when the chain has ended.
        }

        @Override
        void skipped(int index) {
            outcomes[index] = new TestAbortedException("bt: not reached");
        }

        /** A failure must not be lost because its fragment was not selected. */
        private boolean failsFactory() {
            return failure != null && (observed || !failureShown);
        }

        @Override
        public Iterator<DynamicTest> iterator() {
            return new Iterator<DynamicTest>() {
                private int next;

                @Override
                public boolean hasNext() {
                    if (next == outcomes.length && failsFactory()) {
                        throw FragmentChain.rethrow(failure);
                    }
                    return next < outcomes.length;
                }

                @Override
                public DynamicTest next() {
                    Throwable outcome = outcomes[next];
                    return DynamicTest.dynamicTest(list.names.get(next++), () -> {
                        if (outcome != null) {
                            if (outcome == failure) {
                                failureShown = true;
                            }
                            throw outcome;
                        }
                    });
                }
            };
        }
    }
}
