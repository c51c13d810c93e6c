package bt.maven;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.TreeMap;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.descriptor.Parameter;

/** Reaches into plugins' objects by name, which works across all their versions. */
final class Fields {
    private Fields() {}

    /** The plugin's own object. Maven 4 wraps those that are written for its new API. */
    static Object mojo(MojoExecutionEvent event) {
        Object wrapped = get(event.getMojo(), "mojoV4");
        return wrapped != null ? wrapped : event.getMojo();
    }

    /** The result of a method, or null if this version of the plugin has no such method, or it fails. */
    static Object call(Object owner, String name, Object... arguments) {
        for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
                    try {
                        method.setAccessible(true);
                        return method.invoke(owner, arguments);
                    } catch (ReflectiveOperationException | RuntimeException failed) {
                        return null;
                    }
                }
            }
        }
        return null;
    }

    /** The parameters of a mojo, as Maven has configured them. */
    static Map<String, Object> parameters(Object mojo, MojoExecution execution) {
        Map<String, Object> values = new TreeMap<>();
        for (Parameter parameter : execution.getMojoDescriptor().getParameters()) {
            values.put(parameter.getName(), get(mojo, parameter.getName()));
        }
        return values;
    }

    /** Null if this version of the plugin has no such field. */
    static Object get(Object owner, String name) {
        Field field = find(owner, name);
        try {
            return field == null ? null : field.get(owner);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    /** False if this version of the plugin has no such field. */
    static boolean set(Object owner, String name, Object value) {
        Field field = find(owner, name);
        try {
            if (field != null) {
                field.set(owner, value);
            }
            return field != null;
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Field find(Object owner, String name) {
        for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    field.setAccessible(true);
                    return field;
                }
            }
        }
        return null;
    }
}
