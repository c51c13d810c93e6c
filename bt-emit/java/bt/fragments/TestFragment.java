package bt.fragments;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a method that holds some consecutive statements of a test, its origin. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@SuppressWarnings("all")
public @interface TestFragment {
    /**
     * The test that was split.
     *
     * @return its name
     */
    String origin();

    /**
     * The fragment's place in its chain.
     *
     * @return a number from 1
     */
    int order();

    /**
     * Says why the framework calls set-up and tear-down, before the first fragment and after the
     * last that runs.
     *
     * @return the reason, or nothing if the fragments call them or there are none
     */
    String lifecycle() default "";

    /**
     * Whether the fragment has a {@code return} of its origin's.
     *
     * @return true if the chain goes on only after {@link Fragments#proceed}
     */
    boolean mayReturn() default false;

    /**
     * When a new fragment is reported while this method runs. This never affects what is executed.
     *
     * @return entries such as "SITE at 2 5", for the second and fifth {@link Fragments#mayCut} of a site
     */
    String[] cuts() default {};

    /**
     * The fragments that compute this one's variables, in a chain that keeps going.
     *
     * @return their orders
     */
    int[] needs() default {};

    /** Marks the test that was split, which now runs its fragments. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.METHOD)
    @interface Origin {
        /**
         * What the names of its fragments start with.
         *
         * @return that, or nothing if it is the test's name
         */
        String prefix() default "";

        /**
         * Who calls set-up and tear-down.
         *
         * @return true if the fragments call some, which the runner must then leave out
         */
        boolean callsLifecycle() default false;

        /**
         * How many statements at the start of the first fragment are calls to set-up.
         *
         * @return a number from 0
         */
        int setUpCalls() default 0;

        /**
         * Whether a failure ends the chain.
         *
         * @return true if later fragments still run
         */
        boolean keepGoing() default false;
    }

    /** Marks the first fragment of a chain, so that the loss of its last fragment or of its origin is noticed. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.METHOD)
    @interface Chain {
        /**
         * How many fragment methods the chain has.
         *
         * @return a number from 1
         */
        int length();
    }

    /** Marks a field that takes a local variable from one fragment to another. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.FIELD)
    @interface Carried {
        /**
         * The chain that clears the field when it ends.
         *
         * @return the prefix of its fragments' names
         */
        String value();
    }
}
