package btjvm;

/**
 * Runs the tests of one framework. An implementation lies in {@code lib/frameworks}, is compiled against the project's own
 * release of the framework, and has a constructor that takes the {@link Settings}.
 */
interface Driver {
    /** Whether the build tool would hand this concrete class to the framework. */
    boolean accepts(Class<?> candidate);

    /** Whether the framework lets one test of the class affect the next, beyond what {@link Classes} can tell. */
    default boolean sharesObjects(Class<?> testClass) {
        return false;
    }

    /** Whether the annotations of other classes take part in running this one. */
    default boolean hasCompanions(Class<?> testClass) {
        return false;
    }

    /** Plans the tests of a class in {@code batch}, and runs those that it wants. */
    void run(Class<?> testClass, Batch batch) throws ReflectiveOperationException;
}
