package btlab;

import java.util.Arrays;

/**
 * One execution of the suspect condition: the values around it, and the branch that it takes.
 *
 * <p>A fragment's setting is the value to force, and for how many executions.
 */
public final class Condition {
    /** Later executions of a fragment are only counted. */
    private static final int MAX_SAMPLED = 500;
    /** A forced condition may keep a loop from ending. */
    private static final int MAX_FORCED = 2000000;
    private static final String UNKNOWN = "?";
    private static final String THROWS = "!";
    /** Set while values are read, since a {@code size()} may come back to the condition. */
    private static final ThreadLocal<Boolean> SAMPLING = new ThreadLocal<>();

    private final Fragment fragment = SAMPLING.get() == null ? Lab.running() : null;
    private final long execution = fragment == null ? 0 : fragment.tally("executions");
    /** Empty when this execution is not sampled. */
    private final String[] values;
    private boolean natural;
    private RuntimeException thrown;

    /** Starts an execution around which there are so many terms. */
    public Condition(int terms) {
        values = new String[fragment != null && execution <= MAX_SAMPLED ? terms : 0];
        Arrays.fill(values, UNKNOWN);
    }

    /** Whether the terms are to be read now. If so, {@link #sampled} follows. */
    public boolean samples() {
        if (values.length > 0) {
            SAMPLING.set(Boolean.TRUE);
        }
        return values.length > 0;
    }

    /** The terms have been read. */
    public void sampled() {
        SAMPLING.remove();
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
            values[term] = "n" + ((Number) value).doubleValue();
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

    /** The condition as it is written gave a value. It is evaluated even when forced, for its effects. */
    public void gave(boolean value) {
        natural = value;
    }

    /** The condition as it is written threw, which one of its parts without a value must have done. */
    public void threw(RuntimeException exception) {
        thrown = exception;
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i].equals(UNKNOWN) ? THROWS : values[i];
        }
    }

    /** The branch to take. */
    public boolean decision() {
        boolean forced = fragment != null && fragment.setting.length > 0 && execution <= Long.parseLong(fragment.setting[1]);
        if (forced && execution > MAX_FORCED) {
            throw new Error("bt stopped a loop that a forced condition kept going");
        } else if (!forced && thrown != null) {
            throw thrown;
        }
        boolean decision = forced ? Boolean.parseBoolean(fragment.setting[0]) : natural;
        if (fragment != null) {
            fragment.tally(decision ? "true" : "false");
        }
        if (values.length > 0) {
            StringBuilder row = new StringBuilder(forced ? "forced " : "natural ").append(decision);
            for (String value : values) {
                row.append(' ').append(value);
            }
            fragment.tally(row.toString());
        }
        return decision;
    }
}
