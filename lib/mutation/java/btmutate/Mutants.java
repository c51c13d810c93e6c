package btmutate;

/**
 * What mutant schemata call. Each method computes what the original expression did, unless its
 * mutant is the active one. While recording, none is active, and all are observed.
 */
public final class Mutants {
    private static final String OPERATORS = "+-*/%&|^<>u";
    private static final String REPLACEMENTS = "-+/**|&&><<";

    /** A mutant is watched if {@code (id & mask) == active}: all of them, one, or none. */
    static int mask;
    static int active = -1;
    /** The loop iterations left before the test counts as endless. */
    static long left = Long.MAX_VALUE;

    private Mutants() {}

    public static void tick() {
        if (--left < 0) {
            Session.spend();
        }
    }

    /** A static field, or something that one holds, is about to be written. */
    public static void stores() {
        Session.stored = true;
    }

    /** A class has run its static initialisers. */
    public static void initialised() {
        Session.initialised();
    }

    public static boolean on(int id, boolean changes) {
        return (id & mask) == active && Session.hit(id, changes) && changes;
    }

    public static boolean not(int id, boolean value) {
        return value != on(id, true);
    }

    /** The operators are {@code <}, {@code >}, and {@code l} and {@code g} for those that admit equality. */
    public static boolean compare(int id, char operator, long a, long b) {
        return bounded(id, operator, a < b, a == b, a > b);
    }

    public static boolean compare(int id, char operator, float a, float b) {
        return bounded(id, operator, a < b, a == b, a > b);
    }

    public static boolean compare(int id, char operator, double a, double b) {
        return bounded(id, operator, a < b, a == b, a > b);
    }

    private static boolean bounded(int id, char operator, boolean less, boolean equal, boolean greater) {
        boolean moved = on(id, equal);
        if (equal) {
            return (operator == 'l' || operator == 'g') != moved;
        }
        return operator == '<' || operator == 'l' ? less : greater;
    }

    public static int sign(int id, int value) {
        return on(id, value != 0) ? -value : value;
    }

    public static long sign(int id, long value) {
        return on(id, value != 0) ? -value : value;
    }

    public static float sign(int id, float value) {
        return on(id, true) ? -value : value;
    }

    public static double sign(int id, double value) {
        return on(id, true) ? -value : value;
    }

    public static int math(int id, char operator, int a, int b) {
        return (int) math(id, operator, (long) a, (long) b);
    }

    public static long math(int id, char operator, long a, long b) {
        return apply((id & mask) == active ? choose(id, operator, a, b) : operator, a, b);
    }

    public static float math(int id, char operator, float a, float b) {
        return (float) math(id, operator, (double) a, (double) b);
    }

    public static double math(int id, char operator, double a, double b) {
        boolean mutated = (id & mask) == active
                && on(id, Double.compare(apply(operator, a, b), apply(replacement(operator), a, b)) != 0);
        return apply(mutated ? replacement(operator) : operator, a, b);
    }

    /** The operators are {@code <}, {@code >} and, for the unsigned one, {@code u}. */
    public static int shift(int id, char operator, int a, long distance) {
        char chosen = (id & mask) == active && on(id, a != 0 && (distance & 31) != 0)
                ? replacement(operator) : operator;
        return chosen == '<' ? a << distance : chosen == '>' ? a >> distance : a >>> distance;
    }

    public static long shift(int id, char operator, long a, long distance) {
        char chosen = (id & mask) == active && on(id, a != 0 && (distance & 63) != 0)
                ? replacement(operator) : operator;
        return chosen == '<' ? a << distance : chosen == '>' ? a >> distance : a >>> distance;
    }

    private static char replacement(char operator) {
        return REPLACEMENTS.charAt(OPERATORS.indexOf(operator));
    }

    private static char choose(int id, char operator, long a, long b) {
        char other = replacement(operator);
        boolean oneThrows = b == 0 && (operator == '*' || other == '*');
        return on(id, oneThrows || apply(operator, a, b) != apply(other, a, b)) ? other : operator;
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
