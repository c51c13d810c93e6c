package btjvm;

/**
 * Runs the tests of one framework. An implementation lies in {@code lib/frameworks}, is compiled against the project's own
 * release of the framework, and has a constructor that takes the {@link Settings}.
 */
interface Driver {
    /** Whether the build tool would hand this concrete class to the framework. */
    boolean accepts(Class<?> candidate);

    /** Plans the tests of a class in {@code batch}, and runs those that it wants. */
    void run(Class<?> testClass, Batch batch) throws ReflectiveOperationException;
}
