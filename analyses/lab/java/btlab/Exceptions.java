package btlab;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Makes an exception of any type, as like a real one as its constructors allow. */
final class Exceptions {
    private static final String MESSAGE = "injected by bt";

    /** Catch clauses often read the message, so a constructor that takes one comes first. */
    private static final Comparator<Constructor<?>> HANDIEST = new Comparator<Constructor<?>>() {
        @Override
        public int compare(Constructor<?> a, Constructor<?> b) {
            int order = Integer.compare(awkwardness(a), awkwardness(b));
            return order != 0 ? order : a.toString().compareTo(b.toString());
        }

        private int awkwardness(Constructor<?> constructor) {
            List<Class<?>> parameters = Arrays.asList(constructor.getParameterTypes());
            return parameters.size() + (parameters.contains(String.class) ? 0 : 256);
        }
    };

    private Exceptions() {
    }

    /** An abstract type is stood in for by the class called {@code seen}. Without one the answer is null. */
    static Throwable of(Class<? extends Throwable> type, String seen) {
        Class<? extends Throwable> concrete = Modifier.isAbstract(type.getModifiers()) ? load(seen, type) : type;
        if (concrete == null) {
            return null;
        }
        List<Constructor<?>> constructors = new ArrayList<>(Arrays.asList(concrete.getDeclaredConstructors()));
        Collections.sort(constructors, HANDIEST);
        for (Constructor<?> constructor : constructors) {
            // Some wrappers insist on a checked cause, and others on an unchecked one.
            for (Exception cause : Arrays.asList(new RuntimeException(MESSAGE), new Exception(MESSAGE))) {
                Throwable built = build(constructor, cause);
                if (built != null) {
                    return built;
                }
            }
        }
        return allocate(concrete);
    }

    /** Throws an exception, whether it is checked or not. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> T unchecked(Throwable exception) throws T {
        throw (T) exception;
    }

    private static Class<? extends Throwable> load(String name, Class<? extends Throwable> type) {
        ClassLoader own = type.getClassLoader();
        for (ClassLoader loader : Arrays.asList(own, Thread.currentThread().getContextClassLoader())) {
            try {
                return name == null ? null : Class.forName(name, false, loader).asSubclass(type);
            } catch (ClassNotFoundException | ClassCastException elsewhere) {
                continue;
            }
        }
        return null;
    }

    /** Null if the constructor is out of reach or refuses the arguments. */
    private static Throwable build(Constructor<?> constructor, Exception cause) {
        Class<?>[] parameters = constructor.getParameterTypes();
        Object[] arguments = new Object[parameters.length];
        for (int i = 0; i < parameters.length; i++) {
            arguments[i] = argument(parameters[i], cause);
        }
        try {
            constructor.setAccessible(true);
            return (Throwable) constructor.newInstance(arguments);
        } catch (ReflectiveOperationException | RuntimeException refused) {
            return null;
        }
    }

    private static Object argument(Class<?> type, Exception cause) {
        if (type.isAssignableFrom(String.class)) {
            return MESSAGE;
        } else if (type.isInstance(cause)) {
            return cause;
        } else if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        } else if (type.isEnum() && type.getEnumConstants().length > 0) {
            return type.getEnumConstants()[0];
        }
        return Array.get(Array.newInstance(type, 1), 0);
    }

    /** An instance on which no constructor has run. */
    private static Throwable allocate(Class<? extends Throwable> type) {
        try {
            Class<?> unsafe = Class.forName("sun.misc.Unsafe");
            Field instance = unsafe.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            return (Throwable) unsafe.getMethod("allocateInstance", Class.class).invoke(instance.get(null), type);
        } catch (ReflectiveOperationException unavailable) {
            return null;
        }
    }
}
