package btscope;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/** Tells the test classes of one compilation from other code, and finds what they put around their tests. */
final class TestClasses {
    private static final Pattern LIFECYCLE = Pattern.compile("org\\.junit\\.(jupiter\\.api\\.)?(Before|After)(Each)?"
            + "|org\\.testng\\.annotations\\.(Before|After)Method");
    /** The runners, rules and extensions that treat each test by itself, whatever its name and its length. */
    private static final Pattern INDIFFERENT = Pattern.compile(
            "org\\.junit\\.(experimental\\.)?runners\\.(JUnit4|BlockJUnit4ClassRunner|Parameterized|Enclosed|Suite)"
            + "|org\\.junit\\.rules\\.(TemporaryFolder|ExpectedException|ErrorCollector|TestName)"
            + "|org\\.junit\\.jupiter\\..*|org\\.mockito\\..*");

    private final Frameworks frameworks;
    private final Map<Element, Boolean> tests = new HashMap<>();
    private final Map<TypeElement, Boolean> sharedInstances = new HashMap<>();
    private final Map<TypeElement, Set<TypeElement>> surroundings = new HashMap<>();

    TestClasses(Frameworks frameworks) {
        this.frameworks = frameworks;
    }

    boolean isTest(Element element) {
        if (!(element instanceof TypeElement type) || Outside.isOfJdk(type.toString())) {
            return false;
        }
        if (!tests.containsKey(type)) {
            tests.put(type, frameworks.hierarchy(type).stream().anyMatch(TestClasses::usesJunit) || sharesInstance(type)
                    || ElementFilter.typesIn(type.getEnclosedElements()).stream().anyMatch(this::isTest));
        }
        return tests.get(type);
    }

    /** Whether one instance serves all tests of the class, as it does under TestNG. */
    boolean sharesInstance(TypeElement type) {
        return sharedInstances.computeIfAbsent(type, key -> frameworks.hierarchy(type).stream().anyMatch(TestNg::isUsedBy));
    }

    private static boolean usesJunit(TypeElement type) {
        return type.toString().equals("junit.framework.TestCase") || ElementFilter.methodsIn(type.getEnclosedElements()).stream()
                .flatMap(method -> Annotations.composed(method).stream())
                .anyMatch(mark -> Annotations.name(mark).startsWith("org.junit."));
    }

    /** The test classes in which a class stands, itself included, and all that they extend. */
    Set<TypeElement> surrounding(TypeElement type) {
        return surroundings.computeIfAbsent(type, key -> {
            Set<TypeElement> found = new LinkedHashSet<>();
            for (Element outer = type; outer != null; outer = outer.getEnclosingElement()) {
                if (isTest(outer)) {
                    found.addAll(frameworks.hierarchy((TypeElement) outer));
                }
            }
            return found;
        });
    }

    /** Whether the framework runs the method before or after each test. */
    static boolean isLifecycle(ExecutableElement method) {
        return method.getKind() == ElementKind.CONSTRUCTOR
                || method.getSimpleName().toString().matches("setUp|tearDown|runBare|runTest|run")
                || Annotations.composed(method).stream().anyMatch(mark -> LIFECYCLE.matcher(Annotations.name(mark)).matches());
    }

    /** What the annotations of a class, a member or a parameter put around the tests. */
    static Set<Fact> marksOf(Element element) {
        Set<Fact> facts = new LinkedHashSet<>();
        for (AnnotationMirror mark : Annotations.composed(element)) {
            String name = Annotations.name(mark);
            if (name.matches("org\\.junit\\..*\\.(RunWith|ExtendWith)")) {
                Annotations.classes(mark).forEach(type -> wrapper(type.toString(), facts));
            } else if (name.matches("org\\.junit\\.(Rule|.*\\.RegisterExtension)")) {
                wrapper((element instanceof ExecutableElement method ? method.getReturnType() : element.asType()).toString(), facts);
            } else if (name.equals("org.junit.jupiter.api.Timeout") || name.equals("org.junit.Test")
                    && mark.getElementValues().keySet().stream().anyMatch(key -> key.getSimpleName().contentEquals("timeout"))) {
                facts.add(new Fact(Fact.Kind.WRAPPER, "a time limit"));
            } else if (name.equals("org.junit.jupiter.api.TestInstance") && mark.toString().contains("PER_CLASS")) {
                facts.add(Fact.SHARED_INSTANCE);
            } else if (element.getKind() == ElementKind.FIELD && !element.getModifiers().contains(Modifier.STATIC)
                    && !name.startsWith("java.") && !Outside.isValue(element.asType())) {
                facts.add(Fact.outside("the injected field " + element));
            }
        }
        return facts;
    }

    private static void wrapper(String type, Set<Fact> facts) {
        if (!INDIFFERENT.matcher(type).matches() || type.startsWith("org.junit.jupiter.api.extension.")) {
            facts.add(new Fact(Fact.Kind.WRAPPER, type));
        }
    }

    /** What a method gets from the framework. Such objects may come from anywhere. */
    static Set<Fact> parametersOf(ExecutableElement method) {
        Set<Fact> facts = new LinkedHashSet<>();
        for (Element parameter : method.getParameters()) {
            facts.addAll(marksOf(parameter));
            if (TestNg.tellsName(parameter)) {
                facts.add(Fact.TEST_NAME);
            }
            if (!Outside.isValue(parameter.asType()) && !parameter.asType().toString().endsWith(".TestInfo")) {
                facts.add(Fact.outside("the parameter " + parameter));
            }
        }
        return facts;
    }
}
