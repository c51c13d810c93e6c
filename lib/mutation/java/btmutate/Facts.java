package btmutate;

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
final class Facts {
    private final Trees trees;
    private final Types types;
    private final CompilationUnitTree unit;
    private final String text;
    private final TreePath root;
    private final Map<Tree, Boolean> constants = new IdentityHashMap<>();

    Facts(JavacTask task, CompilationUnitTree unit, String text) {
        trees = Trees.instance(task);
        types = task.getTypes();
        this.unit = unit;
        this.text = text;
        root = new TreePath(unit);
    }

    int start(Tree tree) {
        return (int) trees.getSourcePositions().getStartPosition(unit, tree);
    }

    int end(Tree tree) {
        return (int) trees.getSourcePositions().getEndPosition(unit, tree);
    }

    boolean isWritten(Tree tree) {
        return start(tree) >= 0 && end(tree) > start(tree) && end(tree) <= text.length();
    }

    boolean hasAt(int offset, String expected) {
        return text.startsWith(expected, offset);
    }

    /** The offset of the first token at or after {@code offset}. */
    int nextToken(int offset) {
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
    TypeKind kind(Tree tree) {
        TypeMirror type = trees.getTypeMirror(new TreePath(root, tree));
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

    boolean isPrimitive(Tree tree) {
        TypeMirror type = trees.getTypeMirror(new TreePath(root, tree));
        return type != null && type.getKind().isPrimitive();
    }

    /** A number that keeps its type when it becomes the argument of an overloaded method. */
    boolean isNumber(Tree tree) {
        return kind(tree).isPrimitive() && kind(tree) != TypeKind.BOOLEAN
                && bare(tree).getKind() != Tree.Kind.SWITCH_EXPRESSION;
    }

    /** Constants stay as they are: case labels, narrowing, reachability and inlining depend on them. */
    boolean isConstant(Tree tree) {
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
    String owner(Tree expression, TreePath place) {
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

    Element element(Tree tree) {
        return trees.getElement(new TreePath(root, tree));
    }

    static Tree bare(Tree tree) {
        return tree instanceof ParenthesizedTree parenthesised ? bare(parenthesised.getExpression()) : tree;
    }

    static boolean contains(Tree tree, Set<Tree.Kind> kinds) {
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
