package btscope;

import btjson.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.Name;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** Finds which framework runs a method, and what that framework puts around it. */
final class Frameworks {
    private static final String JUPITER = "org.junit.jupiter.api.";
    private static final String TIMEOUT = JUPITER + "Timeout";
    private static final String EXTENSION = JUPITER + "extension.";
    /** How much extensions can see of a test, by level. */
    static final List<String> LEVELS = Arrays.asList("none", "observing", "intercepting");
    private static final List<String> INTERCEPTORS = Arrays.asList(
            EXTENSION + "InvocationInterceptor", EXTENSION + "TestExecutionExceptionHandler", EXTENSION + "TestWatcher");

    private final Elements elements;
    private final Types types;
    /** The answers about a class are kept, or its tests would cost time by the square of their number. */
    private final Map<TypeElement, Set<TypeElement>> hierarchies = new HashMap<>();
    private final Map<TypeElement, Map<Name, List<ExecutableElement>>> namesakes = new HashMap<>();
    private final Map<List<Object>, List<Json>> lifecycles = new HashMap<>();

    Frameworks(Elements elements, Types types) {
        this.elements = elements;
        this.types = types;
    }

    void describe(ExecutableElement method, Json scope) {
        TypeElement owner = (TypeElement) method.getEnclosingElement();
        String runner = runner(owner);
        String framework = frameworkOf(method, runner);
        scope.with("runner", runner).with("framework", framework);
        if (framework.equals("junit3")) {
            scope.with("set_up", overriding(owner, "setUp")).with("tear_down", overriding(owner, "tearDown"));
        } else {
            scope.with("set_up", lifecycle(owner, framework, "set_up"))
                .with("tear_down", lifecycle(owner, framework, "tear_down"))
                .with("timed", framework.equals("jupiter") && (has(method, TIMEOUT) || isTimed(owner)));
        }
    }

    private String frameworkOf(ExecutableElement method, String runner) {
        String marked = described("frameworks").stream().filter(framework -> isTest(method, framework)).findFirst().orElse("other");
        if (!marked.equals("junit4") && !marked.equals("other")) {
            return marked;
        }
        // JUnit 4 leaves a class to its runner, and a TestCase to JUnit 3, whatever annotations its methods have.
        boolean isTestCase = isA((TypeElement) method.getEnclosingElement(), "junit.framework.TestCase");
        return runner != null ? "junit4" : isTestCase ? "junit3" : marked;
    }

    /** A list from {@code lib/frameworks}, which bt hands to the compiler's JVM as a property. */
    private static List<String> described(String key) {
        String list = System.getProperty("bt." + key, "");
        return list.isEmpty() ? List.of() : List.of(list.split(","));
    }

    private static boolean isComposed(String framework) {
        return Boolean.getBoolean("bt." + framework + ".composed");
    }

    /** Whether a method has one of a framework's annotations of a kind: "tests", "set_up" or "tear_down". */
    private static boolean isMarked(ExecutableElement method, String framework, String kind) {
        return described(framework + "." + kind).stream()
            .anyMatch(mark -> isComposed(framework) ? has(method, mark) : Annotations.direct(method, mark) != null);
    }

    private static boolean has(Element element, String annotation) {
        return Annotations.composed(element).stream().anyMatch(mark -> Annotations.name(mark).equals(annotation));
    }

    /** A type and all its supertypes, each before those it extends. */
    Set<TypeElement> hierarchy(TypeElement type) {
        if (hierarchies.containsKey(type)) {
            return hierarchies.get(type);
        }
        Set<TypeElement> found = new LinkedHashSet<>();
        found.add(type);
        for (TypeMirror parent : types.directSupertypes(type.asType())) {
            if (parent.getKind() == TypeKind.DECLARED) {
                found.addAll(hierarchy((TypeElement) types.asElement(parent)));
            }
        }
        hierarchies.put(type, found);
        return found;
    }

    List<ExecutableElement> overridden(ExecutableElement method) {
        TypeElement owner = (TypeElement) method.getEnclosingElement();
        return namesakes.computeIfAbsent(owner, this::methodsByName).getOrDefault(method.getSimpleName(), List.of()).stream()
                .filter(other -> elements.overrides(method, other, owner))
                .collect(Collectors.toList());
    }

    private Map<Name, List<ExecutableElement>> methodsByName(TypeElement owner) {
        return hierarchy(owner).stream().flatMap(type -> ElementFilter.methodsIn(type.getEnclosedElements()).stream())
                .collect(Collectors.groupingBy(ExecutableElement::getSimpleName));
    }

    private boolean isTimed(Element owner) {
        return owner instanceof TypeElement && (isTimed(owner.getEnclosingElement()) || hierarchy((TypeElement) owner).stream()
            .anyMatch(type -> has(type, TIMEOUT)));
    }

    /** Whether the annotations of any framework make the method a test. */
    boolean isTest(ExecutableElement method) {
        return described("frameworks").stream().anyMatch(framework -> isTest(method, framework));
    }

    /** Whether the method is a test because its class, or one that this extends, has a test's annotation. */
    private boolean isMarkedByClass(ExecutableElement method, String framework) {
        return Boolean.getBoolean("bt." + framework + ".class_wide") && method.getModifiers().contains(Modifier.PUBLIC)
                && hierarchy((TypeElement) method.getEnclosingElement()).stream().anyMatch(
                        type -> described(framework + ".tests").stream().anyMatch(mark -> Annotations.direct(type, mark) != null));
    }

    /** Jupiter alone does not run a method that overrides a test and has no annotation itself. */
    private boolean isTest(ExecutableElement method, String framework) {
        return isMarked(method, framework, "tests") || isMarkedByClass(method, framework)
            || !framework.equals("jupiter") && overridden(method).stream().anyMatch(other -> isMarked(other, framework, "tests"));
    }

    private boolean isA(TypeElement type, String name) {
        return hierarchy(type).stream().anyMatch(parent -> parent.getQualifiedName().contentEquals(name));
    }

    private String runner(TypeElement owner) {
        for (TypeElement type : hierarchy(owner)) {
            AnnotationMirror runWith = Annotations.direct(type, "org.junit.runner.RunWith");
            if (runWith != null) {
                return Annotations.classes(runWith).stream().map(Object::toString).findFirst().orElse("?");
            }
        }
        return null;
    }

    private List<Json> lifecycle(TypeElement owner, String framework, String kind) {
        return lifecycles.computeIfAbsent(List.of(owner, framework, kind), key -> marked(owner, framework, kind));
    }

    private List<Json> marked(TypeElement owner, String framework, String kind) {
        List<Json> found = new ArrayList<>();
        Set<String> names = new HashSet<>();
        boolean isJupiter = framework.equals("jupiter");
        TypeElement level = owner;
        for (TypeElement type : hierarchy(owner)) {
            // javac copies the public methods of a hidden class into its public subclass, where
            // JUnit 4 orders them among the subclass's own.
            if (type.getModifiers().contains(Modifier.PUBLIC)) {
                level = type;
            }
            for (ExecutableElement method : ElementFilter.methodsIn(type.getEnclosedElements())) {
                if (isMarked(method, framework, kind) && (isJupiter || names.add(method.getSimpleName().toString()))) {
                    found.add(describeLifecycle(method, isJupiter ? type : level).with("indirect", isJupiter && !isPlain(method, owner)));
                }
            }
        }
        if (kind.equals("set_up")) {
            Collections.reverse(found);
        }
        return found;
    }

    /** Whether calling a Jupiter lifecycle method by its name is all that Jupiter does with it. */
    private boolean isPlain(ExecutableElement method, TypeElement owner) {
        Element declarer = method.getEnclosingElement();
        Set<Modifier> modifiers = method.getModifiers();
        boolean accessible = declarer.equals(owner)
                || modifiers.contains(Modifier.PUBLIC)
                || modifiers.contains(Modifier.PROTECTED)
                || (!modifiers.contains(Modifier.PRIVATE) && elements.getPackageOf(declarer).equals(elements.getPackageOf(owner)));
        // Whether one method hides another from Jupiter depends on its version.
        long namesakes = methodsOf(owner).filter(other -> other.getSimpleName().equals(method.getSimpleName())).count();
        long marks = method.getAnnotationMirrors().stream().filter(mark -> !Annotations.name(mark).startsWith("java.")).count();
        return accessible && namesakes == 1 && marks == 1 && method.getParameters().isEmpty() && !declarer.getKind().isInterface();
    }

    /** The methods that a class declares or inherits, apart from JUnit 3's own. */
    private Stream<ExecutableElement> methodsOf(TypeElement owner) {
        return hierarchy(owner).stream()
                .filter(type -> !type.getQualifiedName().toString().startsWith("junit.framework."))
                .flatMap(type -> ElementFilter.methodsIn(type.getEnclosedElements()).stream());
    }

    private List<Json> overriding(TypeElement owner, String name) {
        return lifecycles.computeIfAbsent(List.of(owner, name), key -> named(owner, name));
    }

    private List<Json> named(TypeElement owner, String name) {
        boolean runsItsOwnWay = methodsOf(owner).anyMatch(method -> method.getSimpleName().toString().matches("runBare|runTest"));
        return methodsOf(owner)
                .filter(method -> method.getSimpleName().contentEquals(name) && method.getParameters().isEmpty())
                .limit(1)
                .map(method -> describeLifecycle(method, (TypeElement) method.getEnclosingElement()).with("indirect", runsItsOwnWay))
                .collect(Collectors.toList());
    }

    private Json describeLifecycle(ExecutableElement method, TypeElement level) {
        TypeMirror exception = elements.getTypeElement("java.lang.Exception").asType();
        return new Json()
                .with("name", method.getSimpleName())
                .with("class", elements.getBinaryName(level))
                .with("throws_throwable", method.getThrownTypes().stream().anyMatch(t -> !types.isSubtype(t, exception)));
    }

    /** The highest level among the extensions that a class, its supertypes and its outer classes register. */
    int classExtensionLevel(TypeElement owner) {
        int level = 0;
        for (Element outer = owner; outer instanceof TypeElement; outer = outer.getEnclosingElement()) {
            for (TypeElement type : hierarchy((TypeElement) outer)) {
                if (!type.getQualifiedName().toString().startsWith("java.")) {
                    level = Math.max(level, extensionLevel(type));
                    for (Element field : ElementFilter.fieldsIn(type.getEnclosedElements())) {
                        level = Math.max(level, extensionLevel(field));
                    }
                }
            }
        }
        return level;
    }

    int extensionLevel(Element element) {
        int level = 0;
        for (AnnotationMirror annotation : Annotations.composed(element)) {
            String name = Annotations.name(annotation);
            if (name.equals(EXTENSION + "ExtendWith")) {
                for (TypeMirror extension : Annotations.classes(annotation)) {
                    level = Math.max(level, levelOf(extension));
                }
            } else if (name.equals(EXTENSION + "RegisterExtension")) {
                level = Math.max(level, levelOf(element.asType()));
            } else if (name.equals(JUPITER + "io.TempDir") && !annotation.getElementValues().isEmpty()) {
                // Its clean-up mode may depend on the outcome.
                level = Math.max(level, 1);
            }
        }
        return level;
    }

    private int levelOf(TypeMirror extension) {
        if (extension.getKind() != TypeKind.DECLARED) {
            return 2;
        }
        TypeElement type = (TypeElement) ((DeclaredType) extension).asElement();
        // Behind an interface there may be anything.
        return type.getKind().isInterface() || INTERCEPTORS.stream().anyMatch(name -> isA(type, name)) ? 2 : 1;
    }
}
