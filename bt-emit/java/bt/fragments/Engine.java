package bt.fragments;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Reaches the Jupiter engine by reflection, since a project need not have it on the class path of its compiler.
 * Fields and constructors are found by their types, which differ less between releases than their names and order do.
 */
@SuppressWarnings("all")
final class Engine {
    protected static final String API = "org.junit.platform.engine.";
    protected static final String WAY_OUT = " Refactor the original project with a newer bt, or run each origin as one test with"
            + " -Djunit.jupiter.conditions.deactivate=" + FragmentExtension.class.getName();

    private static final Map<Class<?>, Map<String, List<Method>>> METHODS = new ConcurrentHashMap<>();
    private static final Map<Class<?>, List<Field>> FIELDS = new ConcurrentHashMap<>();

    private Engine() {
    }

    /** The engine's descriptor of what a context is about, or null if it cannot be reached. */
    static Object descriptorOf(Object extensionContext) {
        try {
            return first(type(extensionContext, API + "TestDescriptor"), values(extensionContext));
        } catch (RuntimeException denied) {
            return null;
        }
    }

    /** A class, loaded as that of one of the engine's objects was. */
    static Class<?> type(Object neighbour, String name) {
        try {
            return Class.forName(name, false, neighbour.getClass().getClassLoader());
        } catch (ClassNotFoundException e) {
            throw unknownRelease(name);
        }
    }

    static Object proxy(Object neighbour, InvocationHandler handler, String... interfaces) {
        Class<?>[] types = Arrays.stream(interfaces).map(name -> type(neighbour, API + name)).toArray(Class<?>[]::new);
        return Proxy.newProxyInstance(neighbour.getClass().getClassLoader(), types, handler);
    }

    /** Calls a public method, and throws what it throws. For a static one, the target is its class. */
    static Object call(Object target, String name, Object... arguments) {
        Method method = method(target, name, arguments);
        if (method == null) {
            throw unknownRelease(target + "." + name);
        }
        return FragmentChain.invoke(method, target, arguments);
    }

    /** Gives null if this release has no such method. No failure may depend on such a call. */
    static Object callIfPresent(Object target, String name, Object... arguments) {
        Method method = method(target, name, arguments);
        return method == null ? null : FragmentChain.invoke(method, target, arguments);
    }

    static boolean has(Object target, String name) {
        return methods(target).containsKey(name);
    }

    /** Calls a public constructor with the first candidate that fits each of its parameters. */
    static Object construct(Class<?> type, List<Object> candidates) {
        for (Constructor<?> constructor : type.getConstructors()) {
            Object[] arguments = Arrays.stream(constructor.getParameterTypes()).map(wanted -> first(wanted, candidates)).toArray();
            if (!Arrays.asList(arguments).contains(null)) {
                try {
                    return constructor.newInstance(arguments);
                } catch (ReflectiveOperationException e) {
                    throw new IllegalStateException(e);
                }
            }
        }
        throw unknownRelease("the constructor of " + type.getName());
    }

    /** A copy of an execution context, in which all that is said to the listener goes to another. */
    static Object withListener(Object context, Object listener) {
        Class<?> stateType = type(context, context.getClass().getName() + "$State");
        Object state = first(stateType, values(context));
        List<Object> candidates = values(state);
        candidates.add(0, listener);
        Object copy = construct(context.getClass(), candidates);
        Object copiedState = first(stateType, values(copy));
        try {
            for (Field field : fields(state)) {
                if (!Modifier.isFinal(field.getModifiers())) {
                    field.set(copiedState, field.get(state));
                }
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        return copy;
    }

    /** What an object's fields hold. */
    static List<Object> values(Object owner) {
        List<Object> values = new ArrayList<>();
        try {
            for (Field field : fields(owner)) {
                values.add(field.get(owner));
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        return values;
    }

    private static List<Field> fields(Object owner) {
        return FIELDS.computeIfAbsent(owner.getClass(), Engine::findFields);
    }

    private static List<Field> findFields(Class<?> owner) {
        List<Field> fields = new ArrayList<>();
        for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    field.setAccessible(true);
                    fields.add(field);
                }
            }
        }
        return fields;
    }

    private static Object first(Class<?> type, List<Object> candidates) {
        return candidates.stream().filter(type::isInstance).findFirst().orElse(null);
    }

    private static Map<String, List<Method>> methods(Object target) {
        return METHODS.computeIfAbsent(target instanceof Class ? (Class<?>) target : target.getClass(),
                type -> Arrays.stream(type.getMethods()).collect(Collectors.groupingBy(Method::getName)));
    }

    private static Method method(Object target, String name, Object[] arguments) {
        for (Method method : methods(target).getOrDefault(name, Collections.emptyList())) {
            Class<?>[] types = method.getParameterTypes();
            boolean fits = types.length == arguments.length;
            for (int index = 0; fits && index < types.length; index++) {
                fits = arguments[index] == null || types[index].isInstance(arguments[index]);
            }
            if (fits) {
                return method;
            }
        }
        return null;
    }

    private static IllegalStateException unknownRelease(String missing) {
        return new IllegalStateException("This release of Jupiter lacks " + missing + ", which running fragments needs." + WAY_OUT);
    }
}
