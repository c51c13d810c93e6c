package btscope;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/** What TestNG puts around a test, and what ties a test to its name or to other tests, over the whole project. */
final class TestNg {
    private static final String ANNOTATIONS = "org.testng.annotations.";
    private static final String TEST = ANNOTATIONS + "Test";
    private static final Pattern OF_TEST_CLASS = Pattern.compile("org\\.testng\\.annotations\\.(Test|Factory|(Before|After)\\w+)");
    /** The listeners that can change which tests run, or how they end. Each serves the whole suite. */
    private static final Pattern INTERFERING = Pattern.compile("org\\.testng\\.I(AnnotationTransformer|Hookable"
            + "|InvokedMethodListener|MethodInterceptor|MethodSelector|DataProviderInterceptor)");
    /** TestNG fills parameters of these types with the running test. */
    private static final Pattern NAMING_TYPES = Pattern.compile("java\\.lang\\.reflect\\.Method|org\\.testng\\.ITest(Result|NGMethod)");

    private final Calls calls;
    private final List<Dependency> dependencies = new ArrayList<>();
    private final Set<Fact> listeners = new LinkedHashSet<>();

    /** One entry of {@code dependsOnMethods} or {@code dependsOnGroups}. */
    private record Dependency(String dependant, Program.Lineage owner, String pattern, boolean isGroup) { }

    /** {@code tie} is a reason to leave the test whole that its own class shows, or null. */
    record Test(String name, Program.Lineage owner, List<String> groups, String tie) { }

    TestNg(Calls calls) {
        this.calls = calls;
    }

    /** Whether the class itself declares tests or configuration. */
    static boolean isUsedBy(TypeElement type) {
        return withMethods(type).flatMap(element -> element.getAnnotationMirrors().stream())
                .anyMatch(mark -> OF_TEST_CLASS.matcher(Annotations.name(mark)).matches());
    }

    private static Stream<Element> withMethods(TypeElement type) {
        return Stream.concat(Stream.of(type), ElementFilter.methodsIn(type.getEnclosedElements()).stream());
    }

    /** Notes the dependencies and the listeners that a class declares. */
    void read(TypeElement type, boolean isTestClass) {
        withMethods(type).forEach(element -> element.getAnnotationMirrors().stream()
                .filter(mark -> Annotations.name(mark).startsWith(ANNOTATIONS)).forEach(mark -> read(type, element, mark)));
        if (!isTestClass) {
            noteListener(type);
        }
    }

    private void read(TypeElement type, Element element, AnnotationMirror mark) {
        String dependant = type.getSimpleName() + (element == type ? "" : "." + element.getSimpleName());
        for (String key : List.of("dependsOnMethods", "dependsOnGroups")) {
            Annotations.values(mark, key, String.class).forEach(
                    pattern -> dependencies.add(new Dependency(dependant, calls.lineage(type), pattern, key.endsWith("Groups"))));
        }
        if (Annotations.name(mark).equals(ANNOTATIONS + "Listeners")) {
            Annotations.classes(mark).forEach(listener -> noteListener(declaration(listener)));
        }
    }

    private static TypeElement declaration(TypeMirror type) {
        return (TypeElement) ((DeclaredType) type).asElement();
    }

    private void noteListener(TypeElement type) {
        if (interferes(type)) {
            listeners.add(new Fact(Fact.Kind.WRAPPER, "the listener " + calls.name(type)));
        }
    }

    private boolean interferes(TypeElement type) {
        return calls.frameworks().hierarchy(type).stream().anyMatch(parent -> INTERFERING.matcher(parent.toString()).matches());
    }

    /** What is around every test. Ask only once the whole project has been read. */
    Set<Fact> listeners() {
        return listeners;
    }

    /** The annotations that make a method a test: its own, and those of its class. */
    private List<AnnotationMirror> marks(ExecutableElement method) {
        Set<TypeElement> classes = calls.frameworks().hierarchy((TypeElement) method.getEnclosingElement());
        return Stream.<Element>concat(Stream.of(method), classes.stream())
                .flatMap(element -> Stream.ofNullable(Annotations.direct(element, TEST))).toList();
    }

    /** Null if the method is not TestNG's. */
    Test describe(ExecutableElement method) {
        List<AnnotationMirror> marks = marks(method);
        if (marks.isEmpty()) {
            return null;
        }
        TypeElement owner = (TypeElement) method.getEnclosingElement();
        boolean hasNamesake = ElementFilter.methodsIn(owner.getEnclosedElements()).stream().anyMatch(
                other -> other != method && other.getSimpleName().equals(method.getSimpleName()) && calls.frameworks().isTest(other));
        String tie = null;
        if (marks.stream().anyMatch(mark -> Annotations.sets(mark, "retryAnalyzer"))) {
            tie = "a retry analyser runs it again as a whole";
        } else if (marks.stream().anyMatch(mark -> Annotations.sets(mark, "successPercentage"))) {
            tie = "its success percentage counts whole runs";
        } else if (marks.stream().anyMatch(mark -> Annotations.sets(mark, "expectedExceptions") && mark != Annotations.direct(method, TEST))) {
            tie = "its class expects an exception of every test, and so of every fragment";
        } else if (hasNamesake) {
            tie = "another test of its class has the same name";
        }
        List<String> groups = marks.stream().flatMap(mark -> Annotations.values(mark, "groups", String.class).stream()).toList();
        return new Test(method.getSimpleName().toString(), calls.lineage(owner), groups, tie);
    }

    /** Why a test must stay whole in every form, or null. Ask only once the whole project has been read. */
    String tie(Test test) {
        return test.tie != null ? test.tie : dependencies.stream().filter(dependency -> isOn(dependency, test)).findFirst()
                .map(it -> it.dependant + " depends on " + (it.isGroup ? "its group " + it.pattern : "it")).orElse(null);
    }

    private static boolean isOn(Dependency dependency, Test test) {
        if (dependency.isGroup) {
            return test.groups.stream().anyMatch(group -> matches(dependency.pattern, group));
        }
        boolean isRelated = dependency.owner.supertypes().contains(test.owner.name())
                || test.owner.supertypes().contains(dependency.owner.name());
        // A pattern may also come to match the fragments, where it does not match their origin.
        return Stream.of("", "_fragment_1", "Fragment1").map(ending -> test.name + ending).anyMatch(
                name -> isRelated && matches(dependency.pattern, name) || dependency.pattern.endsWith("." + name)
                        || matches(dependency.pattern, test.owner.name() + "." + name));
    }

    private static boolean matches(String pattern, String name) {
        try {
            return name.equals(pattern) || name.matches(pattern.replace("$", "\\$"));
        } catch (PatternSyntaxException onlyAName) {
            return false;
        }
    }

    /** What the annotations of a test lead to. Its data provider runs again for each fragment, and so is part of it. */
    Set<Fact> factsOf(ExecutableElement method) {
        Set<Fact> facts = new LinkedHashSet<>();
        TypeElement owner = (TypeElement) method.getEnclosingElement();
        if (interferes(owner)) {
            facts.add(new Fact(Fact.Kind.WRAPPER, "a hook of its class"));
        }
        List<AnnotationMirror> marks = marks(method);
        for (AnnotationMirror mark : marks) {
            if (Annotations.sets(mark, "timeOut") || Annotations.sets(mark, "invocationTimeOut")) {
                facts.add(new Fact(Fact.Kind.WRAPPER, "a time limit"));
            }
            if (Annotations.sets(mark, "threadPoolSize")) {
                facts.add(new Fact(Fact.Kind.WRAPPER, "a pool of threads"));
            }
        }
        TypeElement home = first(marks, "dataProviderClass", TypeMirror.class).map(TestNg::declaration).orElse(owner);
        first(marks, "dataProvider", String.class).ifPresent(name -> facts.addAll(providerFacts(home, name)));
        return facts;
    }

    private static <T> Optional<T> first(List<AnnotationMirror> marks, String key, Class<T> kind) {
        return marks.stream().flatMap(mark -> Annotations.values(mark, key, kind).stream()).findFirst();
    }

    private List<Fact> providerFacts(TypeElement home, String name) {
        List<Fact> facts = new ArrayList<>();
        for (TypeElement type : calls.frameworks().hierarchy(home)) {
            for (ExecutableElement provider : ElementFilter.methodsIn(type.getEnclosedElements())) {
                AnnotationMirror mark = Annotations.direct(provider, ANNOTATIONS + "DataProvider");
                if (mark != null && name.equals(first(List.of(mark), "name", String.class).orElse(provider.getSimpleName().toString()))) {
                    facts.addAll(List.of(Fact.code(calls.key(provider)), new Fact(Fact.Kind.CLASS, calls.name(type))));
                    facts.addAll(TestClasses.parametersOf(provider));
                }
            }
        }
        return facts.isEmpty() ? List.of(Fact.outside("the data provider " + name)) : facts;
    }

    /** Whether TestNG tells a method which test is running, through this parameter. */
    static boolean tellsName(Element parameter) {
        Element method = parameter.getEnclosingElement();
        return method.getKind() == ElementKind.METHOD && NAMING_TYPES.matcher(parameter.asType().toString()).matches()
                && method.getAnnotationMirrors().stream().anyMatch(mark -> Annotations.name(mark).startsWith(ANNOTATIONS));
    }
}
