package btlab;

import java.util.Arrays;

/** One execution of a suspect condition, or of a guard that the code may lack: the values around it, and its branch. */
public final class Condition {
    /** Later executions in a fragment are not looked at, unless it is being forced there. */
    private static final int MAX_SAMPLED = 200;
    private static final int MAX_SAMPLED_IF_FORCED = 5000;
    /** The different samples that a fragment reports for each branch. */
    private static final int MAX_ROWS = 16;
    private static final int MAX_ROWS_IF_FORCED = 64;
    private static final String UNKNOWN = "?";
    private static final String THROWS = "!";
    /** Set while values are read, since a {@code size()} may come back to a suspect. */
    private static final ThreadLocal<Boolean> SAMPLING = new ThreadLocal<>();

    private final Fragment fragment = SAMPLING.get() == null ? Lab.running() : null;
    private final int number;
    /** Empty when this execution is not sampled. */
    private final String[] values;
    private boolean evaluated;

    /** Starts an execution of the switch with this number, around which there are so many terms. */
    public Condition(int number, int terms) {
        this.number = number;
        int most = LabSwitches.concerns(number) ? MAX_SAMPLED_IF_FORCED : MAX_SAMPLED;
        values = new String[fragment != null && fragment.tally("sampled " + number) <= most ? terms : 0];
        Arrays.fill(values, UNKNOWN);
    }

    /** Whether the terms are to be read now. If so, {@link #sampled} follows. */
    public boolean samples() {
        if (values.length > 0) {
            SAMPLING.set(Boolean.TRUE);
            LabSwitches.suspend(true);
        }
        return values.length > 0;
    }

    /** The terms have been read. */
    public void sampled() {
        SAMPLING.remove();
        LabSwitches.suspend(false);
    }

    /** Notes the value of a term, and hands it on. Its other forms keep each type as it is. */
    public <T> T see(int term, T value) {
        if (term >= values.length) {
            return value;
        } else if (value instanceof Boolean) {
            values[term] = (Boolean) value ? "z1" : "z0";
        } else if (value instanceof Character) {
            values[term] = "c" + (int) ((Character) value).charValue();
        } else if (value instanceof Integer || value instanceof Long || value instanceof Short || value instanceof Byte
                || value instanceof Double || value instanceof Float) {
            values[term] = "n" + value;
        } else {
            values[term] = value == null ? THROWS : UNKNOWN;
        }
        return value;
    }

    public boolean see(int term, boolean value) {
        return see(term, Boolean.valueOf(value));
    }

    public char see(int term, char value) {
        return see(term, Character.valueOf(value));
    }

    public int see(int term, int value) {
        return see(term, Integer.valueOf(value));
    }

    public long see(int term, long value) {
        return see(term, Long.valueOf(value));
    }

    public float see(int term, float value) {
        return see(term, Float.valueOf(value));
    }

    public double see(int term, double value) {
        return see(term, Double.valueOf(value));
    }

    /** Reading a term threw. */
    public void undefined(int term) {
        values[term] = THROWS;
    }

    /** The condition as it is written gave a value. */
    public boolean gave(boolean value) {
        evaluated = true;
        return value;
    }

    /** Whether the guard that the code may lack is to hold now. The trial may throw instead. */
    public boolean leaves() {
        boolean leaves = true;
        evaluated = true;
        try {
            leaves = fragment != null && LabSwitches.leaves(number);
        } finally {
            took(leaves);
        }
        return leaves;
    }

    /** Notes the branch that is taken, and hands it on. */
    public boolean took(boolean branch) {
        if (values.length == 0) {
            return branch;
        }
        boolean isForced = LabSwitches.acted(number);
        String kind = number + (isForced ? " forced " : " natural ") + branch;
        StringBuilder row = new StringBuilder(kind);
        for (String value : values) {
            // A condition is passed by because it throws, which one of its parts without a value must do.
            row.append(' ').append(!evaluated && value.equals(UNKNOWN) ? THROWS : value);
        }
        int most = isForced ? MAX_ROWS_IF_FORCED : MAX_ROWS;
        if (fragment.tally("seen " + row.toString().hashCode()) == 1 && fragment.tally("rows " + kind) <= most) {
            fragment.tally(row.toString());
        }
        return branch;
    }
}
