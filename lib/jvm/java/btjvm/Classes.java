package btjvm;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Questions about test classes. Annotations go by name, since their types may be absent or relocated. */
final class Classes {
    /** Types whose objects never change, and do not stand for something that does, as a path does. */
    private static final List<String> VALUES = Arrays.asList("java.lang.String", "java.lang.Boolean", "java.lang.Integer",
            "java.lang.Long", "java.lang.Double", "java.math.BigDecimal", "java.math.BigInteger", "java.net.URI",
            "java.net.URL", "java.nio.charset.Charset", "java.util.Locale", "java.util.regex.Pattern");

    /** What the annotations of Spring's and Spring Boot's tests are composed of. */
    private static final List<String> CONTEXTS = Arrays.asList("org.springframework.test.context.BootstrapWith",
            "org.springframework.test.context.ContextConfiguration", "org.springframework.test.context.ContextHierarchy");

    private Classes() {}

    static boolean standsAlone(Class<?> type) {
        boolean inner = type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers());
        return !Modifier.isAbstract(type.getModifiers()) && !inner && !type.isAnonymousClass();
    }

    /** The methods of a class and of all its supertypes, its own first. */
    static List<Method> methods(Class<?> type) {
        List<Method> methods = new ArrayList<>();
        if (type != null && type != Object.class) {
            methods.addAll(Arrays.asList(type.getDeclaredMethods()));
            methods.addAll(methods(type.getSuperclass()));
            for (Class<?> implemented : type.getInterfaces()) {
                methods.addAll(methods(implemented));
            }
        }
        return methods;
    }

    /** The annotation whose class has a name that ends so, or null. */
    static Annotation annotation(AnnotatedElement element, String ending) {
        for (Annotation annotation : element.getAnnotations()) {
            if (annotation.annotationType().getName().endsWith(ending)) {
                return annotation;
            }
        }
        return null;
    }

    /** Whether an element has the annotation, or one that is composed of it. */
    static boolean isMarked(AnnotatedElement element, String name) {
        List<Annotation> found = new ArrayList<>(Arrays.asList(element.getAnnotations()));
        Set<Class<?>> opened = new HashSet<>();
        for (int i = 0; i < found.size(); i++) {
            Class<?> type = found.get(i).annotationType();
            if (type.getName().equals(name)) {
                return true;
            } else if (opened.add(type)) {
                found.addAll(Arrays.asList(type.getAnnotations()));
            }
        }
        return false;
    }

    /** Whether the class or any of its methods has the annotation. */
    static boolean isAnnotated(Class<?> type, String annotation) {
        return annotation(type, annotation) != null
                || methods(type).stream().anyMatch(method -> annotation(method, annotation) != null);
    }

    /** The static method by which a JUnit 3 class lists its tests, or null. */
    static Method suiteMethod(Class<?> type) {
        try {
            Method suite = type.getMethod("suite");
            return Modifier.isStatic(suite.getModifiers()) ? suite : null;
        } catch (NoSuchMethodException none) {
            return null;
        }
    }

    /** Whether the declarations suggest that one test of the class can affect the next, without assigning a field. */
    static boolean sharesObjects(Class<?> testClass, List<String> orderingMarks) {
        return lineage(testClass).flatMap(type -> Stream.of(type.getAnnotations()))
                .anyMatch(annotation -> orderingMarks.contains(annotation.annotationType().getSimpleName()))
                || staticFields(testClass).anyMatch(Classes::holdsState);
    }

    /** The names of the static fields that its tests could assign. */
    static List<String> staticVariables(Class<?> testClass) {
        return staticFields(testClass).filter(field -> !Modifier.isFinal(field.getModifiers()))
                .map(Field::getName).collect(Collectors.toList());
    }

    /** The names of the methods that run once, before or after all its tests. */
    static List<String> classLevelMethods(Class<?> testClass, List<String> marks) {
        return methods(testClass).stream()
                .filter(method -> marks.stream().anyMatch(name -> annotation(method, "." + name) != null))
                .map(Method::getName).collect(Collectors.toList());
    }

    /** The class and those that it extends. */
    static Stream<Class<?>> lineage(Class<?> testClass) {
        return testClass == null || testClass == Object.class
                ? Stream.empty() : Stream.concat(Stream.of(testClass), lineage(testClass.getSuperclass()));
    }

    /** Whether the class starts an application context, which the JVM then keeps for later runs. */
    static boolean hasContext(Class<?> testClass) {
        return CONTEXTS.stream().anyMatch(annotation -> isMarked(testClass, annotation));
    }

    private static Stream<Field> staticFields(Class<?> testClass) {
        return lineage(testClass).flatMap(type -> Stream.of(type.getDeclaredFields()))
                .filter(field -> Modifier.isStatic(field.getModifiers()) && !field.isSynthetic());
    }

    /** Whether neither the field nor its value can change. */
    static boolean isConstant(Field field) {
        return Modifier.isFinal(field.getModifiers()) && isValue(field.getType());
    }

    private static boolean isValue(Class<?> type) {
        return type.isPrimitive() || type.isEnum() || VALUES.contains(type.getName());
    }

    private static boolean holdsState(Field field) {
        Class<?> type = field.getType();
        if (!Modifier.isFinal(field.getModifiers())) {
            // An extension may assign an annotated field, which the class's own code does not show.
            return field.getAnnotations().length > 0 || !isValue(type);
        }
        boolean container = Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type)
                || Appendable.class.isAssignableFrom(type) || type.getName().startsWith("java.util.concurrent.");
        return container || type.getClassLoader() == field.getDeclaringClass().getClassLoader() && !type.isEnum();
    }
}
