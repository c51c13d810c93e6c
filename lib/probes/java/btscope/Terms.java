package btscope;

import btscope.Frame.Term;
import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.InstanceOfTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.SwitchExpressionTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/**
 * Turns the statements of one method into terms.
 *
 * <p>A tree without a rule of its own runs its parts, and its value may be that of any of them. A lambda or an
 * anonymous class counts as running where it is written.
 */
final class Terms extends TreePathScanner<Term, Void> {
    private static final Term NOTHING = frame -> Set.of();
    private static final Term RECEIVER = frame -> Set.of(Place.THIS);
    /** The enclosing instance of an inner class, and the variables that it has captured. */
    private static final Term ENCLOSING = load(RECEIVER, Place.OUTER);

    /** Gives the parameters their values. */
    final Term entry;
    /** Whether the last statement that was read has a {@code return} of the method's. */
    boolean returns;
    /** Whether it empties a buffer or a collection of the JDK. The project's own may be what is under test. */
    boolean resets;

    private final Trees trees;
    private final Program program;
    private final Calls calls;
    private final TypeElement owner;
    private final Map<Element, Place> variables = new HashMap<>();
    /** What the lambda or class that is being read mentions, or null outside them. */
    private List<Term> captured;
    /** See {@link Setters#leadingCall}. */
    private Tree leading;
    /** The value that a pattern or a lambda's parameter is bound to. */
    private Term bound = NOTHING;

    Terms(Trees trees, Program program, Calls calls, TypeElement owner, List<? extends VariableElement> parameters) {
        this.trees = trees;
        this.program = program;
        this.calls = calls;
        this.owner = owner;
        List<Term> stores = new ArrayList<>();
        for (VariableElement parameter : parameters) {
            Set<Place> value = Set.of(Place.parameter(stores.size() + 1));
            stores.add(store(declare(parameter), frame -> value));
        }
        entry = all(stores);
    }

    /** Reads a top-level statement. After {@code x = ...;} the variable counts as a new one. */
    Term statement(TreePath path) {
        returns = false;
        resets = false;
        leading = Setters.leadingCall(path.getLeaf());
        if (path.getLeaf() instanceof ExpressionStatementTree statement
                && statement.getExpression() instanceof AssignmentTree assignment) {
            TreePath inner = new TreePath(path, assignment);
            Element target = trees.getElement(new TreePath(inner, assignment.getVariable()));
            if (variables.containsKey(target)) {
                Term value = typed(new TreePath(inner, assignment.getExpression()),
                        scan(new TreePath(inner, assignment.getExpression()), null));
                return store(declare(target), value);
            }
        }
        resets = Setters.isReset(path.getLeaf()) && isOfJdk(path);
        Term term = scan(path, null);
        return term == null ? NOTHING : term;
    }

    private boolean isOfJdk(TreePath statement) {
        Element called = trees.getElement(new TreePath(statement, ((ExpressionStatementTree) statement.getLeaf()).getExpression()));
        return called != null && called.getEnclosingElement().toString().startsWith("java.");
    }

    static Term all(List<Term> terms) {
        return frame -> {
            Set<Place> value = new HashSet<>();
            terms.forEach(term -> value.addAll(term.in(frame)));
            return value;
        };
    }

    @Override
    public Term scan(Tree tree, Void unused) {
        Term term = super.scan(tree, null);
        return term != null && tree instanceof ExpressionTree ? typed(new TreePath(getCurrentPath(), tree), term) : term;
    }

    private Term typed(TreePath path, Term term) {
        if (term == null || !Library.isUnchangeable(trees.getTypeMirror(path))) {
            return term == null ? NOTHING : term;
        }
        return frame -> {
            term.in(frame);
            return Set.of();
        };
    }

    @Override
    public Term reduce(Term later, Term earlier) {
        return later == null ? earlier : earlier == null ? later : all(List.of(earlier, later));
    }

    private Term of(Tree tree) {
        Term term = scan(tree, null);
        return term == null ? NOTHING : term;
    }

    private Element element(Tree child) {
        return trees.getElement(new TreePath(getCurrentPath(), child));
    }

    private Place declare(Element variable) {
        variables.put(variable, new Place(Place.Kind.VARIABLE));
        return variables.get(variable);
    }

    private static Term store(Place variable, Term value) {
        return frame -> {
            Set<Place> stored = value.in(frame);
            frame.store(variable, stored);
            return stored;
        };
    }

    private static Term load(Term holder, String field) {
        return frame -> {
            Set<Place> holders = holder.in(frame);
            frame.read(holders);
            return frame.heap.load(holders, field);
        };
    }

    private Term made(String field, Term contents) {
        return made(new Place(Place.Kind.NEW), field, contents);
    }

    private static Term made(Place site, String field, Term contents) {
        return frame -> {
            Set<Place> made = Set.of(frame.heap.made(site));
            frame.heap.link(made, field, contents.in(frame));
            return made;
        };
    }

    private Term capture(Term term) {
        if (captured != null) {
            captured.add(term);
        }
        return term;
    }

    /** The object whose member is named without a qualifier. */
    private Term receiverOf(Element member) {
        boolean isInline = captured != null && member.getEnclosingElement() instanceof TypeElement type
                && (type.getNestingKind() == NestingKind.ANONYMOUS || type.getNestingKind() == NestingKind.LOCAL);
        if (isInline) {
            return NOTHING;
        }
        boolean isOwn = calls.lineage(owner).supertypes().contains(calls.name((TypeElement) member.getEnclosingElement()));
        return capture(isOwn ? RECEIVER : ENCLOSING);
    }

    /** What holds a field: an object, or for a static field the field itself. */
    private Term holder(VariableElement field, Supplier<Term> object) {
        if (!field.getModifiers().contains(Modifier.STATIC) && field.getKind() == ElementKind.FIELD) {
            return object.get();
        } else if (field.getSimpleName().contentEquals("class")) {
            return NOTHING;
        }
        String type = field.getEnclosingElement().toString();
        if (type.startsWith("java.")) {
            boolean isConsole = type.equals("java.lang.System");
            return isConsole ? frame -> Set.of(Place.CONSOLE) : NOTHING;
        }
        Term initialising = field.getConstantValue() == null ? calls.initialising((TypeElement) field.getEnclosingElement()) : NOTHING;
        if (field.getModifiers().contains(Modifier.FINAL) && Library.isUnchangeable(field.asType())) {
            return initialising;
        }
        Set<Place> place = Set.of(calls.staticField(field));
        return all(List.of(initialising, frame -> place));
    }

    private Term value(VariableElement field, Supplier<Term> object) {
        String name = field.getSimpleName().toString();
        Term holder = holder(field, object);
        Term stored = load(holder, name);
        if (!field.getModifiers().contains(Modifier.STATIC)) {
            return stored;
        }
        // One place stands for a static field and for the object that it starts with.
        return frame -> {
            Set<Place> value = stored.in(frame);
            Set<Place> own = holder.in(frame);
            own.forEach(place -> value.remove(place.step(name)));
            value.addAll(own);
            return value;
        };
    }

    static boolean isThis(Tree tree) {
        String name = tree instanceof MemberSelectTree select ? select.getIdentifier().toString()
                : tree instanceof IdentifierTree identifier ? identifier.getName().toString() : "";
        return name.equals("this") || name.equals("super");
    }

    private Term self() {
        capture(RECEIVER);
        return frame -> {
            frame.read(Set.of(Place.THIS));
            return Set.of(Place.THIS);
        };
    }

    @Override
    public Term visitIdentifier(IdentifierTree tree, Void unused) {
        Element element = trees.getElement(getCurrentPath());
        Place variable = variables.get(element);
        if (variable != null) {
            return capture(frame -> frame.load(variable));
        } else if (isThis(tree)) {
            return self();
        } else if (element instanceof VariableElement field) {
            // What is not a field has been captured by the class that this method belongs to.
            return field.getKind().isField() ? value(field, () -> receiverOf(field)) : ENCLOSING;
        }
        return null;
    }

    @Override
    public Term visitMemberSelect(MemberSelectTree tree, Void unused) {
        if (isThis(tree)) {
            return self();
        }
        Term object = of(tree.getExpression());
        return trees.getElement(getCurrentPath()) instanceof VariableElement field
                ? value(field, () -> object) : object;
    }

    private static Term discard(Term term) {
        return frame -> {
            term.in(frame);
            return Set.of();
        };
    }

    @Override
    public Term visitArrayAccess(ArrayAccessTree tree, Void unused) {
        return all(List.of(load(of(tree.getExpression()), Place.ELEMENTS), of(tree.getIndex())));
    }

    @Override
    public Term visitVariable(VariableTree tree, Void unused) {
        Term type = discard(of(tree.getType()));
        Term value = tree.getInitializer() == null ? bound : of(tree.getInitializer());
        return discard(all(List.of(type, store(declare(trees.getElement(getCurrentPath())), value))));
    }

    private Term binding(Term value, Tree declaration) {
        Term outer = bound;
        bound = value;
        Term term = of(declaration);
        bound = outer;
        return term;
    }

    @Override
    public Term visitInstanceOf(InstanceOfTree tree, Void unused) {
        Term value = of(tree.getExpression());
        return all(List.of(value, binding(value, tree.getPattern() == null ? tree.getType() : tree.getPattern())));
    }

    @Override
    public Term visitSwitch(SwitchTree tree, Void unused) {
        return cases(tree.getExpression(), tree.getCases());
    }

    @Override
    public Term visitSwitchExpression(SwitchExpressionTree tree, Void unused) {
        return cases(tree.getExpression(), tree.getCases());
    }

    private Term cases(Tree selector, List<? extends Tree> cases) {
        Term value = of(selector);
        List<Term> parts = new ArrayList<>(List.of(discard(value)));
        cases.forEach(branch -> parts.add(binding(value, branch)));
        return all(parts);
    }

    @Override
    public Term visitEnhancedForLoop(EnhancedForLoopTree tree, Void unused) {
        Term elements = load(of(tree.getExpression()), Place.ELEMENTS);
        return all(List.of(binding(elements, tree.getVariable()), of(tree.getStatement())));
    }

    @Override
    public Term visitAssignment(AssignmentTree tree, Void unused) {
        return assign(tree.getVariable(), of(tree.getExpression()));
    }

    @Override
    public Term visitCompoundAssignment(CompoundAssignmentTree tree, Void unused) {
        return assign(tree.getVariable(), discard(super.visitCompoundAssignment(tree, null)));
    }

    @Override
    public Term visitUnary(UnaryTree tree, Void unused) {
        Term operand = of(tree.getExpression());
        return tree.getKind().name().endsWith("CREMENT") ? assign(tree.getExpression(), operand) : operand;
    }

    private Term assign(ExpressionTree target, Term value) {
        if (target instanceof ParenthesizedTree parenthesized) {
            return assign(parenthesized.getExpression(), value);
        }
        Element element = element(target);
        Term holder;
        if (variables.containsKey(element)) {
            return store(variables.get(element), value);
        } else if (target instanceof ArrayAccessTree access) {
            holder = all(List.of(of(access.getExpression()), of(access.getIndex())));
        } else if (element instanceof VariableElement field) {
            holder = holder(field,
                    () -> target instanceof MemberSelectTree select ? of(select.getExpression()) : receiverOf(field));
        } else {
            return value;
        }
        String name = target instanceof ArrayAccessTree ? Place.ELEMENTS : element.getSimpleName().toString();
        return frame -> {
            Set<Place> holders = holder.in(frame);
            Set<Place> stored = value.in(frame);
            frame.writes.addAll(holders);
            frame.heap.link(holders, name, stored);
            return stored;
        };
    }

    @Override
    public Term visitReturn(ReturnTree tree, Void unused) {
        Term value = of(tree.getExpression());
        if (captured != null) {
            return value;
        }
        returns = true;
        return frame -> {
            frame.returned.addAll(value.in(frame));
            return Set.of();
        };
    }

    @Override
    public Term visitMethodInvocation(MethodInvocationTree tree, Void unused) {
        if (!(trees.getElement(getCurrentPath()) instanceof ExecutableElement method)) {
            return super.visitMethodInvocation(tree, null);
        }
        Tree qualifier = tree.getMethodSelect() instanceof MemberSelectTree select ? select.getExpression() : null;
        boolean isStatic = method.getModifiers().contains(Modifier.STATIC);
        Term receiver = qualifier != null && !isThis(qualifier) ? of(qualifier) : isStatic ? NOTHING : receiverOf(method);
        boolean isVirtual = !isStatic && method.getKind() == ElementKind.METHOD
                && !(isThis(qualifier) && qualifier.toString().endsWith("super"));
        TypeMirror declared = qualifier != null ? trees.getTypeMirror(new TreePath(getCurrentPath(), qualifier))
                : receiver == RECEIVER ? owner.asType() : method.getEnclosingElement().asType();
        TreePath copied = method.getSimpleName().contentEquals("arraycopy") && !tree.getArguments().isEmpty()
                ? new TreePath(getCurrentPath(), tree.getArguments().get(0)) : getCurrentPath();
        return calls.call(method, operands(receiver, method, tree.getArguments()), isVirtual ? declared : null,
                Library.isFlat(trees.getTypeMirror(copied)), tree == leading ? variables.get(element(qualifier)) : null);
    }

    private List<Term> operands(Term receiver, ExecutableElement method, List<? extends ExpressionTree> arguments) {
        List<Term> operands = new ArrayList<>(List.of(receiver));
        arguments.forEach(argument -> operands.add(of(argument)));
        int count = method.getParameters().size();
        if (method.isVarArgs() && arguments.size() >= count) {
            TypeMirror last = trees.getTypeMirror(new TreePath(getCurrentPath(), arguments.get(count - 1)));
            if (arguments.size() > count || last == null || last.getKind() != TypeKind.ARRAY) {
                List<Term> rest = operands.subList(count, operands.size());
                Term array = made(Place.ELEMENTS, all(List.copyOf(rest)));
                rest.clear();
                operands.add(array);
            }
        }
        return operands;
    }

    @Override
    public Term visitNewArray(NewArrayTree tree, Void unused) {
        Term contents = super.visitNewArray(tree, null);
        return made(Place.ELEMENTS, contents == null ? NOTHING : contents);
    }

    @Override
    public Term visitNewClass(NewClassTree tree, Void unused) {
        if (!(trees.getElement(getCurrentPath()) instanceof ExecutableElement constructor)) {
            return super.visitNewClass(tree, null);
        }
        TypeElement type = (TypeElement) constructor.getEnclosingElement();
        boolean isInner = type.getNestingKind() == NestingKind.MEMBER && !type.getModifiers().contains(Modifier.STATIC);
        Term outer = tree.getEnclosingExpression() != null ? of(tree.getEnclosingExpression())
                : isInner ? capture(RECEIVER) : NOTHING;
        Term body = tree.getClassBody() == null ? NOTHING : closure(() -> of(tree.getClassBody()));
        Place site = new Place(Place.Kind.NEW);
        Term object = made(site, Place.OUTER, all(List.of(outer, of(tree.getIdentifier()), body)));
        Term call = calls.call(constructor, operands(object, constructor, tree.getArguments()), null,
                Library.isFlat(trees.getTypeMirror(getCurrentPath())), null);
        return all(List.of(discard(call), frame -> Set.of(frame.heap.made(site))));
    }

    /** Runs the code, and gives what it has captured. */
    private Term closure(Supplier<Term> code) {
        List<Term> outer = captured;
        List<Term> own = new ArrayList<>();
        captured = own;
        Term run = code.get();
        captured = outer;
        own.forEach(this::capture);
        return all(List.of(discard(run == null ? NOTHING : run), all(own)));
    }

    @Override
    public Term visitClass(ClassTree tree, Void unused) {
        Term members = closure(() -> scan(
                tree.getMembers().stream().filter(member -> member instanceof BlockTree
                        || element(member) != null && element(member).getKind() == ElementKind.METHOD).toList(), null));
        // A local class is a variable, which holds what the class captures.
        return tree.getSimpleName().isEmpty() ? members : store(declare(trees.getElement(getCurrentPath())), members);
    }

    private void noteLambda() {
        if (trees.getTypeMirror(getCurrentPath()) instanceof DeclaredType type) {
            program.lambdaTypes.add(calls.name((TypeElement) type.asElement()));
        }
    }

    @Override
    public Term visitLambdaExpression(LambdaExpressionTree tree, Void unused) {
        noteLambda();
        List<Term> steps = new ArrayList<>();
        tree.getParameters().forEach(parameter -> steps.add(binding(frame -> frame.heap.load(frame.offered, Place.ELEMENTS), parameter)));
        steps.add(closure(() -> of(tree.getBody())));
        return made(Place.OUTER, all(steps));
    }

    @Override
    public Term visitMemberReference(MemberReferenceTree tree, Void unused) {
        noteLambda();
        Term qualifier = of(tree.getQualifierExpression());
        if (!(trees.getElement(getCurrentPath()) instanceof ExecutableElement method)) {
            return qualifier;
        }
        Term offered = frame -> frame.heap.load(frame.offered, Place.ELEMENTS);
        boolean isBound = !(element(tree.getQualifierExpression()) instanceof TypeElement);
        List<Term> operands = new ArrayList<>();
        operands.add(isBound ? qualifier : method.getKind() == ElementKind.CONSTRUCTOR ? NOTHING : offered);
        method.getParameters().forEach(parameter -> operands.add(offered));
        Term call = calls.call(method, operands, method.getEnclosingElement().asType(), false, null);
        return made(Place.OUTER, all(List.of(discard(call), qualifier)));
    }
}
