package btjvm;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;

/** Tells an observer, through those of its static methods that exist, where tests begin and end. */
final class Hook {
    private final Map<String, Method> methods = new HashMap<>();

    Hook(String classNames) throws ClassNotFoundException {
        for (String className : classNames == null ? new String[0] : classNames.split(",")) {
            for (Method method : Class.forName(className).getMethods()) {
                methods.put(method.getName(), method);
            }
        }
    }

    void open() {
        call("open");
    }

    void begin(String methodName) {
        call("begin", methodName);
    }

    void pause() {
        call("pause");
    }

    void resume() {
        call("resume");
    }

    Object end() {
        return call("end");
    }

    Object close() {
        return call("close");
    }

    private Object call(String name, Object... arguments) {
        Method method = methods.get(name);
        try {
            return method == null ? null : method.invoke(null, arguments);
        } catch (ReflectiveOperationException broken) {
            // JUnit would swallow an exception from a listener, and the observation would be lost unseen.
            broken.getCause().printStackTrace(Output.REAL_ERROR);
            Runtime.getRuntime().halt(1);
            return null;
        }
    }
}
