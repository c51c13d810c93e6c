package btlab;

/** What a trial does at one switch. Its words are the switch, the executions concerned, a verb and an operand. */
final class Action {
    static final Action NONE = new Action(new String[] {"-1", "all", "LEAVE"});

    enum Verb { FORCE, BYPASS, NEGATE, LEAVE, RETURN, THROW, ADD, TIDY, EMPTY }

    final int number;
    final Verb verb;
    final String operand;
    /** Counted from 1 in each fragment. Null stands for all. */
    private final long[] executions;

    Action(String[] words) {
        number = Integer.parseInt(words[0]);
        String[] listed = words[1].split(",");
        executions = words[1].equals("all") ? null : new long[listed.length];
        for (int i = 0; executions != null && i < listed.length; i++) {
            executions[i] = Long.parseLong(listed[i]);
        }
        verb = Verb.valueOf(words[2]);
        operand = words.length > 3 ? words[3] : "";
    }

    boolean covers(long execution) {
        for (int i = 0; executions != null && i < executions.length; i++) {
            if (executions[i] == execution) {
                return true;
            }
        }
        return executions == null;
    }

    /** The operand is a type and a value, such as {@code int:-1}. A string is given as the codes of its characters. */
    Object value(Object[] variables) {
        String[] parts = operand.split(":");
        switch (parts[0]) {
            case "variable":
                return variables[Integer.parseInt(parts[1])];
            case "boolean":
                return Boolean.valueOf(parts[1]);
            case "int":
                return Integer.valueOf(parts[1]);
            case "long":
                return Long.valueOf(parts[1]);
            case "double":
                return Double.valueOf(parts[1]);
            case "float":
                return Float.valueOf(parts[1]);
            case "String":
                StringBuilder text = new StringBuilder();
                for (int i = 1; i < parts.length; i++) {
                    text.appendCodePoint(Integer.parseInt(parts[i]));
                }
                return text.toString();
            default:
                return null;
        }
    }

    /** The operand names the class. */
    Throwable exception() {
        try {
            Class<?> type = Class.forName(operand, true, Thread.currentThread().getContextClassLoader());
            Throwable made = Exceptions.of(type.asSubclass(Throwable.class), null);
            return made != null ? made : new Error("bt cannot make a " + operand);
        } catch (ClassNotFoundException | ClassCastException unfit) {
            return new Error("bt cannot make a " + operand, unfit);
        }
    }
}
