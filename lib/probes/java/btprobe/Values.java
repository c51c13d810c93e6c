package btprobe;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;

/** The ways to coarsen the value of a user's own element. {@code query.rs} has the same numbers. */
final class Values {
    static final int EXACT = 0;
    private static final int NULL = 1;
    private static final int SIGN = 2;
    private static final int EMPTY = 3;

    /** The value of an object of which the question cannot be asked without running the user's code. */
    private static final String UNKNOWN = "unknown";

    /** The JDK's collections that are no view of another, which might be the user's. */
    private static final Pattern SELF_CONTAINED = Pattern.compile("java\\.util\\.(Array(List|Deque)|Linked(List|HashMap|HashSet)"
            + "|Hash(Map|Set|table)|TreeMap|Vector|Stack|PriorityQueue|Properties|Enum\\w+|\\w+EnumSet|IdentityHashMap|Arrays\\$ArrayList"
            + "|Collections\\$(Empty|Singleton)\\w+|ImmutableCollections\\$\\w+|concurrent\\.(ConcurrentHashMap|CopyOnWriteArray\\w+))");

    private Values() {
    }

    /** The last way is by class. */
    static String coarsen(Object value, int way) {
        if (value == null) {
            return "null";
        }
        return way == NULL ? "not_null" : way == SIGN ? sign(value) : way == EMPTY ? emptiness(value) : className(value);
    }

    /** The name of a lambda's class ends in a number that differs from run to run. */
    static String className(Object value) {
        String type = value instanceof Enum ? ((Enum<?>) value).getDeclaringClass().getName() : value.getClass().getName();
        int generated = type.indexOf("$$Lambda");
        return generated < 0 ? type : type.substring(0, generated) + "$$Lambda";
    }

    private static String sign(Object value) {
        double number;
        if (value.getClass() == BigInteger.class || value.getClass() == BigDecimal.class) {
            number = value instanceof BigInteger ? ((BigInteger) value).signum() : ((BigDecimal) value).signum();
        } else if (value instanceof Number && value.getClass().getName().startsWith("java.")) {
            number = ((Number) value).doubleValue();
        } else {
            return UNKNOWN;
        }
        return number > 0 ? "positive" : number < 0 ? "negative" : number == 0 ? "zero" : "NaN";
    }

    private static String emptiness(Object value) {
        String type = value.getClass().getName();
        boolean isEmpty;
        if (value instanceof String || value instanceof StringBuilder || value instanceof StringBuffer) {
            isEmpty = ((CharSequence) value).length() == 0;
        } else if (value.getClass().isArray()) {
            isEmpty = Array.getLength(value) == 0;
        } else if (type.startsWith("java.util.Optional")) {
            isEmpty = isEmptyOptional(value);
        } else if (value instanceof Collection && (type.equals("java.util.TreeSet") || SELF_CONTAINED.matcher(type).matches())) {
            isEmpty = ((Collection<?>) value).isEmpty();
        } else if (value instanceof Map && SELF_CONTAINED.matcher(type).matches()) {
            isEmpty = ((Map<?, ?>) value).isEmpty();
        } else {
            return UNKNOWN;
        }
        return isEmpty ? "empty" : "not_empty";
    }

    /** This class is compiled for Java 7 too, which has no such type. */
    private static boolean isEmptyOptional(Object value) {
        try {
            return !(Boolean) value.getClass().getMethod("isPresent").invoke(value);
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
