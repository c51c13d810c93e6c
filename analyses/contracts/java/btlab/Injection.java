package btlab;

/**
 * What probed {@code try} statements call.
 *
 * <p>A fragment's setting is the number of the exception type to throw, the most times to throw it,
 * and the name of a class that was once caught as that type, if any was.
 */
public final class Injection {
    /** Set while an exception is built, since its constructor may run probed code. */
    private static final ThreadLocal<Boolean> BUILDING = new ThreadLocal<>();

    /** The type of a resource that is always null, and lets an exception come before the real ones. */
    public interface Gate extends AutoCloseable {
        @Override
        void close();
    }

    private Injection() {
    }

    /** A {@code try} starts. Returns the number of the type to throw now, or -1. */
    public static int enter(String event) {
        Fragment fragment = Lab.running();
        if (fragment == null || BUILDING.get() != null) {
            return -1;
        }
        fragment.tally(event);
        return fragment.setting.length == 0 ? -1 : Integer.parseInt(fragment.setting[0]);
    }

    /** Throws an exception of a type that a clause catches, checked or not, if that type is wanted. */
    public static int offer(int wanted, int number, Class<? extends Throwable> type) {
        Fragment fragment = Lab.running();
        if (wanted != number || fragment == null || fragment.setting.length == 0) {
            return wanted;
        }
        if (fragment.tally("injected") > Long.parseLong(fragment.setting[1])) {
            throw new Error("bt stopped a loop that retries for ever");
        }
        Throwable exception;
        BUILDING.set(Boolean.TRUE);
        try {
            exception = Exceptions.of(type, fragment.setting.length > 2 ? fragment.setting[2] : null);
        } finally {
            BUILDING.remove();
        }
        if (exception == null) {
            fragment.tally("unbuildable");
            return wanted;
        }
        throw Exceptions.<RuntimeException>unchecked(exception);
    }

    /** Ends a chain of offers. */
    public static Gate gate(int wanted) {
        return null;
    }

    /** A clause is entered. Its types have the numbers from {@code first} on, and those of its {@code try} from {@code ofTry}. */
    public static void caught(Throwable exception, int ofTry, int first, Class<?>... types) {
        Fragment fragment = Lab.running();
        for (int i = 0; fragment != null && BUILDING.get() == null && i < types.length; i++) {
            if (types[i].isInstance(exception)) {
                fragment.tally("caught " + (first + i) + " " + exception.getClass().getName());
                fragment.tally("clause " + first);
                fragment.tally("handled " + ofTry);
            }
        }
    }
}
