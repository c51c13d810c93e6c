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
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;

/**
 * Finds what each top-level statement of a test may read and write, while javac compiles the main code and the tests.
 *
 * <p>Each method becomes {@link Terms}, which run on a {@link Frame} to give its {@link Summary}. A call to code
 * outside the project is judged by the {@link Library}.
 */
public final class Effects {
    private final Program program = new Program();
    private final Calls calls = new Calls();
    private final Map<String, Test> tests = new LinkedHashMap<>();

    private record Statement(Term code, boolean returns, boolean resets) {
    }

    private record Test(String key, String file, long line, String name, List<String> overridden, Term entry,
            List<Statement> statements, Program.Lineage owner) {
        /** The line is that of the body's opening brace. */
        Json place() {
            return new Json().with("file", file).with("line", line).with("name", name);
        }
    }

    /** Starts with no methods. */
    public Effects() {
    }

    /** Listens to a compilation that has not started yet. */
    public void watch(JavacTask task) {
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.ANALYZE && event.getTypeElement() != null) {
                    TreePath path = Trees.instance(task).getPath(event.getTypeElement());
                    if (path != null) {
                        calls.use(task.getElements(), task.getTypes());
                        new MethodScanner(task).scan(path, null);
                    }
                }
            }
        });
    }

    /** Writes one line of JSON for each method that may be a test. */
    public void write(Path file) throws IOException {
        Map<String, List<Json>> overriders = new HashMap<>();
        tests.values().forEach(test -> test.overridden.forEach(
                other -> overriders.computeIfAbsent(other, key -> new ArrayList<>()).add(test.place())));
        List<String> lines = new ArrayList<>();
        for (Test test : tests.values()) {
            lines.add(new Json().with("place", test.place())
                    .with("called", calls.called.contains(test.key))
                    .with("overrides", !test.overridden.isEmpty())
                    .with("overriders", overriders.getOrDefault(test.key, List.of()))
                    .with("statements", describe(test)).toString());
        }
        Files.write(file, lines, StandardCharsets.US_ASCII);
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
                    .with("resets", statement.resets)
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

        MethodScanner(JavacTask task) {
            trees = Trees.instance(task);
        }

        @Override
        public Void visitClass(ClassTree tree, Void unused) {
            if (trees.getElement(getCurrentPath()) instanceof TypeElement type) {
                try {
                    readInitialisers(tree, type);
                } catch (RuntimeException unexpected) {
                    // As for a method, below. The class then counts as having no initialiser.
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
            List<Statement> statements = new ArrayList<>();
            long previous = -2;
            for (StatementTree statement : tree.getBody().getStatements()) {
                Term code = terms.statement(new TreePath(body, statement));
                long start = trees.getSourcePositions().getStartPosition(unit, statement);
                if (start == previous) {
                    // To javac, "int a, b;" is two statements.
                    code = Terms.all(List.of(statements.remove(statements.size() - 1).code, code));
                }
                if (statement.getKind() != Tree.Kind.EMPTY_STATEMENT) {
                    statements.add(new Statement(code, terms.returns, terms.resets));
                    previous = start;
                }
            }
            String key = calls.key(method);
            List<String> overridden = calls.overridden(method);
            List<Term> whole = new ArrayList<>(List.of(terms.entry));
            statements.forEach(statement -> whole.add(statement.code));
            program.define(key, calls.lineage(owner), overridden, Setters.fieldSetBy(tree), Terms.all(whole));
            if (mayBeTest(method, overridden)) {
                String file = unit.getSourceFile().getName();
                long line = unit.getLineMap().getLineNumber(trees.getSourcePositions().getStartPosition(unit, tree.getBody()));
                String name = method.getSimpleName().toString();
                tests.put(file + key, new Test(key, file, line, name, overridden, terms.entry, statements, calls.lineage(owner)));
            }
        }

        private boolean mayBeTest(ExecutableElement method, List<String> overridden) {
            return method.getReturnType().getKind() == TypeKind.VOID && !method.getModifiers().contains(Modifier.STATIC)
                    && (method.getSimpleName().toString().startsWith("test") || !method.getAnnotationMirrors().isEmpty()
                            || !overridden.isEmpty());
        }
    }
}
