package btscope;

import btjson.Json;
import btscope.Frame.Term;
import btscope.Frame.Trait;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;

/**
 * Finds what each top-level statement of a test may read and write, while javac compiles the main code and the tests.
 *
 * <p>Each method becomes {@link Terms}, which run on a {@link Frame} to give its {@link Summary}. A call to code
 * outside the project is judged by the {@link Library}. All that describes today's code. What the statements could
 * share once that code is faulty is found by {@link Sharing}, from their {@link Mentions}.
 */
public final class Effects extends Watcher {
    final Program program = new Program();
    final Calls calls = new Calls();

    /** If not, it only fills the {@link #program}. */
    private final boolean findsTests;
    private final Reachable reachable = new Reachable(calls);
    private final TestNg testNg = new TestNg(calls);
    private final Map<String, Test> tests = new LinkedHashMap<>();

    private record Statement(Term code, boolean returns, boolean resets, Sharing.Statement named) {
    }

    private record Test(String key, String file, long line, String name, List<String> overridden, Term entry,
            List<Statement> statements, Program.Lineage owner, Set<Fact> marks, TestNg.Test underTestNg) {
        /** The line is that of the body's opening brace. */
        Json place() {
            return new Json().with("file", file).with("line", line).with("name", name);
        }
    }

    /** Starts with no methods. */
    public Effects() {
        this(true);
    }

    Effects(boolean findsTests) {
        this.findsTests = findsTests;
    }

    @Override
    protected void read(JavacTask task, TreePath type) {
        calls.use(task.getElements(), task.getTypes());
        new MethodScanner(task).scan(type, null);
    }

    /** One line for each method that may be a test. */
    @Override
    protected List<Json> report() {
        Map<String, List<Json>> overriders = new HashMap<>();
        tests.values().forEach(test -> test.overridden.forEach(
                other -> overriders.computeIfAbsent(other, key -> new ArrayList<>()).add(test.place())));
        List<Json> lines = new ArrayList<>();
        for (Test test : tests.values()) {
            if (test.underTestNg != null) {
                test.marks.addAll(testNg.listeners());
            }
            Sharing sharing = new Sharing(reachable, test.owner.name(), test.marks,
                    test.statements.stream().map(Statement::named).toList());
            lines.add(new Json().with("place", test.place())
                    .with("tie", test.underTestNg == null ? null : testNg.tie(test.underTestNg))
                    .with("obstacle", sharing.obstacle)
                    .with("depends_on_name", sharing.dependsOnName)
                    .with("groups", IntStream.range(0, test.statements.size()).mapToObj(sharing::group).toList())
                    .with("called", calls.called.contains(test.key))
                    .with("overrides", !test.overridden.isEmpty())
                    .with("overriders", overriders.getOrDefault(test.key, List.of()))
                    .with("statements", describe(test)));
        }
        return lines;
    }

    private List<Json> describe(Test test) {
        try {
            return describe(test, new Frame(program, true, false));
        } catch (Heap.Tangled costly) {
            return describe(test, new Frame(program, true, true));
        }
    }

    private static List<Json> describe(Test test, Frame frame) {
        frame.run(test.entry);
        Map<Place, Integer> numbers = new HashMap<>();
        Map<String, Integer> classes = new HashMap<>();
        List<Json> described = new ArrayList<>();
        for (Statement statement : test.statements) {
            frame.runStatement(statement.code);
            boolean lasts = frame.writes.stream()
                    .anyMatch(place -> place.root != Place.CONSOLE && (place.isExternal() || numbers.containsKey(place.root)));
            // The test's own class is initialised before any of its statements.
            frame.initialised.removeAll(test.owner.supertypes());
            described.add(new Json()
                    .with("initialises", frame.initialised.stream().sorted()
                            .map(name -> classes.computeIfAbsent(name, key -> classes.size())).toList())
                    .with("reads", number(frame.reads, numbers, place -> true))
                    .with("writes", number(frame.writes, numbers, place -> true))
                    .with("objects", number(frame.reads, numbers, place -> place.kind != Place.Kind.VARIABLE))
                    .with("statics", number(frame.writes, numbers, place -> place.kind == Place.Kind.STATIC))
                    .with("prints", frame.writes.contains(Place.CONSOLE))
                    .with("logs", frame.traits.contains(Trait.LOGS))
                    .with("waits", frame.traits.contains(Trait.WAITS))
                    .with("configures", frame.writes.contains(Place.SETTINGS))
                    .with("lasts", lasts)
                    .with("resets", statement.resets)
                    .with("concludes", frame.traits.contains(Trait.CONCLUDES))
                    .with("checks", frame.traits.contains(Trait.CHECKS))
                    .with("guards", statement.returns || frame.traits.contains(Trait.GUARDS))
                    .with("unsure", frame.traits.contains(Trait.UNSURE) || frame.traits.contains(Trait.CALLS_BACK))
                    .with("verifies", frame.traits.contains(Trait.VERIFIES)));
        }
        return described;
    }

    private static Set<Integer> number(Set<Place> places, Map<Place, Integer> numbers, Predicate<Place> wanted) {
        Set<Integer> found = new TreeSet<>();
        places.stream().filter(wanted).filter(place -> place.root != Place.CONSOLE)
                .forEach(place -> found.add(numbers.computeIfAbsent(place.root, key -> numbers.size())));
        return found;
    }

    private final class MethodScanner extends TreePathScanner<Void, Void> {
        private final Trees trees;
        private final TestClasses testClasses = new TestClasses(calls.frameworks());

        MethodScanner(JavacTask task) {
            trees = Trees.instance(task);
        }

        @Override
        public Void visitClass(ClassTree tree, Void unused) {
            if (trees.getElement(getCurrentPath()) instanceof TypeElement type) {
                try {
                    if (findsTests) {
                        reachable.read(trees, testClasses, getCurrentPath(), type);
                        testNg.read(type, testClasses.isTest(type));
                    }
                    readInitialisers(tree, type);
                } catch (RuntimeException unexpected) {
                    // As for a method, below. The class then counts as a library's, with no initialiser.
                    return super.visitClass(tree, null);
                }
            }
            return super.visitClass(tree, null);
        }

        private void readInitialisers(ClassTree tree, TypeElement type) {
            Terms terms = new Terms(trees, program, calls, type, List.of());
            List<Term> parts = new ArrayList<>();
            for (Tree member : tree.getMembers()) {
                TreePath path = new TreePath(getCurrentPath(), member);
                if (member instanceof BlockTree block && block.isStatic()) {
                    parts.add(terms.statement(path));
                } else if (member instanceof VariableTree field && field.getInitializer() != null
                        && trees.getElement(path).getModifiers().contains(Modifier.STATIC)) {
                    parts.add(terms.statement(new TreePath(path, field.getInitializer())));
                }
            }
            if (!parts.isEmpty()) {
                program.define(Calls.initialiser(calls.name(type)), calls.lineage(type), List.of(), null, Terms.all(parts));
            }
        }

        @Override
        public Void visitMethod(MethodTree tree, Void unused) {
            if (tree.getBody() != null && trees.getElement(getCurrentPath()) instanceof ExecutableElement method) {
                try {
                    read(tree, method);
                } catch (RuntimeException unexpected) {
                    // An annotation processor may leave trees without types. A test that is left out repeats everything.
                    return null;
                }
            }
            return super.visitMethod(tree, null);
        }

        private void read(MethodTree tree, ExecutableElement method) {
            CompilationUnitTree unit = getCurrentPath().getCompilationUnit();
            TreePath body = new TreePath(getCurrentPath(), tree.getBody());
            TypeElement owner = (TypeElement) method.getEnclosingElement();
            Terms terms = new Terms(trees, program, calls, owner, method.getParameters());
            List<String> overridden = calls.overridden(method);
            boolean mayBeTest = findsTests && mayBeTest(method, overridden);
            Mentions mentions = new Mentions(trees, calls, testClasses, owner);
            List<Statement> statements = new ArrayList<>();
            long previous = -2;
            for (StatementTree statement : tree.getBody().getStatements()) {
                TreePath path = new TreePath(body, statement);
                Term code = terms.statement(path);
                Mentions.Found named = mayBeTest ? mentions.of(path) : new Mentions.Found();
                long start = trees.getSourcePositions().getStartPosition(unit, statement);
                if (start == previous) {
                    // To javac, "int a, b;" is two statements.
                    Statement first = statements.remove(statements.size() - 1);
                    code = Terms.all(List.of(first.code, code));
                    named = first.named.mentions().and(named);
                }
                if (statement.getKind() != Tree.Kind.EMPTY_STATEMENT) {
                    statements.add(new Statement(code, terms.returns, terms.resets,
                            new Sharing.Statement(unit.getLineMap().getLineNumber(start), named)));
                    previous = start;
                }
            }
            String key = calls.key(method);
            List<Term> whole = new ArrayList<>(List.of(terms.entry));
            statements.forEach(statement -> whole.add(statement.code));
            program.define(key, calls.lineage(owner), overridden, Setters.fieldSetBy(tree), Terms.all(whole));
            if (mayBeTest) {
                String file = unit.getSourceFile().getName();
                long line = unit.getLineMap().getLineNumber(trees.getSourcePositions().getStartPosition(unit, tree.getBody()));
                String name = method.getSimpleName().toString();
                Set<Fact> marks = TestClasses.marksOf(method);
                marks.addAll(TestClasses.parametersOf(method));
                TestNg.Test underTestNg = testNg.describe(method);
                marks.addAll(underTestNg == null ? Set.of() : testNg.factsOf(method));
                tests.put(file + key,
                        new Test(key, file, line, name, overridden, terms.entry, statements, calls.lineage(owner), marks, underTestNg));
            }
        }

        private boolean mayBeTest(ExecutableElement method, List<String> overridden) {
            return method.getReturnType().getKind() == TypeKind.VOID && !method.getModifiers().contains(Modifier.STATIC)
                    && (method.getSimpleName().toString().startsWith("test") || !method.getAnnotationMirrors().isEmpty()
                            || !overridden.isEmpty() || calls.frameworks().isTest(method));
        }
    }
}
