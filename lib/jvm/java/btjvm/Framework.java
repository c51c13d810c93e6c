package btjvm;

/** One of JUnit's entry points. Its implementation is compiled against the project's own JUnit. */
interface Framework {
    /** Whether the build tool would hand this concrete class to JUnit. */
    boolean accepts(Class<?> candidate);

    /** Plans the tests of a class in {@code batch}, and runs those that it wants. */
    void run(Class<?> testClass, Batch batch) throws ReflectiveOperationException;
}
