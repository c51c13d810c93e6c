package btuses;

import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;

/** A hash of all that the static fields of a class lead to. It runs none of the project's code. */
final class StaticState {
    /** A class with more than this counts as written by every test class that uses it. */
    private static final int MOST_VALUES = 50_000;
    /** Values whose own hash says what they are. Their fields also hold caches. */
    private static final String[] VALUES = {"java.lang.Boolean", "java.lang.Byte", "java.lang.Character", "java.lang.Double",
        "java.lang.Float", "java.lang.Integer", "java.lang.Long", "java.lang.Short", "java.math.", "java.io.File",
        "java.net.URI", "java.time.", "java.util.Locale", "sun.nio.cs.", "sun.nio.fs.UnixPath"};
    /** Objects that count by their identity, since their fields lead to the whole JVM. */
    private static final String[] LANDMARKS = {"java.lang.Class", "java.lang.Module", "java.lang.Package", "java.lang.invoke.",
        "java.lang.reflect.", "java.util.regex.Pattern", "java.util.logging.", "ch.qos.logback.",
        "org.apache.commons.logging.", "org.apache.log4j.", "org.apache.logging.", "org.slf4j."};
    /** Fields of the JDK's collections that change when they are read, or filled and emptied again. */
    private static final List<String> BOOKKEEPING = Arrays.asList("keySet", "entrySet", "values", "modCount", "threshold");
    private static final Map<Class<?>, List<RawMemory>> STATIC_FIELDS = new HashMap<>();
    private static final Map<Class<?>, Shape> SHAPES = new HashMap<>();
    private static final Map<String, RawMemory> JDK_FIELDS = new HashMap<>();

    private final Map<Object, Boolean> seen = new IdentityHashMap<>();
    private final Deque<Object> open = new ArrayDeque<>();
    private long hash;
    private int values;

    /** How the objects of a class are hashed. */
    private static final class Shape {
        boolean isValue;
        boolean isLandmark;
        final List<RawMemory> fields = new ArrayList<>();
    }

    private StaticState() {}

    /** Zero while all fields have their default values. Null if the state is too large or cannot be read. */
    static Long of(Class<?> type) {
        try {
            if (!STATIC_FIELDS.containsKey(type)) {
                STATIC_FIELDS.put(type, fields(type, true));
            }
            StaticState state = new StaticState();
            for (RawMemory field : STATIC_FIELDS.get(type)) {
                state.add(field.read(null));
            }
            while (!state.open.isEmpty() && state.values <= MOST_VALUES) {
                state.enter(state.open.poll());
            }
            return state.values <= MOST_VALUES ? state.hash : null;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError | StackOverflowError unreadable) {
            return null;
        }
    }

    /** What tests can set in the JDK. An answer that equals no other stands for settings that cannot be read. */
    static Object ofJdk() {
        try {
            Map<Object, Object> properties = new HashMap<>(System.getProperties());
            // The JDK sets this property and its default zone when it is first asked, so it is not asked here.
            Object usual = properties.remove("user.timezone");
            TimeZone zone = (TimeZone) jdkField(TimeZone.class, "defaultTimeZone").read(null);
            return Arrays.asList(properties, zone == null || zone.getID().equals(usual) ? null : zone, Locale.getDefault(),
                    Locale.getDefault(Locale.Category.DISPLAY), Locale.getDefault(Locale.Category.FORMAT),
                    System.in, System.out, System.err, Thread.currentThread().getContextClassLoader());
        } catch (ReflectiveOperationException | RuntimeException | StackOverflowError unreadable) {
            return new Object();
        }
    }

    private void mix(long value) {
        hash = (hash ^ hash >>> 29) * 0x9E3779B97F4A7C15L + value;
    }

    private void add(Object value) throws ReflectiveOperationException {
        values++;
        if (value == null || Boolean.FALSE.equals(value)) {
            mix(0);
        } else if (value instanceof String) {
            mix(value.hashCode() + 1L);
        } else if (shape(value.getClass()).isValue) {
            mix(value.hashCode());
        } else if (shape(value.getClass()).isLandmark) {
            mix(System.identityHashCode(value));
        } else {
            mix(value.getClass().getName().hashCode());
            if (seen.put(value, true) == null) {
                open.add(value);
            }
        }
    }

    private void enter(Object object) throws ReflectiveOperationException {
        if (object instanceof Object[]) {
            for (Object element : (Object[]) object) {
                add(element);
            }
        } else if (object.getClass().isArray()) {
            values += Array.getLength(object) / 64;
            mix(Arrays.deepHashCode(new Object[] {object}));
        } else if (object instanceof ThreadLocal) {
            addValueOf(object);
        } else if (object instanceof Reference) {
            add(jdkField(Reference.class, "referent").read(object));
        }
        for (RawMemory field : shape(object.getClass()).fields) {
            add(field.read(object));
        }
    }

    /** The value that a thread-local variable has in this thread. Asking it would run its initialiser. */
    private void addValueOf(Object variable) throws ReflectiveOperationException {
        String kind = variable instanceof InheritableThreadLocal ? "inheritableThreadLocals" : "threadLocals";
        Object map = jdkField(Thread.class, kind).read(Thread.currentThread());
        for (Object entry : map == null ? new Object[0] : (Object[]) jdkField(map.getClass(), "table").read(map)) {
            Object value = entry == null ? null : jdkField(entry.getClass(), "value").read(entry);
            if (value != null && ((Reference<?>) entry).get() == variable) {
                add(value);
            }
        }
    }

    private static RawMemory jdkField(Class<?> type, String name) throws ReflectiveOperationException {
        if (!JDK_FIELDS.containsKey(name)) {
            JDK_FIELDS.put(name, new RawMemory(type.getDeclaredField(name)));
        }
        return JDK_FIELDS.get(name);
    }

    private static Shape shape(Class<?> type) throws ReflectiveOperationException {
        Shape shape = SHAPES.get(type);
        if (shape == null) {
            shape = new Shape();
            shape.isValue = startsWithAny(type.getName(), VALUES) && !type.getName().matches("java\\.io\\.File.+|.*coder");
            boolean isLambdaOfJdk = type.isSynthetic() && type.getClassLoader() == null;
            shape.isLandmark = startsWithAny(type.getName(), LANDMARKS) || isLambdaOfJdk || ClassLoader.class.isAssignableFrom(type)
                    || Thread.class.isAssignableFrom(type) || ThreadGroup.class.isAssignableFrom(type);
            for (Class<?> owner = type; owner != null && !shape.isValue && !shape.isLandmark; owner = owner.getSuperclass()) {
                if (owner != Reference.class && owner != SoftReference.class) {
                    shape.fields.addAll(fields(owner, false));
                }
            }
            SHAPES.put(type, shape);
        }
        return shape;
    }

    private static List<RawMemory> fields(Class<?> owner, boolean areStatic) throws ReflectiveOperationException {
        List<RawMemory> fields = new ArrayList<>();
        for (Field field : owner.getDeclaredFields()) {
            int modifiers = field.getModifiers();
            boolean isConstant = areStatic && Modifier.isFinal(modifiers) && (field.getType().isPrimitive() || field.getType() == String.class);
            boolean isBookkeeping = owner == Enum.class ? field.getName().equals("hash")
                    : owner.getClassLoader() == null && BOOKKEEPING.contains(field.getName());
            if (Modifier.isStatic(modifiers) == areStatic && !isConstant && !isBookkeeping) {
                fields.add(new RawMemory(field));
            }
        }
        return fields;
    }

    private static boolean startsWithAny(String name, String[] starts) {
        for (String start : starts) {
            if (name.startsWith(start)) {
                return true;
            }
        }
        return false;
    }
}
