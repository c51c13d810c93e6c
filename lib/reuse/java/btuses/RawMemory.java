package btuses;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;

/** Reads one field of any class, without opening its module to the tests and without initialising it. */
final class RawMemory {
    private static final Map<String, Method> METHODS = new HashMap<>();
    private static Object unsafe;

    private final Field field;
    private Method getter;
    private Object base;
    private Object offset;

    RawMemory(Field field) throws ReflectiveOperationException {
        this.field = field;
        Class<?> type = Class.forName("sun.misc.Unsafe");
        if (unsafe == null) {
            Field instance = type.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            unsafe = instance.get(null);
        }
        boolean isStatic = Modifier.isStatic(field.getModifiers());
        try {
            offset = method(type, isStatic ? "staticFieldOffset" : "objectFieldOffset", Field.class).invoke(unsafe, field);
        } catch (ReflectiveOperationException recordOrLambda) {
            field.setAccessible(true);
            return;
        }
        base = isStatic ? method(type, "staticFieldBase", Field.class).invoke(unsafe, field) : null;
        String name = field.getType().isPrimitive() ? field.getType().getName() : "object";
        getter = method(type, "get" + Character.toUpperCase(name.charAt(0)) + name.substring(1), Object.class, long.class);
    }

    /** A primitive value comes in its box. The owner of a static field is null. */
    Object read(Object owner) throws ReflectiveOperationException {
        return getter == null ? field.get(owner) : getter.invoke(unsafe, owner == null ? base : owner, offset);
    }

    /** Each method is looked up once, so that the JVM makes its calls quick. */
    private static Method method(Class<?> type, String name, Class<?>... parameters) throws NoSuchMethodException {
        if (!METHODS.containsKey(name)) {
            METHODS.put(name, type.getMethod(name, parameters));
        }
        return METHODS.get(name);
    }
}
