package btjvm;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.testng.IMethodSelector;
import org.testng.IMethodSelectorContext;
import org.testng.ITestNGMethod;

/** Surefire's expressions over groups, such as {@code fast AND NOT (db || net)}, which TestNG itself does not read. */
// Selectors are serialisable in TestNG 6 only.
@SuppressWarnings("serial")
public final class TestNgGroups implements IMethodSelector {
    private static final Pattern OPERATOR = Pattern.compile("&&|\\|\\||!|(^|\\s)(AND|OR|NOT)\\s");
    private static final Pattern TOKEN = Pattern.compile("&&|\\|\\||[!(),]|[^\\s!(),&|]+");

    /** TestNG makes a selector from the name of its class, so nothing can be passed to it. */
    private static Predicate<String[]> admitted;

    /** Selects by the settings that were last used. */
    public TestNgGroups() {}

    static boolean hasOperators(Settings settings) {
        return Stream.concat(settings.groups.stream(), settings.excludedGroups.stream())
                .anyMatch(expression -> OPERATOR.matcher(expression).find());
    }

    static void use(Settings settings) {
        admitted = parse(settings.groups, true).and(parse(settings.excludedGroups, false).negate());
    }

    private static Predicate<String[]> parse(List<String> expressions, boolean ifEmpty) {
        Deque<String> tokens = new ArrayDeque<>();
        for (Matcher token = TOKEN.matcher(String.join(",", expressions)); token.find(); ) {
            tokens.add(token.group());
        }
        return tokens.isEmpty() ? groups -> ifEmpty : anyOf(tokens);
    }

    private static Predicate<String[]> anyOf(Deque<String> tokens) {
        Predicate<String[]> first = allOf(tokens);
        return take(tokens, ",|\\|\\||OR") ? first.or(anyOf(tokens)) : first;
    }

    private static Predicate<String[]> allOf(Deque<String> tokens) {
        Predicate<String[]> first = term(tokens);
        return take(tokens, "&&|AND") ? first.and(allOf(tokens)) : first;
    }

    private static Predicate<String[]> term(Deque<String> tokens) {
        if (take(tokens, "!|NOT")) {
            return term(tokens).negate();
        } else if (take(tokens, "\\(")) {
            Predicate<String[]> inner = anyOf(tokens);
            take(tokens, "\\)");
            return inner;
        } else if (tokens.isEmpty()) {
            throw new IllegalArgumentException("the build's expression over groups ends with an operator");
        }
        String name = tokens.remove();
        return groups -> Stream.of(groups).anyMatch(group -> TestNgIndex.matches(name, group));
    }

    private static boolean take(Deque<String> tokens, String wanted) {
        return !tokens.isEmpty() && tokens.peek().matches(wanted) && tokens.remove() != null;
    }

    @Override
    public boolean includeMethod(IMethodSelectorContext context, ITestNGMethod method, boolean isTestMethod) {
        return admitted.test(method.getGroups());
    }

    @Override
    public void setTestMethods(List<ITestNGMethod> methods) {}
}
