package btlab;

import java.util.Locale;

/**
 * What the main code calls when it is compiled with switches.
 *
 * <p>A statement's mark is even. The two outcomes of a switch have the odd marks.
 */
public final class LabSwitches {
    /** Stands in where no batch is running. It has no action. */
    private static final Fragment OUTSIDE = new Fragment(null, null, false);

    private static volatile Thread suspended;

    private LabSwitches() {
    }

    /** While an analysis itself calls the main code, its thread leaves no marks and meets no actions. */
    static void suspend(boolean suspends) {
        suspended = suspends ? Thread.currentThread() : null;
    }

    private static Fragment current() {
        Fragment running = Lab.running();
        running = running == null ? Lab.outside : running;
        return running == null || suspended != null && suspended == Thread.currentThread() ? OUTSIDE : running;
    }

    private static Fragment step(int mark) {
        Fragment fragment = current();
        if (fragment != OUTSIDE) {
            fragment.mark(mark);
            if (fragment.onlyMarks) {
                Seen.add(fragment, mark);
            } else if (++fragment.steps > Lab.allowedSteps) {
                throw new Error("bt stopped a run that did not seem to end");
            }
        }
        return fragment;
    }

    /** A statement starts. */
    public static void at(int statement) {
        if (!Seen.again(2 * statement)) {
            begin(statement);
        }
    }

    private static void begin(int statement) {
        Fragment fragment = step(2 * statement);
        if (fragment.watch != null) {
            fragment.watch.statement(statement);
        }
    }

    /** A guard or the condition in a lambda starts, which counts as a statement. */
    public static boolean reaches(int statement) {
        at(statement);
        return true;
    }

    /** Counts one execution of a switch, and says whether the trial's action applies to it. */
    private static boolean acts(int number, boolean outcome) {
        return !Seen.again(outcome ? 4 * number + 3 : 4 * number + 1) && counts(number, outcome);
    }

    private static boolean counts(int number, boolean outcome) {
        Fragment fragment = step(4 * number + (outcome ? 3 : 1));
        if (fragment.watch != null) {
            fragment.watch.outcome(number, outcome);
        }
        return fragment.action.number == number && fragment.action.verb != Action.Verb.BYPASS && applies(fragment);
    }

    private static boolean applies(Fragment fragment) {
        fragment.tally("executions");
        fragment.acted = fragment.action.covers(++fragment.executions);
        return fragment.acted;
    }

    /** Whether the trial's action applied to the latest execution of this switch. */
    static boolean acted(int number) {
        Fragment fragment = current();
        return fragment.action.number == number && fragment.acted;
    }

    /** Whether the running fragment has an action for this switch. */
    static boolean concerns(int number) {
        return current().action.number == number;
    }

    /** Whether a candidate patch is switched on. That counts as a step, since an endless loop may pass no other. */
    public static boolean tries(int number) {
        return concerns(number) && step(4 * number + 1) != OUTSIDE;
    }

    /** A condition is about to be evaluated. Returns true if {@link #forced} is to stand in for it. */
    public static boolean bypasses(int number) {
        return !Seen.any() && enters(number);
    }

    private static boolean enters(int number) {
        Fragment fragment = current();
        if (fragment.watch != null) {
            fragment.watch.entry(number);
        }
        return fragment.action.number == number && fragment.action.verb == Action.Verb.BYPASS && applies(step(4 * number + 1));
    }

    /** The value of a condition that is not evaluated. */
    public static boolean forced() {
        return Boolean.parseBoolean(current().action.operand);
    }

    /** A condition gave a value. Returns the one to go on with. */
    public static boolean test(int number, boolean value) {
        return acts(number, value) ? changed(value) : value;
    }

    private static boolean changed(boolean value) {
        return current().action.verb == Action.Verb.NEGATE ? !value : forced();
    }

    /** Whether to leave a statement out, or to jump before it. The action may be to throw instead. */
    public static boolean leaves(int number) {
        return acts(number, false) && jumps();
    }

    private static boolean jumps() {
        Action action = current().action;
        if (action.verb == Action.Verb.THROW) {
            throw Exceptions.<RuntimeException>unchecked(action.exception());
        }
        return true;
    }

    /** What an early return gives. It may be one of the variables offered. */
    public static Object returned(Object... variables) {
        return current().action.value(variables);
    }

    /** The code has computed a number. Returns the one to go on with. */
    public static long ofLong(int number, long value) {
        return acts(number, false) ? value + Long.parseLong(current().action.operand) : value;
    }

    /** As {@link #ofLong}. */
    public static int ofInt(int number, int value) {
        return (int) ofLong(number, value);
    }

    /** The code has computed a string. Returns the one to go on with. */
    public static String ofString(int number, String value) {
        if (!acts(number, false)) {
            return value;
        } else if (value == null) {
            return "";
        }
        switch (current().action.verb) {
            case TIDY:
                return value.trim().toLowerCase(Locale.ROOT);
            default:
                return value.isEmpty() ? "x" : "";
        }
    }
}
