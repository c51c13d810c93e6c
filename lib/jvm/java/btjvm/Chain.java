package btjvm;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * A split test, as the annotations of its methods describe it.
 *
 * @param origin the method that runs the fragments
 * @param lastName the name under which its last fragment, or that one's last part, is reported
 */
record Chain(Method origin, String lastName) {
    private static final String LABEL = "TestFragment";

    static boolean isOrigin(Method method) {
        return Classes.annotation(method, LABEL + "$Origin") != null;
    }

    /** The chain that a method is a fragment of, or null. A standalone fragment has none. */
    static Chain of(Method fragment) {
        Annotation label = fragment.isBridge() ? null : Classes.annotation(fragment, LABEL);
        if (label == null) {
            return null;
        }
        Method[] siblings = fragment.getDeclaringClass().getDeclaredMethods();
        Object name = element(label, "origin");
        Method origin = alike(siblings, fragment).filter(method -> method.getName().equals(name) && isOrigin(method))
                .findFirst().orElse(null);
        if (origin == null) {
            return null;
        }
        Method last = alike(siblings, fragment)
                .filter(method -> Classes.annotation(method, LABEL) != null && name.equals(element(method, "origin")))
                .max(Comparator.comparing(method -> (Integer) element(method, "order"))).orElseThrow();
        // An entry reads "SITE at 2 5", with a number for each cut.
        int cuts = Stream.of((String[]) element(last, "cuts"))
                .mapToInt(cut -> cut.substring(cut.lastIndexOf(" at ")).split(" ").length - 2).sum();
        return new Chain(origin, last.getName() + (cuts == 0 ? "" : "[part " + (cuts + 1) + "]"));
    }

    /** Whether Jupiter runs the origin several times, as it does a parameterised test. */
    boolean isTemplate() {
        return Classes.isMarked(origin, "org.junit.jupiter.api.TestTemplate");
    }

    /** An origin and its fragments have the same parameters, which tell it from its overloads. */
    private static Stream<Method> alike(Method[] methods, Method fragment) {
        return Stream.of(methods).filter(method -> Arrays.equals(method.getParameterTypes(), fragment.getParameterTypes()));
    }

    private static Object element(Method fragment, String name) {
        return element(Classes.annotation(fragment, LABEL), name);
    }

    private static Object element(Annotation label, String name) {
        try {
            Method element = label.annotationType().getMethod(name);
            element.setAccessible(true);
            return element.invoke(label);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(label + " is not the annotation that bt-emit writes", e);
        }
    }
}
