package btscope;

/** Something that a piece of code leads to. Facts go by name, since each compilation has elements of its own. */
record Fact(Fact.Kind kind, String name) {
    /** It may read or change the test's instance, or an object that the instance holds. */
    static final Fact FIXTURE = new Fact(Kind.FIXTURE, "");
    /** It reads a field of the test's instance whose value cannot change, though the field can. */
    static final Fact FIXTURE_VALUE = new Fact(Kind.FIXTURE, "value");
    /** What one test leaves in the fields of its instance, the next one finds. */
    static final Fact SHARED_INSTANCE = outside("an instance that all tests of the class use");
    /** It asks which test is running. */
    static final Fact TEST_NAME = new Fact(Kind.TEST_NAME, "");
    /** It asserts something. */
    static final Fact CHECK = new Fact(Kind.CHECK, "");

    enum Kind {
        /** Code that may run. It leads to further facts. */
        CODE,
        /** A class whose code may run. */
        CLASS,
        /** A static field that can change, or whose object can. */
        STATIC,
        /** State outside the project's fields. The name says which. */
        OUTSIDE,
        /** A superclass of a test class. */
        BASE,
        /** Something around the test that may judge it as a whole. The name says what. */
        WRAPPER,
        FIXTURE,
        TEST_NAME,
        CHECK
    }

    static Fact code(String key) {
        return new Fact(Kind.CODE, key);
    }

    /** The static initialisers of a class. */
    static Fact initialiser(String type) {
        return code(Calls.initialiser(type));
    }

    /** All that can be called on an object of a class. */
    static Fact instance(String type) {
        return code(type + "#<instance>");
    }

    /** The initialisers of a class's instance fields. */
    static Fact fields(String type) {
        return code(type + "#<fields>");
    }

    /** What one class contributes to the set-up and tear-down of tests. */
    static Fact lifecycle(String type) {
        return code(type + "#<lifecycle>");
    }

    /** All that may run around a test that the class declares. */
    static Fact around(String type) {
        return code(type + "#<around>");
    }

    static Fact outside(String what) {
        return new Fact(Kind.OUTSIDE, what);
    }
}
