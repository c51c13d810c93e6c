package bt.fragments;

import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/** What is selected of one run of an origin, and what follows from that. It starts with everything. */
@SuppressWarnings("all")
final class FragmentSelection {
    /** The fragments that were reported as failed in this JVM. To select only such fragments is to retry the test. */
    private static final Set<String> FAILED = Collections.synchronizedSet(new HashSet<String>());

    protected final FragmentList list;
    protected final Class<?> testClass;

    private final String container;
    private final String run;
    private final BitSet selected = new BitSet();
    private boolean origin = true;
    private boolean mergesParts;

    /** {@code container} and {@code run} tell this run from the origin's others; either may be empty. */
    FragmentSelection(FragmentList list, Class<?> testClass, String container, String run) {
        this.list = list;
        this.testClass = testClass;
        this.container = container;
        this.run = run;
        selected.set(0, list.names.size());
    }

    void drop(int index) {
        selected.clear(index);
    }

    void dropOrigin() {
        origin = false;
    }

    /** Has each fragment reported along with its parts, as one test. */
    void mergeParts() {
        mergesParts = true;
        for (FragmentList.Fragment fragment : list.fragments) {
            selected.clear(fragment.firstName + 1, fragment.endOfNames);
        }
    }

    boolean isMerged(int index) {
        return mergesParts && list.fragmentAt(index).firstName != index;
    }

    /** Whether nothing of the test is to run. */
    boolean isEmpty() {
        return !origin && (selected.isEmpty() || (hasAllFragments() && SurefireExclusions.excludes(testClass, list.host.getName())));
    }

    private boolean hasAllFragments() {
        for (FragmentList.Fragment fragment : list.fragments) {
            if (!selected.get(fragment.firstName)) {
                return false;
            }
        }
        return true;
    }

    boolean hasOrigin() {
        return origin;
    }

    /** The indices of the names to report. If there are none, the origin is reported as one test. */
    BitSet reported() {
        BitSet reported = (BitSet) selected.clone();
        if (isRetry()) {
            reported.and(failed());
        }
        return reported;
    }

    /** In a retry the failed fragment answers for the whole test, so that the build counts what it did before the split. */
    boolean isRetry() {
        BitSet failed = origin ? new BitSet() : failed();
        for (int index = selected.nextSetBit(0); index >= 0; index = selected.nextSetBit(index + 1)) {
            FragmentList.Fragment fragment = list.fragmentAt(index);
            if (failed.get(fragment.firstName, fragment.endOfNames).isEmpty()) {
                return false;
            }
        }
        return !failed.isEmpty();
    }

    /**
     * Whether the last selected fragment also runs, and answers for, all that follows it.
     *
     * <p>PIT selects the fragments that reach a mutant, though a later one may check the result. Gradle retries in a
     * new JVM, where a retry looks like any other selection.
     */
    boolean runsToEnd() {
        return origin || isRetry() || Boolean.getBoolean("bt.fragments.runToEnd")
                || isUnderGradle() || isCalledFrom("org.pitest.");
    }

    void noteFailure(int index) {
        FAILED.add(name(index) + run);
    }

    private String name(int index) {
        return container + " " + testClass.getName() + "#" + list.names.get(index);
    }

    private BitSet failed() {
        BitSet failed = new BitSet();
        for (int index = selected.nextSetBit(0); index >= 0; index = selected.nextSetBit(index + 1)) {
            String name = name(index);
            failed.set(index, FAILED.contains(name + run) || FAILED.contains(name));
        }
        return failed;
    }

    static boolean isUnderGradle() {
        return System.getProperty("org.gradle.test.worker") != null;
    }

    static boolean isOnVintage() {
        return isCalledFrom("org.junit.vintage.");
    }

    static boolean isCalledFrom(String packagePrefix) {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().startsWith(packagePrefix)) {
                return true;
            }
        }
        return false;
    }
}
