package btmutate;

import btjson.Json;
import btscope.Library;
import btscope.Unit;
import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.InstanceOfTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.Tree.Kind;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;

/**
 * Writes a line for each site, outer ones first: its kind, its range, the range of its operator or
 * value, and a detail. Offsets count UTF-16 units.
 */
final class SiteScanner extends TreePathScanner<Void, Void> {
    private static final Map<Kind, String> EQUALITIES = Map.of(Kind.EQUAL_TO, "==", Kind.NOT_EQUAL_TO, "!=");
    private static final Map<Kind, String> BOUNDS = Map.of(
            Kind.LESS_THAN, "<", Kind.LESS_THAN_EQUAL, "<=", Kind.GREATER_THAN, ">", Kind.GREATER_THAN_EQUAL, ">=");
    private static final Map<Kind, String> ARITHMETIC = Map.ofEntries(
            Map.entry(Kind.PLUS, "+"), Map.entry(Kind.MINUS, "-"),
            Map.entry(Kind.MULTIPLY, "*"), Map.entry(Kind.DIVIDE, "/"), Map.entry(Kind.REMAINDER, "%"),
            Map.entry(Kind.AND, "&"), Map.entry(Kind.OR, "|"), Map.entry(Kind.XOR, "^"),
            Map.entry(Kind.LEFT_SHIFT, "<<"), Map.entry(Kind.RIGHT_SHIFT, ">>"),
            Map.entry(Kind.UNSIGNED_RIGHT_SHIFT, ">>>"));
    private static final Map<Kind, String> COMPOUND = Map.of(Kind.PLUS_ASSIGNMENT, "+=", Kind.MINUS_ASSIGNMENT, "-=");
    private static final Map<Kind, String> STEPS = Map.of(Kind.PREFIX_INCREMENT, "++", Kind.POSTFIX_INCREMENT, "++",
            Kind.PREFIX_DECREMENT, "--", Kind.POSTFIX_DECREMENT, "--");
    /** Operands of conditions that bind no variable and assign none on one branch only. */
    private static final Set<Kind> PLAIN_CONDITIONS =
            Set.of(Kind.METHOD_INVOCATION, Kind.IDENTIFIER, Kind.MEMBER_SELECT, Kind.ARRAY_ACCESS, Kind.INSTANCE_OF);

    private final Unit unit;
    private final List<Json> sites;

    SiteScanner(Unit unit, List<Json> sites) {
        this.unit = unit;
        this.sites = sites;
    }

    @Override
    public Void scan(Tree tree, Void unused) {
        if (tree instanceof AnnotationTree || tree instanceof ExpressionTree && unit.isConstant(tree)) {
            return null;
        }
        if (tree != null && unit.isWritten(tree)) {
            boolean binds = tree instanceof InstanceOfTree test && test.getPattern() != null;
            if (PLAIN_CONDITIONS.contains(tree.getKind()) && !binds && isCondition(tree, getCurrentPath())) {
                add("negate", tree, unit.start(tree), 0, "");
            }
        }
        return super.scan(tree, null);
    }

    @Override
    public Void visitClass(ClassTree type, Void unused) {
        if (type.getKind() == Kind.CLASS && type.getMembers().stream().anyMatch(SiteScanner::isInstanceField)
                && unit.hasAt(unit.end(type) - 1, "}")) {
            add("construction", type, unit.end(type) - 1, 0, "");
        }
        return super.visitClass(type, null);
    }

    private static boolean isInstanceField(Tree member) {
        return member instanceof VariableTree field && !field.getModifiers().getFlags().contains(Modifier.STATIC);
    }

    @Override
    public Void visitMethod(MethodTree method, Void unused) {
        BlockTree body = method.getBody();
        if (body == null || !unit.hasAt(unit.start(body), "{") || !unit.hasAt(unit.end(body) - 1, "}")) {
            return null;
        }
        if (method.getReturnType() != null) {
            add("method", body, unit.start(body), 1, "");
        }
        return super.visitMethod(method, null);
    }

    @Override
    public Void visitBinary(BinaryTree tree, Void unused) {
        Kind kind = tree.getKind();
        Tree left = tree.getLeftOperand();
        addOperator("negate", tree, left, EQUALITIES.getOrDefault(kind, BOUNDS.get(kind)), "");
        if (unit.isNumber(left) && unit.isNumber(tree.getRightOperand())) {
            addOperator("boundary", tree, left, BOUNDS.get(kind), "");
            addOperator("arithmetic", tree, left, ARITHMETIC.get(kind), "");
        }
        return super.visitBinary(tree, null);
    }

    @Override
    public Void visitCompoundAssignment(CompoundAssignmentTree tree, Void unused) {
        if (unit.isPrimitive(tree.getVariable()) && unit.isNumber(tree.getExpression())) {
            addOperator("compound", tree, tree.getVariable(), COMPOUND.get(tree.getKind()), "");
        }
        noteWrite(tree.getVariable());
        return super.visitCompoundAssignment(tree, null);
    }

    @Override
    public Void visitAssignment(AssignmentTree tree, Void unused) {
        noteWrite(tree.getVariable());
        return super.visitAssignment(tree, null);
    }

    @Override
    public Void visitUnary(UnaryTree tree, Void unused) {
        String step = STEPS.get(tree.getKind());
        Tree variable = tree.getExpression();
        if (step != null && unit.isPrimitive(variable)) {
            Tree parent = getCurrentPath().getParentPath().getLeaf();
            String use = parent instanceof ExpressionStatementTree || parent instanceof LambdaExpressionTree
                    ? "bare" : "value";
            boolean exact = unit.kind(variable) == TypeKind.INT || unit.kind(variable) == TypeKind.LONG;
            if (unit.start(variable) > unit.start(tree) && unit.hasAt(unit.start(tree), step)) {
                add("increment", tree, unit.start(tree), 2, use);
            } else if (parent instanceof ExpressionStatementTree || exact && use.equals("value")) {
                addOperator("increment", tree, variable, step, use);
            }
        }
        if (step != null) {
            noteWrite(variable);
        }
        return super.visitUnary(tree, null);
    }

    @Override
    public Void visitReturn(ReturnTree tree, Void unused) {
        TreePath owner = getCurrentPath();
        while (!(owner.getLeaf() instanceof MethodTree || owner.getLeaf() instanceof LambdaExpressionTree)) {
            owner = owner.getParentPath();
        }
        Tree value = tree.getExpression();
        if (value != null && owner.getLeaf() instanceof MethodTree method && unit.hasAt(unit.start(tree), "return")
                && unit.isWritten(value) && !isNothing(value)) {
            String type = method.getReturnType().toString().replaceAll("\\s+", " ");
            add("return", tree, unit.start(value), unit.end(value) - unit.start(value), type);
        }
        return super.visitReturn(tree, null);
    }

    private static boolean isNothing(Tree value) {
        Object constant = value instanceof LiteralTree literal ? literal.getValue() : value;
        return constant == null || constant instanceof Number number && number.doubleValue() == 0;
    }

    @Override
    public Void visitExpressionStatement(ExpressionStatementTree tree, Void unused) {
        Tree parent = getCurrentPath().getParentPath().getLeaf();
        boolean inHeader = parent instanceof ForLoopTree loop && tree != loop.getStatement();
        // Without the call, a variable that its arguments assign would have no value.
        if (tree.getExpression() instanceof MethodInvocationTree call && unit.kind(call) == TypeKind.VOID && !inHeader
                && !isConstructorCall(tree) && unit.hasAt(unit.end(tree) - 1, ";")
                && !Unit.contains(call, Set.of(Kind.ASSIGNMENT))) {
            add("call", tree, unit.start(tree), 0, "");
        }
        return super.visitExpressionStatement(tree, null);
    }

    @Override
    public Void visitMethodInvocation(MethodInvocationTree call, Void unused) {
        if (call.getMethodSelect() instanceof MemberSelectTree select
                && Library.isNamedAsChanger(select.getIdentifier())) {
            noteWrite(select.getExpression());
        }
        return super.visitMethodInvocation(call, null);
    }

    /** Marks the statement that writes state which may outlast a test, unless it is part of an initialiser. */
    private void noteWrite(Tree target) {
        String owner = unit.owner(target, getCurrentPath());
        if (owner == null) {
            return;
        }
        Tree statement = null;
        for (TreePath path = getCurrentPath(); !(path.getLeaf() instanceof ClassTree); path = path.getParentPath()) {
            Tree parent = path.getParentPath().getLeaf();
            boolean listed = parent instanceof BlockTree
                    || parent instanceof CaseTree label && label.getStatements() != null;
            if (statement == null && listed && path.getLeaf() instanceof StatementTree
                    && !isConstructorCall(path.getLeaf())) {
                statement = path.getLeaf();
            }
            if (statement != null && (parent instanceof MethodTree || parent instanceof LambdaExpressionTree)) {
                boolean constructs = parent instanceof MethodTree method && method.getReturnType() == null;
                if (!constructs || !owner.equals("this")) {
                    add("store", statement, unit.start(statement), 0, owner);
                }
                return;
            }
        }
    }

    private boolean isConstructorCall(Tree statement) {
        return statement instanceof ExpressionStatementTree expression
                && expression.getExpression() instanceof MethodInvocationTree call
                && unit.element(call) != null && unit.element(call).getKind() == ElementKind.CONSTRUCTOR;
    }

    private static boolean isCondition(Tree tree, TreePath parentPath) {
        Tree parent = parentPath.getLeaf();
        return switch (parent.getKind()) {
            case CONDITIONAL_AND, CONDITIONAL_OR -> true;
            case PARENTHESIZED, LOGICAL_COMPLEMENT -> isCondition(parent, parentPath.getParentPath());
            case IF -> tree == ((IfTree) parent).getCondition();
            case WHILE_LOOP -> tree == ((WhileLoopTree) parent).getCondition();
            case DO_WHILE_LOOP -> tree == ((DoWhileLoopTree) parent).getCondition();
            case FOR_LOOP -> tree == ((ForLoopTree) parent).getCondition();
            case CONDITIONAL_EXPRESSION -> tree == ((ConditionalExpressionTree) parent).getCondition();
            default -> false;
        };
    }

    private void addOperator(String kind, Tree tree, Tree before, String operator, String detail) {
        if (operator != null && unit.hasAt(unit.nextToken(unit.end(before)), operator)) {
            add(kind, tree, unit.nextToken(unit.end(before)), operator.length(), detail);
        }
    }

    private void add(String kind, Tree tree, int inner, int length, String detail) {
        if (unit.isWritten(tree) && unit.start(tree) <= inner && inner + length <= unit.end(tree)) {
            sites.add(new Json().with("kind", kind).with("range", range(unit.start(tree), unit.end(tree)))
                    .with("inner", range(inner, inner + length)).with("detail", detail));
        }
    }

    private static Json range(int start, int end) {
        return new Json().with("start", start).with("end", end);
    }
}
