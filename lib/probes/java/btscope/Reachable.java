package btscope;

import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;

/**
 * The {@link Fact facts} that each piece of the project leads to.
 *
 * <p>Only the calls are taken from today's code. A method that runs is taken to use every static field that its
 * top-level class declares or names, and an object that is made is taken to get every call that it can take.
 */
final class Reachable {
    private static final Pattern EMPTY_ARRAY = Pattern.compile("\\{\\}|new [\\w.<>?]+(\\[0\\](\\[\\])*|(\\[\\])+\\{\\})");
    private static final Pattern FROZEN = Pattern.compile(
            "(java\\.util\\.)?((List|Set|Map)\\.(of|ofEntries|copyOf)|Collections\\.(empty|singleton)\\w*)\\(.*", Pattern.DOTALL);

    private final Calls calls;
    private final Map<Fact, Set<Fact>> edges = new HashMap<>();
    private final Map<Fact, Set<Fact>> closures = new HashMap<>();
    /** The classes whose source has been read. */
    private final Set<String> classes = new HashSet<>();
    /** By top-level class that is not a test, the static fields that it declares or names. */
    private final Map<String, Set<Fact>> statics = new HashMap<>();
    /** The final static fields whose initialisers show that their objects cannot change. */
    private final Set<Fact> frozen = new HashSet<>();

    Reachable(Calls calls) {
        this.calls = calls;
    }

    /** Reads the members of a class, apart from its classes. */
    void read(Trees trees, TestClasses tests, TreePath path, TypeElement type) {
        String name = calls.name(type);
        Set<Fact> named = new LinkedHashSet<>();
        for (Tree member : ((ClassTree) path.getLeaf()).getMembers()) {
            TreePath inner = new TreePath(path, member);
            Element element = trees.getElement(inner);
            Set<Fact> facts = member instanceof ClassTree ? Set.of() : new Mentions(trees, calls, tests, type).of(inner).facts();
            named.addAll(facts);
            if (member instanceof MethodTree && element instanceof ExecutableElement method) {
                readMethod(tests, method, facts);
            } else if (member instanceof BlockTree block) {
                link(block.isStatic() ? Fact.initialiser(name) : Fact.fields(name), facts);
            } else if (member instanceof VariableTree field && element instanceof VariableElement variable) {
                link(variable.getModifiers().contains(Modifier.STATIC) ? Fact.initialiser(name) : Fact.fields(name), facts);
                link(Fact.lifecycle(name), TestClasses.marksOf(variable));
                named.addAll(readField(field, variable));
            }
        }
        if (type.getSuperclass() instanceof DeclaredType parent && !Outside.isOfJdk(parent.asElement().toString())) {
            link(Fact.initialiser(name), List.of(Fact.initialiser(calls.name((TypeElement) parent.asElement()))));
        }
        calls.lineage(type).supertypes().stream().sorted().forEach(parent -> link(Fact.instance(name), List.of(Fact.instance(parent))));
        link(Fact.initialiser(name), List.of(new Fact(Fact.Kind.CLASS, name)));
        link(Fact.lifecycle(name), TestClasses.marksOf(type));
        link(Fact.lifecycle(name), tests.sharesInstance(type) ? List.of(Fact.SHARED_INSTANCE) : List.of());
        if (tests.isTest(type)) {
            readSurroundings(tests, type);
        } else if (tests.surrounding(type).isEmpty()) {
            named.removeIf(fact -> fact.kind() != Fact.Kind.STATIC);
            statics.computeIfAbsent(Calls.topLevel(name), key -> new LinkedHashSet<>()).addAll(named);
        }
        classes.add(name);
    }

    private void readMethod(TestClasses tests, ExecutableElement method, Set<Fact> facts) {
        TypeElement type = (TypeElement) method.getEnclosingElement();
        String name = calls.name(type);
        Fact code = Fact.code(calls.key(method));
        link(code, facts);
        if (method.getModifiers().contains(Modifier.NATIVE)) {
            link(code, List.of(Fact.outside("the native method " + method.getSimpleName())));
        }
        if (method.getKind() == ElementKind.CONSTRUCTOR) {
            link(code, List.of(Fact.fields(name)));
        } else if (!method.getModifiers().contains(Modifier.STATIC)) {
            link(Fact.instance(name), List.of(code));
        }
        if (tests.isTest(type)) {
            // No code of the project makes the test's object, so nothing else leads to these.
            calls.overridden(method).forEach(other -> link(Fact.code(other), List.of(code)));
        }
        if (TestClasses.isLifecycle(method)) {
            link(Fact.lifecycle(name), List.of(code));
            link(Fact.lifecycle(name), TestClasses.parametersOf(method));
        }
        if (Annotations.direct(method, "org.junit.Rule") != null) {
            link(Fact.lifecycle(name), TestClasses.marksOf(method));
        }
    }

    /** Gives the field's fact, if it is static state. */
    private List<Fact> readField(VariableTree tree, VariableElement field) {
        TypeElement type = (TypeElement) field.getEnclosingElement();
        boolean isFinal = field.getModifiers().contains(Modifier.FINAL);
        if (!Outside.isStatic(field) || isFinal && Outside.isValue(field.asType())) {
            return List.of();
        }
        Fact fact = new Fact(Fact.Kind.STATIC, calls.name(type) + "." + field.getSimpleName());
        String value = String.valueOf(tree.getInitializer());
        boolean holdsValues = field.asType() instanceof DeclaredType declared && !declared.getTypeArguments().isEmpty()
                && declared.getTypeArguments().stream().allMatch(Outside::isValue);
        if (isFinal && (EMPTY_ARRAY.matcher(value).matches() || holdsValues && FROZEN.matcher(value).matches())) {
            frozen.add(fact);
        }
        return List.of(fact);
    }

    /** A test also runs in each subclass, with the set-up of that class and of the classes around it. */
    private void readSurroundings(TestClasses tests, TypeElement type) {
        Set<Fact> around = new LinkedHashSet<>();
        for (TypeElement other : tests.surrounding(type)) {
            String name = calls.name(other);
            if (!Outside.isOfJdk(name) && !name.startsWith("junit.framework.")) {
                around.addAll(List.of(Fact.lifecycle(name), new Fact(Fact.Kind.BASE, name)));
            }
        }
        calls.lineage(type).supertypes().forEach(parent -> link(Fact.around(parent), around));
    }

    private void link(Fact from, Collection<Fact> to) {
        edges.computeIfAbsent(from, key -> new LinkedHashSet<>()).addAll(to);
    }

    /** All that follows from the facts, nearest first. Ask only once the whole project has been read. */
    Set<Fact> from(Collection<Fact> facts) {
        Set<Fact> found = new LinkedHashSet<>();
        facts.forEach(fact -> found.addAll(closures.computeIfAbsent(fact, this::close)));
        return found;
    }

    private Set<Fact> close(Fact start) {
        Set<Fact> found = new LinkedHashSet<>();
        Set<Fact> seen = new HashSet<>(Set.of(start));
        boolean hasState = false;
        for (Deque<Fact> open = new ArrayDeque<>(seen); !open.isEmpty(); ) {
            Fact next = open.remove();
            Collection<Fact> further = switch (next.kind()) {
                case CODE -> edges.getOrDefault(next, Set.of());
                case CLASS -> classes.contains(next.name()) ? statics.getOrDefault(Calls.topLevel(next.name()), Set.of())
                        : Set.of(Fact.outside(next.name()));
                case BASE -> classes.contains(next.name()) ? Set.of() : Set.of(new Fact(Fact.Kind.WRAPPER, next.name()));
                case STATIC, OUTSIDE -> {
                    // One example of lasting state is enough.
                    if (!hasState && !frozen.contains(next)) {
                        hasState = found.add(next);
                    }
                    yield Set.of();
                }
                default -> {
                    found.add(next);
                    yield Set.of();
                }
            };
            further.stream().filter(seen::add).forEach(open::add);
        }
        return found;
    }
}
