package btscope;

import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Types;

/** What javac knows about the trees of one file. Annotation processors add trees that are not in its text. */
public final class Unit {
    public final String text;

    private final Trees trees;
    private final Types types;
    private final CompilationUnitTree unit;
    private final TreePath root;
    private final Map<Tree, Boolean> constants = new IdentityHashMap<>();

    public Unit(JavacTask task, CompilationUnitTree unit) {
        trees = Trees.instance(task);
        types = task.getTypes();
        this.unit = unit;
        root = new TreePath(unit);
        try {
            text = unit.getSourceFile().getCharContent(true).toString();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    public String file() {
        return unit.getSourceFile().getName();
    }

    TypeMirror type(Tree tree) {
        return trees.getTypeMirror(new TreePath(root, tree));
    }

    public int start(Tree tree) {
        return (int) trees.getSourcePositions().getStartPosition(unit, tree);
    }

    public int end(Tree tree) {
        return (int) trees.getSourcePositions().getEndPosition(unit, tree);
    }

    public boolean isWritten(Tree tree) {
        return start(tree) >= 0 && end(tree) > start(tree) && end(tree) <= text.length();
    }

    public boolean hasAt(int offset, String expected) {
        return text.startsWith(expected, offset);
    }

    /** The offset of the first token at or after {@code offset}. */
    public int nextToken(int offset) {
        int at = offset;
        while (at >= 0 && at < text.length()) {
            if (hasAt(at, "//")) {
                at = text.indexOf('\n', at);
            } else if (hasAt(at, "/*")) {
                at = text.indexOf("*/", at + 2) + 2;
            } else if (Character.isWhitespace(text.charAt(at))) {
                at++;
            } else {
                break;
            }
        }
        return at;
    }

    /** The kind of a tree's type, with numbers unboxed. */
    public TypeKind kind(Tree tree) {
        TypeMirror type = type(tree);
        if (type == null || type.getKind() != TypeKind.DECLARED) {
            return type == null ? TypeKind.NONE : type.getKind();
        }
        return switch (type.toString()) {
            case "java.lang.Byte", "java.lang.Short", "java.lang.Character", "java.lang.Integer" -> TypeKind.INT;
            case "java.lang.Long" -> TypeKind.LONG;
            case "java.lang.Float", "java.lang.Double" -> TypeKind.DOUBLE;
            default -> TypeKind.DECLARED;
        };
    }

    public boolean isPrimitive(Tree tree) {
        TypeMirror type = type(tree);
        return type != null && type.getKind().isPrimitive();
    }

    /** A number that keeps its type when it becomes the argument of an overloaded method. */
    public boolean isNumber(Tree tree) {
        return kind(tree).isPrimitive() && kind(tree) != TypeKind.BOOLEAN
                && bare(tree).getKind() != Tree.Kind.SWITCH_EXPRESSION;
    }

    /** A constant must not be switched, since case labels, narrowing, reachability and inlining depend on it. */
    public boolean isConstant(Tree tree) {
        Boolean known = constants.get(tree);
        if (known == null) {
            known = decideConstant(tree);
            constants.put(tree, known);
        }
        return known;
    }

    private boolean decideConstant(Tree tree) {
        if (tree instanceof ParenthesizedTree parenthesised) {
            return isConstant(parenthesised.getExpression());
        } else if (tree instanceof TypeCastTree cast) {
            return isConstant(cast.getExpression());
        } else if (tree instanceof UnaryTree unary) {
            return isConstant(unary.getExpression());
        } else if (tree instanceof BinaryTree binary) {
            return isConstant(binary.getRightOperand()) && isConstant(binary.getLeftOperand());
        } else if (tree instanceof ConditionalExpressionTree choice) {
            return isConstant(choice.getCondition()) && isConstant(choice.getTrueExpression())
                    && isConstant(choice.getFalseExpression());
        }
        return tree instanceof LiteralTree
                || element(tree) instanceof VariableElement variable && variable.getConstantValue() != null;
    }

    /**
     * What holds the state that an expression reaches, as the code at a place names it: {@code this} or
     * {@code Outer.this} for an object's own field or method, the empty text for a static field or a static method
     * named alone, and null for anything else.
     */
    public String owner(Tree expression, TreePath place) {
        Tree tree = bare(expression);
        Element named = element(tree);
        boolean isRoot = named instanceof VariableElement
                || named instanceof ExecutableElement && tree instanceof IdentifierTree;
        if (isRoot && named.getModifiers().contains(Modifier.STATIC)) {
            return "";
        } else if (tree instanceof ArrayAccessTree access) {
            return owner(access.getExpression(), place);
        } else if (tree instanceof MethodInvocationTree call) {
            return owner(call.getMethodSelect(), place);
        } else if (tree instanceof MemberSelectTree select) {
            return select.getIdentifier().contentEquals("this")
                    ? select.toString() : owner(select.getExpression(), place);
        }
        return tree instanceof IdentifierTree ? instanceWith(named, place) : null;
    }

    private String instanceWith(Element member, TreePath place) {
        if (member == null || member.getKind() != ElementKind.FIELD && member.getKind() != ElementKind.METHOD) {
            return null;
        }
        // To javac, this and super are fields too.
        TypeMirror declarer = types.erasure(member.getEnclosingElement().asType());
        boolean innermost = true;
        for (Tree around : place) {
            if (around instanceof ClassTree type && element(type) != null) {
                if (types.isSubtype(types.erasure(element(type).asType()), declarer)) {
                    return innermost ? "this" : type.getSimpleName().isEmpty() ? null : type.getSimpleName() + ".this";
                }
                innermost = false;
            }
        }
        return null;
    }

    public Element element(Tree tree) {
        return trees.getElement(new TreePath(root, tree));
    }

    public static Tree bare(Tree tree) {
        return tree instanceof ParenthesizedTree parenthesised ? bare(parenthesised.getExpression()) : tree;
    }

    public static boolean contains(Tree tree, Set<Tree.Kind> kinds) {
        boolean[] found = {false};
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree part, Void unused) {
                found[0] |= part != null && kinds.contains(part.getKind());
                return found[0] ? null : super.scan(part, null);
            }
        }.scan(tree, null);
        return found[0];
    }
}
