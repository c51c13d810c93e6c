package btmutate;

import btprobe.Original;

/**
 * What mutant schemata call. Each method computes what the original expression did, unless its
 * mutant is the active one. While recording, none is active, and all are observed.
 */
public final class Mutants {
    private static final String OPERATORS = "+-*/%&|^<>u";
    private static final String REPLACEMENTS = "-+/**|&&><<";

    /** Set only in a copy that a test runner has loaded. That watches all mutants, and asks the original about each. */
    private static final Original ORIGINAL = Original.of(Mutants.class);

    /** A mutant is watched if {@code (id & mask) == active}: all of them, one, or none. */
    static int mask;
    static int active = ORIGINAL == null ? -1 : 0;
    /** The work left, in loop iterations, before the test counts as endless. */
    static long left = Long.MAX_VALUE;

    private Mutants() {}

    public static void tick() {
        if (ORIGINAL != null) {
            ORIGINAL.call("tick");
        } else if (--left < 0) {
            Session.spend();
        }
    }

    /** Clearing an array is work too, and a mutant that keeps doubling one would cost a JVM for each test. */
    public static void allocates(int length) {
        if (ORIGINAL != null) {
            ORIGINAL.call("allocates", length);
            return;
        }
        left -= Math.max(length, 0) >> 8;
        if (left < 0) {
            Session.spend();
        }
    }

    /** A static field, or something that one holds, is about to be written. */
    public static void stores() {
        if (ORIGINAL == null) {
            Session.stored = true;
        } else {
            ORIGINAL.call("stores");
        }
    }

    /** A field of an object, or something that it holds, is about to be written. */
    public static void stores(Object owner) {
        if (ORIGINAL != null) {
            ORIGINAL.call("stores", owner);
        } else if (Session.recording && !Session.stored && !NewObjects.contains(owner)) {
            Session.stored = true;
        }
    }

    /** An object with fields is being made. */
    public static void made(Object object) {
        if (ORIGINAL != null) {
            ORIGINAL.call("made", object);
        } else if (Session.recording) {
            NewObjects.add(object);
        }
    }

    /** A class begins to run its static initialisers. */
    public static void initialising() {
        if (ORIGINAL == null) {
            Session.initialisers(1);
        } else {
            ORIGINAL.call("initialising");
        }
    }

    /** It is through with them. If they throw, the rest of the test counts as part of them. */
    public static void initialised() {
        if (ORIGINAL == null) {
            Session.initialisers(-1);
        } else {
            ORIGINAL.call("initialised");
        }
    }

    public static boolean on(boolean changes, int id) {
        if (ORIGINAL != null) {
            return (Boolean) ORIGINAL.call("on", changes, id);
        }
        return (id & mask) == active && Session.hit(id, changes) && changes;
    }

    public static boolean not(boolean value, int id) {
        return value != on(true, id);
    }

    /**
     * Gives a number to compare with 0 in the same way. The operators are {@code <}, {@code >}, and
     * {@code l} and {@code g} for those that admit equality.
     */
    public static int compare(long a, long b, char operator, int id) {
        return order(a < b, a == b, a > b, operator, id);
    }

    public static int compare(float a, float b, char operator, int id) {
        return order(a < b, a == b, a > b, operator, id);
    }

    public static int compare(double a, double b, char operator, int id) {
        return order(a < b, a == b, a > b, operator, id);
    }

    private static int order(boolean less, boolean equal, boolean greater, char operator, int id) {
        if (on(equal, id)) {
            return operator == '<' || operator == 'g' ? -1 : 1;
        }
        // NaN satisfies no operator.
        return equal ? 0 : less ? -1 : greater || operator == '<' || operator == 'l' ? 1 : -1;
    }

    public static int sign(int value, int id) {
        return on(value != 0, id) ? -value : value;
    }

    public static long sign(long value, int id) {
        return on(value != 0, id) ? -value : value;
    }

    public static float sign(float value, int id) {
        return on(true, id) ? -value : value;
    }

    public static double sign(double value, int id) {
        return on(true, id) ? -value : value;
    }

    public static int math(int a, int b, char operator, int id) {
        return (int) math((long) a, (long) b, operator, id);
    }

    public static long math(long a, long b, char operator, int id) {
        return apply((id & mask) == active ? choose(id, operator, a, b) : operator, a, b);
    }

    public static float math(float a, float b, char operator, int id) {
        return (float) math((double) a, (double) b, operator, id);
    }

    public static double math(double a, double b, char operator, int id) {
        boolean mutated = (id & mask) == active
                && on(Double.compare(apply(operator, a, b), apply(replacement(operator), a, b)) != 0, id);
        return apply(mutated ? replacement(operator) : operator, a, b);
    }

    /** The operators are {@code <}, {@code >} and, for the unsigned one, {@code u}. */
    public static int shift(int a, long distance, char operator, int id) {
        char chosen = (id & mask) == active && on(a != 0 && (distance & 31) != 0, id)
                ? replacement(operator) : operator;
        return chosen == '<' ? a << distance : chosen == '>' ? a >> distance : a >>> distance;
    }

    public static long shift(long a, long distance, char operator, int id) {
        char chosen = (id & mask) == active && on(a != 0 && (distance & 63) != 0, id)
                ? replacement(operator) : operator;
        return chosen == '<' ? a << distance : chosen == '>' ? a >> distance : a >>> distance;
    }

    private static char replacement(char operator) {
        return REPLACEMENTS.charAt(OPERATORS.indexOf(operator));
    }

    private static char choose(int id, char operator, long a, long b) {
        char other = replacement(operator);
        boolean oneThrows = b == 0 && (operator == '*' || other == '*');
        return on(oneThrows || apply(operator, a, b) != apply(other, a, b), id) ? other : operator;
    }

    private static long apply(char operator, long a, long b) {
        switch (operator) {
            case '+': return a + b;
            case '-': return a - b;
            case '&': return a & b;
            case '|': return a | b;
            case '^': return a ^ b;
            case '*': return a * b;
            case '/': return a / b;
            default: return a % b;
        }
    }

    private static double apply(char operator, double a, double b) {
        switch (operator) {
            case '+': return a + b;
            case '-': return a - b;
            case '*': return a * b;
            case '/': return a / b;
            default: return a % b;
        }
    }
}
