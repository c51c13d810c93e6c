package btjvm;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A split test, as the annotations of its methods describe it. */
final class Chain {
    private static final String LABEL = "TestFragment";

    /** The method that runs the fragments. */
    final Method origin;
    /** The name under which its last fragment, or that one's last part, is reported. */
    final String lastName;

    private Chain(Method origin, String lastName) {
        this.origin = origin;
        this.lastName = lastName;
    }

    static boolean isOrigin(Method method) {
        return Classes.annotation(method, LABEL + "$Origin") != null;
    }

    /** The chain of each fragment that a class declares. A standalone fragment has none. */
    static Map<Method, Chain> declaredIn(Class<?> type) {
        Map<String, Method> origins = new HashMap<>();
        Map<String, List<Method>> fragments = new HashMap<>();
        for (Method method : type.getDeclaredMethods()) {
            // An origin and its fragments have the same parameters, which tell it from its overloads.
            String parameters = Arrays.toString(method.getParameterTypes());
            if (isOrigin(method)) {
                origins.putIfAbsent(method.getName() + parameters, method);
            } else if (!method.isBridge() && Classes.annotation(method, LABEL) != null) {
                String origin = element(method, "origin") + parameters;
                fragments.computeIfAbsent(origin, key -> new ArrayList<>()).add(method);
            }
        }
        Map<Method, Chain> chains = new HashMap<>();
        fragments.keySet().retainAll(origins.keySet());
        fragments.forEach((origin, members) -> {
            Chain chain = of(origins.get(origin), members);
            members.forEach(member -> chains.put(member, chain));
        });
        return chains;
    }

    private static Chain of(Method origin, List<Method> fragments) {
        Method last = Collections.max(fragments, Comparator.comparing(method -> (Integer) element(method, "order")));
        // An entry reads "SITE at 2 5", with a number for each cut.
        int cuts = Stream.of((String[]) element(last, "cuts"))
                .mapToInt(cut -> cut.substring(cut.lastIndexOf(" at ")).split(" ").length - 2).sum();
        return new Chain(origin, last.getName() + (cuts == 0 ? "" : "[part " + (cuts + 1) + "]"));
    }

    /** Whether Jupiter runs the origin several times, as it does a parameterised test. */
    boolean isTemplate() {
        return Classes.isMarked(origin, "org.junit.jupiter.api.TestTemplate");
    }

    /** Whether Jupiter knows the origin as a test and not this fragment of it, as bt once wrote them. */
    boolean hidesFromJupiter(Method fragment) {
        return isJupiterTest(origin) && !isJupiterTest(fragment);
    }

    private static boolean isJupiterTest(Method method) {
        return Stream.of("Test", "TestTemplate", "TestFactory")
                .anyMatch(name -> Classes.isMarked(method, "org.junit.jupiter.api." + name));
    }

    private static Object element(Method fragment, String name) {
        Annotation label = Classes.annotation(fragment, LABEL);
        try {
            Method element = label.annotationType().getMethod(name);
            element.setAccessible(true);
            return element.invoke(label);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(label + " is not the annotation that bt-emit writes", e);
        }
    }
}
