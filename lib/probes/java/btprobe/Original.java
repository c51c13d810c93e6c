package btprobe;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;

/**
 * The class on the boot class path that another was copied from. Runners such as PowerMock's load
 * all classes again, ours included, and a copy hands its calls on so that there is only one state.
 */
public final class Original {
    private final Map<String, Method> methods = new HashMap<>();

    private Original(Class<?> type) {
        for (Method method : type.getDeclaredMethods()) {
            method.setAccessible(true);
            methods.put(method.getName() + method.getParameterTypes().length, method);
        }
    }

    /** Null unless the class is such a copy. */
    public static Original of(Class<?> type) {
        try {
            return type.getClassLoader() == null ? null : new Original(Class.forName(type.getName(), true, null));
        } catch (ClassNotFoundException onlyOne) {
            return null;
        }
    }

    /** Calls the static method with this name and this many parameters, and throws what that throws. */
    public Object call(String name, Object... arguments) {
        try {
            return methods.get(name + arguments.length).invoke(null, arguments);
        } catch (InvocationTargetException thrown) {
            throw Original.<RuntimeException>unchecked(thrown.getCause());
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> T unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
