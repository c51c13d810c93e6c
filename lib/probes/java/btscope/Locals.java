package btscope;

import btjson.Json;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.lang.model.util.Elements;

/** Follows the declarations of one probed method from constituent to constituent. */
final class Locals extends TreePathScanner<Void, Void> {
    private final Trees trees;
    private final Elements elements;
    private final Nameable nameable;

    private final Map<Element, Declaration> declarations = new LinkedHashMap<>();
    private final Set<String> methodsCalled = new HashSet<>();
    /** Guards and resources, in which a variable must be effectively final. */
    private final Set<Tree> capturing = Collections.newSetFromMap(new IdentityHashMap<>());
    /** The block that holds the top-level statements. */
    private Tree body;
    /** Negative among the parameters. */
    private int constituent = -1;
    private int captures;

    /** A variable, or else a local class. */
    private static final class Declaration {
        VariableTree variable;
        int constituent;
        boolean outermost;
        boolean captured;
        final TreeSet<Integer> used = new TreeSet<>();
        final TreeSet<Integer> assigned = new TreeSet<>();
    }

    Locals(Trees trees, Elements elements, Nameable nameable) {
        this.trees = trees;
        this.elements = elements;
        this.nameable = nameable;
    }

    /** The literal argument of a call to the named probe, or null if the call is to something else. */
    static Long probeArgument(MethodInvocationTree call, String probe, int position) {
        Tree target = call.getMethodSelect();
        boolean isProbe = target instanceof MemberSelectTree
                && ((MemberSelectTree) target).getIdentifier().contentEquals(probe)
                && ((MemberSelectTree) target).getExpression().toString().equals("btprobe.Probe");
        return isProbe ? Long.valueOf(((LiteralTree) call.getArguments().get(position)).getValue().toString()) : null;
    }

    void describe(TreePath method, Json scope) {
        scan(method, null);
        List<Json> locals = new ArrayList<>();
        List<Json> barriers = new ArrayList<>();
        declarations.forEach((element, declaration) -> {
            // Parameters reach the first fragment as parameters.
            int firstCut = Math.max(declaration.constituent, 0) + 1;
            int lastUse = declaration.used.isEmpty() ? 0 : declaration.used.last();
            String name = element.getSimpleName().toString();
            if (declaration.variable == null) {
                addBarrier(barriers, firstCut, lastUse, "local_class", name);
            } else if ((declaration.outermost || !declaration.used.isEmpty()) && !name.isEmpty() && !name.equals("_")) {
                boolean canTravel = nameable.test(element.asType());
                locals.add(describeLocal((VariableElement) element, declaration, canTravel));
                if (isCleanedUp(declaration)) {
                    addBarrier(barriers, firstCut, constituent, "scoped_resource", name);
                } else if (!canTravel) {
                    addBarrier(barriers, firstCut, lastUse, "unnameable_type", name);
                }
            }
        });
        for (String call : new String[] {"getEnclosingMethod", "getMethodName"}) {
            if (methodsCalled.contains(call)) {
                addBarrier(barriers, 0, constituent, "observes_stack", call);
            }
        }
        scope.with("locals", locals).with("barriers", barriers);
    }

    /** Lombok has wrapped the rest of the method in a {@code try} that closes the variable. */
    private static boolean isCleanedUp(Declaration declaration) {
        return declaration.variable.getModifiers().getAnnotations().stream()
                .anyMatch(annotation -> annotation.getAnnotationType().toString().endsWith("Cleanup"));
    }

    private static void addBarrier(List<Json> barriers, int from, int to, String reason, String name) {
        if (from <= to) {
            barriers.add(new Json().with("from", from).with("to", to).with("reason", reason).with("name", name));
        }
    }

    private Json describeLocal(VariableElement element, Declaration declaration, boolean canTravel) {
        Tree written = declaration.variable.getType();
        String type = written == null || written.toString().equals("var") ? element.asType().toString() : written.toString();
        Object constant = element.getConstantValue();
        boolean isStatement = element.getKind().name().equals("LOCAL_VARIABLE");
        return new Json()
                .with("name", element.getSimpleName())
                .with("java_type", canTravel ? type.replace("...", "[]") : null)
                .with("declared", declaration.constituent < 0 ? null : declaration.constituent)
                .with("used", declaration.used)
                .with("assigned", declaration.assigned)
                .with("blank", isStatement && declaration.variable.getInitializer() == null)
                .with("fixed", declaration.captured || element.getModifiers().contains(Modifier.FINAL))
                .with("constant", constant == null ? null : elements.getConstantExpression(constant));
    }

    @Override
    public Void scan(Tree tree, Void unused) {
        int capture = tree instanceof LambdaExpressionTree || tree instanceof ClassTree || capturing.contains(tree) ? 1 : 0;
        captures += capture;
        super.scan(tree, null);
        captures -= capture;
        return null;
    }

    @Override
    public Void visitMethodInvocation(MethodInvocationTree call, Void unused) {
        Long index = probeArgument(call, "constituent", 1);
        if (index != null) {
            constituent = index.intValue();
            body = getCurrentPath().getParentPath().getParentPath().getLeaf();
            return null;
        }
        Element called = trees.getElement(getCurrentPath());
        if (called != null && called.getEnclosingElement().toString().startsWith("java.lang.")) {
            methodsCalled.add(called.getSimpleName().toString());
        }
        return super.visitMethodInvocation(call, null);
    }

    @Override
    public Void visitTry(TryTree statement, Void unused) {
        statement.getResources().stream().filter(resource -> resource instanceof IdentifierTree).forEach(capturing::add);
        return super.visitTry(statement, null);
    }

    @Override
    public Void visitCase(CaseTree label, Void unused) {
        try {
            Tree guard = (Tree) CaseTree.class.getMethod("getGuard").invoke(label);
            if (guard != null) {
                capturing.add(guard);
            }
        } catch (ReflectiveOperationException e) {
            // This JDK is older than guards.
        }
        return super.visitCase(label, null);
    }

    @Override
    public Void visitClass(ClassTree type, Void unused) {
        declare(null);
        return super.visitClass(type, null);
    }

    @Override
    public Void visitVariable(VariableTree variable, Void unused) {
        Tree parent = getCurrentPath().getParentPath().getLeaf();
        if (captures == 0 && !variable.getName().toString().startsWith("bt$")) {
            declare(variable).outermost = parent instanceof MethodTree || (parent instanceof BlockTree && parent == body);
        }
        return super.visitVariable(variable, null);
    }

    private Declaration declare(VariableTree variable) {
        Declaration declaration = new Declaration();
        declaration.variable = variable;
        declaration.constituent = constituent;
        Element element = trees.getElement(getCurrentPath());
        if (element != null) {
            declarations.put(element, declaration);
        }
        return declaration;
    }

    @Override
    public Void visitIdentifier(IdentifierTree identifier, Void unused) {
        Element element = trees.getElement(getCurrentPath());
        Declaration declaration = declarations.get(element);
        if (declaration != null) {
            if (constituent > declaration.constituent) {
                declaration.used.add(constituent);
            }
            if (isAssigned(getCurrentPath())) {
                declaration.assigned.add(constituent);
            }
            declaration.captured |= captures > 0;
        }
        return null;
    }

    private static boolean isAssigned(TreePath path) {
        Tree parent = path.getParentPath().getLeaf();
        switch (parent.getKind()) {
            case PARENTHESIZED:
                return isAssigned(path.getParentPath());
            case ASSIGNMENT:
                return ((AssignmentTree) parent).getVariable() == path.getLeaf();
            case PREFIX_INCREMENT:
            case PREFIX_DECREMENT:
            case POSTFIX_INCREMENT:
            case POSTFIX_DECREMENT:
                return true;
            default:
                return parent instanceof CompoundAssignmentTree && ((CompoundAssignmentTree) parent).getVariable() == path.getLeaf();
        }
    }
}
