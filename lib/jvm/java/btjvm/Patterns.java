package btjvm;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The tests that the build has chosen, in the rules that {@code selection.rs} makes of its patterns. */
final class Patterns {
    private static final class Rule {
        final Pattern file;
        /** Null if the rule is about the whole class. */
        final Pattern methods;

        Rule(Pattern file, Pattern methods) {
            this.file = file;
            this.methods = methods;
        }
    }

    private final List<Rule> includes;
    private final List<Rule> excludes;

    Patterns(List<String> included, List<String> excluded) {
        includes = rules(included);
        excludes = rules(excluded);
    }

    /** Whether a method runs; or, if {@code method} is null, whether any of the class may. */
    boolean accept(String className, String method) {
        String file = className.replace('.', '/').concat(".class");
        boolean included = includes.isEmpty();
        for (Rule rule : includes) {
            included |= rule.file.matcher(file).matches()
                    && (rule.methods == null || method == null || rule.methods.matcher(method).matches());
        }
        for (Rule rule : excludes) {
            included &= !(rule.file.matcher(file).matches()
                    && (rule.methods == null || method != null && rule.methods.matcher(method).matches()));
        }
        return included;
    }

    private static List<Rule> rules(List<String> parts) {
        List<Rule> rules = new ArrayList<>();
        for (int i = 0; i < parts.size(); i += 2) {
            String methods = parts.get(i + 1);
            rules.add(new Rule(Pattern.compile(parts.get(i)), methods.isEmpty() ? null : Pattern.compile(methods.substring(1))));
        }
        return rules;
    }
}
