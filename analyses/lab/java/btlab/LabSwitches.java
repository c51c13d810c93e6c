package btlab;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What the main code calls when it is compiled with switches. It is also the launcher's hook for trials.
 *
 * <p>A statement's mark is even. The two outcomes of a switch have the odd marks.
 */
public final class LabSwitches {
    private static final List<Watch> WATCHES = new ArrayList<>();
    private static final Turn OUTSIDE = new Turn(null, Action.NONE, null);

    private static boolean driven;
    private static boolean watching;
    private static long allowedSteps = Long.MAX_VALUE;
    private static Action everywhere = Action.NONE;
    private static volatile Turn current = OUTSIDE;
    private static volatile Thread suspended;

    private LabSwitches() {
    }

    /** A fragment's turn to run. */
    private static final class Turn {
        final Fragment fragment;
        final Action action;
        /** Null unless the trial is to say in detail what the fragment did. */
        final Watch watch;
        long steps;
        long executions;
        boolean acted;

        Turn(Fragment fragment, Action action, Watch watch) {
            this.fragment = fragment;
            this.action = action;
            this.watch = watch;
        }
    }

    /** A batch of tests starts. */
    public static synchronized void open() {
        Lab.open();
        driven = true;
        watching = Boolean.getBoolean("bt.lab.watch");
        allowedSteps = Long.getLong("bt.lab.steps", Long.MAX_VALUE);
        String words = System.getProperty("bt.lab.everywhere");
        everywhere = words == null ? Action.NONE : new Action(words.split(" "));
    }

    /** A test starts. */
    public static void begin(String name) {
        Lab.begin(name);
    }

    /** Ends the test, and returns what its fragments did. */
    public static synchronized String end() {
        for (Watch watch : WATCHES) {
            watch.report();
        }
        WATCHES.clear();
        return Lab.end();
    }

    /** While an analysis itself calls the main code, its thread leaves no marks and meets no actions. */
    static void suspend(boolean suspends) {
        suspended = suspends ? Thread.currentThread() : null;
    }

    private static Turn turn() {
        if (suspended != null && suspended == Thread.currentThread()) {
            return OUTSIDE;
        }
        Turn turn = current;
        Fragment running = Lab.running();
        return turn.fragment == running ? turn : start(running);
    }

    private static synchronized Turn start(Fragment fragment) {
        if (fragment == null) {
            current = OUTSIDE;
        } else if (current.fragment != fragment) {
            Watch watch = watching ? new Watch(fragment) : null;
            if (watch != null) {
                WATCHES.add(watch);
            }
            current = new Turn(fragment, driven && fragment.setting.length > 0 ? new Action(fragment.setting) : everywhere, watch);
        }
        return current;
    }

    private static Turn step(int mark) {
        Turn turn = turn();
        if (turn.fragment != null) {
            turn.fragment.mark(mark);
            if (++turn.steps > allowedSteps) {
                throw new Error("bt stopped a run that did not seem to end");
            }
        }
        return turn;
    }

    /** A statement starts. */
    public static void at(int statement) {
        Turn turn = step(2 * statement);
        if (turn.watch != null) {
            turn.watch.statement(statement);
        }
    }

    /** Counts one execution of a switch, and says whether the trial's action applies to it. */
    private static boolean acts(int number, boolean outcome) {
        Turn turn = step(4 * number + (outcome ? 3 : 1));
        if (turn.watch != null) {
            turn.watch.outcome(number, outcome);
        }
        return turn.action.number == number && turn.action.verb != Action.Verb.BYPASS && applies(turn);
    }

    private static boolean applies(Turn turn) {
        turn.fragment.tally("executions");
        turn.acted = turn.action.covers(++turn.executions);
        return turn.acted;
    }

    /** Whether the trial's action applied to the latest execution of this switch. */
    static boolean acted(int number) {
        Turn turn = turn();
        return turn.action.number == number && turn.acted;
    }

    /** Whether the running fragment has an action for this switch. */
    static boolean concerns(int number) {
        return turn().action.number == number;
    }

    /** As {@link #concerns}, and counts a step if so, since the switch may be all that an endless loop passes. */
    static boolean tries(int number) {
        return concerns(number) && step(4 * number + 1) != OUTSIDE;
    }

    /** A condition is about to be evaluated. Returns true if {@link #forced} is to stand in for it. */
    public static boolean bypasses(int number) {
        Turn turn = turn();
        if (turn.watch != null) {
            turn.watch.entry(number);
        }
        return turn.action.number == number && turn.action.verb == Action.Verb.BYPASS && applies(step(4 * number + 1));
    }

    /** The value of a condition that is not evaluated. */
    public static boolean forced() {
        return Boolean.parseBoolean(turn().action.operand);
    }

    /** A condition gave a value. Returns the one to go on with. */
    public static boolean test(int number, boolean value) {
        if (!acts(number, value)) {
            return value;
        }
        return turn().action.verb == Action.Verb.NEGATE ? !value : forced();
    }

    /** Whether to leave a statement out, or to jump before it. The action may be to throw instead. */
    public static boolean leaves(int number) {
        if (!acts(number, false)) {
            return false;
        }
        Action action = turn().action;
        if (action.verb == Action.Verb.THROW) {
            LabSwitches.<RuntimeException>raise(action.exception());
        }
        return true;
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void raise(Throwable thrown) throws T {
        throw (T) thrown;
    }

    /** What an early return gives. It may be one of the variables offered. */
    public static Object returned(Object... variables) {
        return turn().action.value(variables);
    }

    /** The code has computed a number. Returns the one to go on with. */
    public static long ofLong(int number, long value) {
        return acts(number, false) ? value + Long.parseLong(turn().action.operand) : value;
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
        switch (turn().action.verb) {
            case TIDY:
                return value.trim().toLowerCase(Locale.ROOT);
            default:
                return value.isEmpty() ? "x" : "";
        }
    }
}
