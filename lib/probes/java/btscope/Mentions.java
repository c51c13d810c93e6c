package btscope;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;

/** Finds the variables, fields and methods that pieces of one member name. It does not ask what they do with them. */
final class Mentions extends TreePathScanner<Void, Void> {
    private final Trees trees;
    private final Calls calls;
    private final TestClasses tests;
    private final TypeElement owner;
    /** What stands for each variable's object. It is replaced when a top-level statement overwrites the variable. */
    private final Map<Element, Object> holders = new HashMap<>();
    private Found found;

    /** {@code holders} stand for the local variables whose objects can change. */
    record Found(Set<Fact> facts, Set<Object> holders) {
        Found() {
            this(new LinkedHashSet<>(), new HashSet<>());
        }

        Found and(Found other) {
            facts.addAll(other.facts);
            holders.addAll(other.holders);
            return this;
        }
    }

    Mentions(Trees trees, Calls calls, TestClasses tests, TypeElement owner) {
        this.trees = trees;
        this.calls = calls;
        this.tests = tests;
        this.owner = owner;
    }

    /** Reads a top-level statement or a whole member. */
    Found of(TreePath path) {
        found = new Found();
        if (path.getLeaf() instanceof ExpressionStatementTree statement
                && statement.getExpression() instanceof AssignmentTree assignment) {
            TreePath inner = new TreePath(path, assignment);
            TreePath target = new TreePath(inner, assignment.getVariable());
            if (holders.containsKey(trees.getElement(target))) {
                scan(new TreePath(inner, assignment.getExpression()), null);
                holders.remove(trees.getElement(target));
                scan(target, null);
                return found;
            }
        }
        scan(path, null);
        return found;
    }

    private void hold(Element variable) {
        found.holders.add(holders.computeIfAbsent(variable, key -> new Object()));
    }

    @Override
    public Void visitVariable(VariableTree tree, Void unused) {
        if (trees.getElement(getCurrentPath()) instanceof VariableElement variable && !variable.getKind().isField()
                && !Outside.isValue(variable.asType())) {
            hold(variable);
        }
        return super.visitVariable(tree, null);
    }

    @Override
    public Void visitClass(ClassTree tree, Void unused) {
        // A local class holds what it captures.
        hold(trees.getElement(getCurrentPath()));
        return super.visitClass(tree, null);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void unused) {
        note(true);
        return null;
    }

    @Override
    public Void visitMemberSelect(MemberSelectTree tree, Void unused) {
        boolean isOnThis = Terms.isThis(tree.getExpression());
        note(isOnThis);
        return isOnThis ? null : super.visitMemberSelect(tree, null);
    }

    @Override
    public Void visitMemberReference(MemberReferenceTree tree, Void unused) {
        boolean isOnThis = Terms.isThis(tree.getQualifierExpression());
        note(isOnThis);
        return isOnThis ? null : super.visitMemberReference(tree, null);
    }

    @Override
    public Void visitNewClass(NewClassTree tree, Void unused) {
        note(false);
        return super.visitNewClass(tree, null);
    }

    /** {@code mayBeOnThis} says that an instance member has no other receiver. */
    private void note(boolean mayBeOnThis) {
        Element element = trees.getElement(getCurrentPath());
        if (Terms.isThis(getCurrentPath().getLeaf()) && !(element instanceof ExecutableElement)) {
            if (trees.getTypeMirror(getCurrentPath()) instanceof DeclaredType type && tests.isTest(type.asElement())) {
                found.facts.add(Fact.FIXTURE);
                found.facts.add(Fact.instance(calls.name((TypeElement) type.asElement())));
            }
        } else if (element instanceof ExecutableElement method) {
            noteCall(method, mayBeOnThis);
        } else if (element instanceof VariableElement variable) {
            noteVariable(variable, mayBeOnThis);
        } else if (element instanceof TypeElement type && type.getNestingKind() == NestingKind.LOCAL) {
            hold(type);
        }
    }

    private void noteCall(ExecutableElement method, boolean mayBeOnThis) {
        TypeElement declarer = (TypeElement) method.getEnclosingElement();
        String key = calls.key(method);
        Set<Fact> known = Outside.factsOf(method, key);
        if (known != null) {
            found.facts.addAll(known);
            return;
        }
        found.facts.add(Fact.code(key));
        use(declarer);
        if (method.getKind() == ElementKind.CONSTRUCTOR) {
            // Whoever gets the object may call anything on it. JUnit makes the tests' own objects.
            if (!mayBeOnThis || !tests.isTest(owner)) {
                found.facts.add(Fact.instance(calls.name(declarer)));
            }
        } else if (mayBeOnThis && !tests.isTest(declarer) && isOfInstance(method)) {
            found.facts.add(Fact.FIXTURE);
        }
    }

    private void noteVariable(VariableElement variable, boolean mayBeOnThis) {
        boolean isValue = Outside.isValue(variable.asType());
        boolean isFinal = variable.getModifiers().contains(Modifier.FINAL);
        if (variable.asType() instanceof DeclaredType type && type.asElement().getKind() == ElementKind.ENUM) {
            use((TypeElement) type.asElement());
        }
        if (!variable.getKind().isField()) {
            if (!isValue) {
                hold(variable);
            }
        } else if (variable.getConstantValue() != null || variable.getSimpleName().contentEquals("class")) {
            return;
        } else if (Outside.isStatic(variable)) {
            TypeElement declarer = (TypeElement) variable.getEnclosingElement();
            use(declarer);
            String name = calls.name(declarer);
            if (!(isFinal && isValue) && !Outside.isOfJdk(name) && !name.startsWith("btprobe.")) {
                found.facts.add(new Fact(Fact.Kind.STATIC, name + "." + variable.getSimpleName()));
            }
        } else if (tests.isTest(variable.getEnclosingElement()) || mayBeOnThis && isOfInstance(variable)) {
            // On a shared instance, a field may hold another value by the time of the next fragment.
            boolean isSteady = isFinal || !tests.sharesInstance(owner);
            found.facts.add(isValue && isSteady && !isAssigned() ? Fact.FIXTURE_VALUE : Fact.FIXTURE);
        }
    }

    private void use(TypeElement type) {
        String name = calls.name(type);
        if (!Outside.isOfJdk(name) && !name.startsWith("btprobe.")) {
            found.facts.add(new Fact(Fact.Kind.CLASS, name));
            if (!tests.surrounding(owner).contains(type)) {
                found.facts.add(Fact.initialiser(name));
            }
        }
    }

    /** Whether the member may be one that the test's own instance inherits. */
    private boolean isOfInstance(Element member) {
        return !member.getModifiers().contains(Modifier.STATIC) && tests.surrounding(owner).contains(member.getEnclosingElement());
    }

    private boolean isAssigned() {
        TreePath path = getCurrentPath();
        while (path.getParentPath().getLeaf() instanceof ParenthesizedTree) {
            path = path.getParentPath();
        }
        Tree parent = path.getParentPath().getLeaf();
        return parent instanceof AssignmentTree assignment && assignment.getVariable() == path.getLeaf()
                || parent instanceof CompoundAssignmentTree compound && compound.getVariable() == path.getLeaf()
                || parent instanceof UnaryTree && parent.getKind().name().endsWith("CREMENT");
    }
}
