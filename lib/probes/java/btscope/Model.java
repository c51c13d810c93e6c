package btscope;

import btjson.Json;
import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** Describes the main code for the crate bt-model, which documents each field. By itself it gives constants and target types. */
public class Model extends Watcher {
    private final List<Json> described = new ArrayList<>();
    /** What a call may change is known only when all classes have been read. */
    private final List<Runnable> deferred = new ArrayList<>();
    /** Null unless the model is {@link Full}. */
    Effects effects;

    /** Also gives classes, variables, the types of values, and the calls that are harmless. */
    public static final class Full extends Model {
        public Full() {
            effects = new Effects(false);
        }
    }

    @Override
    protected void read(JavacTask task, TreePath type) {
        if (effects != null) {
            effects.read(task, type);
        }
        new Scanner(task, new Unit(task, type.getCompilationUnit())).scan(type, null);
    }

    @Override
    protected List<Json> report() {
        deferred.forEach(Runnable::run);
        return described;
    }

    private final class Scanner extends TreePathScanner<Void, Void> {
        private final JavacTask task;
        private final Unit unit;
        /** For each offset, the printing ASCII characters before it. */
        private final int[] counts;
        private final List<int[]> constants = new ArrayList<>();
        private final List<int[]> harmless = new ArrayList<>();
        private final List<List<Object>> targets = new ArrayList<>();
        private final List<List<Object>> values = new ArrayList<>();
        private final List<Json> locals = new ArrayList<>();
        private final List<Json> classes = new ArrayList<>();

        Scanner(JavacTask task, Unit unit) {
            this.task = task;
            this.unit = unit;
            counts = new int[unit.text.length() + 1];
            for (int at = 1; at < counts.length; at++) {
                char before = unit.text.charAt(at - 1);
                counts[at] = counts[at - 1] + (before > ' ' && before <= '~' ? 1 : 0);
            }
            described.add(new Json().with("file", unit.file()).with("classes", classes).with("facts", new Json()
                    .with("constants", constants).with("harmless", harmless).with("targets", targets)
                    .with("values", values).with("locals", locals)));
        }

        private int[] span(Tree tree) {
            return unit.isWritten(tree) ? new int[] {counts[unit.start(tree)], counts[unit.end(tree)]} : new int[2];
        }

        @Override
        public Void scan(Tree tree, Void unused) {
            if (tree instanceof ExpressionTree && !(tree instanceof AnnotationTree) && unit.isWritten(tree)) {
                if (isConstant(tree) && !isConstant(getCurrentPath().getLeaf())) {
                    constants.add(span(tree));
                }
                if (effects != null && (tree instanceof MethodInvocationTree || tree.getKind() == Tree.Kind.ARRAY_ACCESS
                        || unit.element(tree) instanceof VariableElement)) {
                    values.add(List.of(span(tree), name(unit.type(tree))));
                }
            }
            return super.scan(tree, null);
        }

        private boolean isConstant(Tree tree) {
            return tree instanceof ExpressionTree && unit.isConstant(tree) && Unit.bare(tree).getKind() != Tree.Kind.NULL_LITERAL;
        }

        @Override
        public Void visitReturn(ReturnTree tree, Void unused) {
            TreePath owner = getCurrentPath();
            while (!(owner.getLeaf() instanceof MethodTree || owner.getLeaf() instanceof LambdaExpressionTree)) {
                owner = owner.getParentPath();
            }
            if (tree.getExpression() != null && unit.element(owner.getLeaf()) instanceof ExecutableElement method) {
                targets.add(List.of(span(tree.getExpression()), name(method.getReturnType())));
            }
            return super.visitReturn(tree, null);
        }

        @Override
        public Void visitVariable(VariableTree tree, Void unused) {
            Tree holder = getCurrentPath().getParentPath().getLeaf();
            if (unit.element(tree) instanceof VariableElement variable) {
                if (tree.getInitializer() != null) {
                    targets.add(List.of(span(tree.getInitializer()), name(variable.asType())));
                }
                if (effects != null && !variable.getKind().isField() && !tree.getName().isEmpty()) {
                    boolean isStatement = holder instanceof BlockTree || holder instanceof CaseTree || holder instanceof ForLoopTree;
                    int from = Math.max(span(tree)[1], span(holder)[0]);
                    locals.add(new Json().with("name", tree.getName()).with("java_type", name(variable.asType()))
                            .with("declared", span(isStatement ? tree : holder)[0]).with("visible", new int[] {from, span(holder)[1]}));
                }
            }
            return super.visitVariable(tree, null);
        }

        @Override
        public Void visitMethodInvocation(MethodInvocationTree tree, Void unused) {
            if (effects != null && unit.element(tree) instanceof ExecutableElement method) {
                TypeMirror receiver = tree.getMethodSelect() instanceof MemberSelectTree select ? unit.type(select.getExpression()) : null;
                int[] span = span(tree);
                ifHarmless(method, receiver, () -> harmless.add(span));
            }
            return super.visitMethodInvocation(tree, null);
        }

        private void ifHarmless(ExecutableElement method, TypeMirror receiver, Runnable then) {
            Predicate<Program> test = effects.calls.harmless(method, receiver == null ? method.getEnclosingElement().asType() : receiver);
            deferred.add(() -> {
                if (test.test(effects.program)) {
                    then.run();
                }
            });
        }

        @Override
        public Void visitClass(ClassTree tree, Void unused) {
            if (effects != null && unit.element(tree) instanceof TypeElement type && !tree.getSimpleName().isEmpty()) {
                List<String> path = new ArrayList<>();
                for (Element around = type; around instanceof TypeElement; around = around.getEnclosingElement()) {
                    path.add(0, around.getSimpleName().toString());
                }
                List<Json> members = new ArrayList<>();
                List<String> enumerated = new ArrayList<>();
                for (Tree written : tree.getMembers()) {
                    Element member = unit.element(written);
                    ElementKind kind = member == null ? ElementKind.OTHER : member.getKind();
                    if (kind == ElementKind.ENUM_CONSTANT) {
                        enumerated.add(member.getSimpleName().toString());
                    } else if (kind == ElementKind.FIELD || kind == ElementKind.METHOD) {
                        members.add(describe(member));
                    }
                }
                List<String> supertypes = task.getTypes().directSupertypes(type.asType()).stream().map(this::name)
                        .filter(name -> !name.equals("Object")).toList();
                classes.add(new Json().with("name", name(type.asType())).with("path", path).with("span", span(tree))
                        .with("supertypes", supertypes).with("members", members).with("constants", enumerated));
            }
            return super.visitClass(tree, null);
        }

        private Json describe(Element member) {
            Set<Modifier> modifiers = member.getModifiers();
            Json json = new Json().with("name", member.getSimpleName().toString()).with("is_static", modifiers.contains(Modifier.STATIC))
                    .with("is_final", modifiers.contains(Modifier.FINAL)).with("is_private", modifiers.contains(Modifier.PRIVATE));
            if (!(member instanceof ExecutableElement method)) {
                return json.with("java_type", name(member.asType())).with("is_harmless", true);
            }
            ifHarmless(method, null, () -> json.with("is_harmless", true));
            return json.with("java_type", name(method.getReturnType())).with("is_harmless", false)
                    .with("parameters", method.getParameters().stream().map(parameter -> name(parameter.asType())).toList());
        }

        private String name(TypeMirror type) {
            TypeKind kind = type == null ? TypeKind.NONE : type.getKind();
            return switch (kind) {
                case ARRAY -> name(((ArrayType) type).getComponentType()) + "[]";
                case TYPEVAR, INTERSECTION -> name(task.getTypes().erasure(type));
                case DECLARED -> {
                    String name = task.getElements().getBinaryName((TypeElement) ((DeclaredType) type).asElement()).toString();
                    yield name.startsWith("java.lang.") && name.lastIndexOf('.') == "java.lang".length()
                            ? name.substring("java.lang.".length()) : name;
                }
                default -> kind.isPrimitive() || kind == TypeKind.VOID ? kind.name().toLowerCase(Locale.ROOT) : "";
            };
        }
    }
}
