import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Prints small edits to the one-line {@code if} conditions of some files, in a random order.
 *
 * <p>The arguments are {@code faulty} or {@code harmless}, a seed and the files. A line of output has a file, a line, the
 * condition and the edited one, separated by tabs. A faulty edit changes an operator, or leaves out a {@code !} or an
 * operand of {@code &&} or {@code ||}. A harmless one mirrors a comparison with a literal, or spells a {@code !} otherwise.
 */
public final class Edits extends TreeScanner<Void, Void> {
    private static final Map<Tree.Kind, String> MIRRORED_OPERATORS = Map.of(
            Tree.Kind.LESS_THAN, ">", Tree.Kind.LESS_THAN_EQUAL, ">=",
            Tree.Kind.GREATER_THAN, "<", Tree.Kind.GREATER_THAN_EQUAL, "<=",
            Tree.Kind.EQUAL_TO, "==", Tree.Kind.NOT_EQUAL_TO, "!=");
    private static final Map<Tree.Kind, String> WRONG_OPERATORS = Map.of(
            Tree.Kind.LESS_THAN, "<=", Tree.Kind.LESS_THAN_EQUAL, "<",
            Tree.Kind.GREATER_THAN, ">=", Tree.Kind.GREATER_THAN_EQUAL, ">",
            Tree.Kind.EQUAL_TO, "!=", Tree.Kind.NOT_EQUAL_TO, "==",
            Tree.Kind.CONDITIONAL_AND, "||", Tree.Kind.CONDITIONAL_OR, "&&");

    private final CompilationUnitTree unit;
    private final SourcePositions positions;
    private final String source;
    private final boolean harmless;
    private final List<String> edits;
    /** The condition that is being scanned, or null outside one. */
    private Tree condition;

    private Edits(CompilationUnitTree unit, SourcePositions positions, boolean harmless, List<String> edits) throws IOException {
        this.unit = unit;
        this.positions = positions;
        this.source = unit.getSourceFile().getCharContent(true).toString();
        this.harmless = harmless;
        this.edits = edits;
    }

    public static void main(String[] arguments) throws IOException {
        String[] files = Arrays.stream(arguments).skip(2).sorted().toArray(String[]::new);
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        JavacTask task = (JavacTask) javac.getTask(
                null, null, null, null, null, javac.getStandardFileManager(null, null, null).getJavaFileObjects(files));
        List<String> edits = new ArrayList<>();
        for (CompilationUnitTree unit : task.parse()) {
            new Edits(unit, Trees.instance(task).getSourcePositions(), arguments[0].equals("harmless"), edits).scan(unit, null);
        }
        Collections.shuffle(edits, new Random(Long.parseLong(arguments[1])));
        edits.forEach(System.out::println);
    }

    @Override
    public Void visitIf(IfTree statement, Void unused) {
        Tree inner = ((ParenthesizedTree) statement.getCondition()).getExpression();
        if (!text(inner).contains("\n")) {
            condition = inner;
            scan(inner, null);
            condition = null;
        }
        scan(statement.getThenStatement(), null);
        return scan(statement.getElseStatement(), null);
    }

    @Override
    public Void visitBinary(BinaryTree binary, Void unused) {
        if (condition == null) {
            return super.visitBinary(binary, null);
        }
        String operator = WRONG_OPERATORS.get(binary.getKind());
        String left = text(binary.getLeftOperand());
        String right = text(binary.getRightOperand());
        if (harmless) {
            if (MIRRORED_OPERATORS.containsKey(binary.getKind()) && binary.getRightOperand() instanceof LiteralTree) {
                add(binary, right + " " + MIRRORED_OPERATORS.get(binary.getKind()) + " " + left);
            }
        } else if (operator != null) {
            add(binary, left + " " + operator + " " + right);
            if (binary.getKind() == Tree.Kind.CONDITIONAL_AND || binary.getKind() == Tree.Kind.CONDITIONAL_OR) {
                add(binary, left);
                add(binary, right);
            }
        }
        return super.visitBinary(binary, null);
    }

    @Override
    public Void visitUnary(UnaryTree unary, Void unused) {
        if (unary.getKind() == Tree.Kind.LOGICAL_COMPLEMENT) {
            add(unary, harmless ? "(" + text(unary.getExpression()) + " == false)" : text(unary.getExpression()));
        }
        return super.visitUnary(unary, null);
    }

    private void add(Tree part, String replacement) {
        if (condition != null) {
            String edited = source.substring(start(condition), start(part)) + replacement
                    + source.substring(end(part), end(condition));
            String line = Long.toString(unit.getLineMap().getLineNumber(start(condition)));
            edits.add(String.join("\t", unit.getSourceFile().getName(), line, text(condition), edited));
        }
    }

    private String text(Tree tree) {
        return source.substring(start(tree), end(tree));
    }

    private int start(Tree tree) {
        return (int) positions.getStartPosition(unit, tree);
    }

    private int end(Tree tree) {
        return (int) positions.getEndPosition(unit, tree);
    }
}
