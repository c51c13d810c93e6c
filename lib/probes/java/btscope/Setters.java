package btscope;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import java.util.List;
import java.util.function.Predicate;

/** Recognises statements such as {@code builder.setWidth(3)}, after which some earlier ones no longer matter. */
final class Setters {
    private Setters() {
    }

    /** The field, if the method only gives it a value made from its parameters, and perhaps returns {@code this}. */
    static String fieldSetBy(MethodTree method) {
        List<? extends StatementTree> statements = method.getBody().getStatements();
        boolean isShort = statements.size() == 1 || statements.size() == 2
                && statements.get(1) instanceof ReturnTree last && String.valueOf(last.getExpression()).equals("this");
        if (!isShort || !(statements.get(0) instanceof ExpressionStatementTree first)
                || !(first.getExpression() instanceof AssignmentTree assignment)) {
            return null;
        }
        String field = assignment.getVariable().toString().replaceFirst("^this\\.", "");
        Predicate<String> isGiven = name -> Character.isUpperCase(name.charAt(0))
                || method.getParameters().stream().anyMatch(parameter -> parameter.getName().contentEquals(name));
        return field.matches("\\w+") && !mentions(assignment.getExpression(), isGiven.negate()) ? field : null;
    }

    /** The call on a variable that a statement starts with, unless its arguments mention that variable. */
    static Tree leadingCall(Tree statement) {
        Tree next = statement instanceof ExpressionStatementTree expression ? expression.getExpression() : null;
        while (next instanceof MethodInvocationTree call && call.getMethodSelect() instanceof MemberSelectTree select) {
            if (select.getExpression() instanceof IdentifierTree variable) {
                Predicate<String> isReceiver = variable.getName()::contentEquals;
                return call.getArguments().stream().anyMatch(argument -> mentions(argument, isReceiver)) ? null : call;
            }
            next = select.getExpression();
        }
        return null;
    }

    /** Whether a statement is only {@code buffer.setLength(0)}, {@code list.clear()} or the like, on a variable. */
    static boolean isReset(Tree statement) {
        return statement instanceof ExpressionStatementTree
                && statement.toString().matches("(this\\.)?\\w+\\.(setLength\\(0\\)|clear\\(\\)|reset\\(\\));");
    }

    private static boolean mentions(Tree tree, Predicate<String> name) {
        return Boolean.TRUE.equals(new TreeScanner<Boolean, Void>() {
            @Override
            public Boolean visitIdentifier(IdentifierTree identifier, Void unused) {
                return name.test(identifier.getName().toString());
            }

            @Override
            public Boolean reduce(Boolean first, Boolean second) {
                return Boolean.TRUE.equals(first) || Boolean.TRUE.equals(second);
            }
        }.scan(tree, null));
    }
}
