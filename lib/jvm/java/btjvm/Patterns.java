package btjvm;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Surefire's includes and excludes: Ant paths, class names or regular expressions, with methods after a {@code #}. */
final class Patterns {
    private static final String REGEX = "%regex[";

    private static final class Rule {
        final Pattern file;
        /** Null if the rule is about the whole class. */
        final Pattern methods;

        Rule(Pattern file, Pattern methods) {
            this.file = file;
            this.methods = methods;
        }
    }

    private final List<Rule> includes = new ArrayList<>();
    private final List<Rule> excludes = new ArrayList<>();

    Patterns(List<String> included, List<String> excluded) {
        included.forEach(text -> add(text, includes));
        excluded.forEach(text -> add(text, excludes));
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

    private void add(String list, List<Rule> usual) {
        for (String item : list.split(",(?![^\\[]*\\])")) {
            String text = item.trim();
            List<Rule> rules = text.startsWith("!") ? excludes : usual;
            text = text.startsWith("!") ? text.substring(1).trim() : text;
            if (!text.isEmpty()) {
                rules.add(parse(text));
            }
        }
    }

    private static Rule parse(String text) {
        boolean regex = text.startsWith(REGEX) && text.endsWith("]");
        String[] parts = (regex ? text.substring(REGEX.length(), text.length() - 1) : text).split("#", 2);
        String file = parts[0].isEmpty() ? ".*" : regex ? parts[0] : path(parts[0]);
        if (parts.length == 1) {
            return new Rule(Pattern.compile(file), null);
        }
        return new Rule(Pattern.compile(file), Pattern.compile(regex ? parts[1] : glob(parts[1]).replace("\\+", "|")));
    }

    private static String path(String pattern) {
        String name = pattern.replace('\\', '/').replaceFirst("\\.(java|class|\\*)$", "").replace('.', '/');
        return "(.*/)?" + glob(name.endsWith("/") ? name + "**" : name) + "\\.class";
    }

    private static String glob(String pattern) {
        StringBuilder regex = new StringBuilder();
        for (int i = 0; i < pattern.length(); i++) {
            char c = pattern.charAt(i);
            if (pattern.startsWith("**/", i)) {
                regex.append("(.*/)?");
                i += 2;
            } else if (pattern.startsWith("**", i)) {
                regex.append(".*");
                i++;
            } else if (c == '*' || c == '?') {
                regex.append(c == '*' ? "[^/]*" : "[^/]");
            } else {
                regex.append(Character.isLetterOrDigit(c) ? "" : "\\").append(c);
            }
        }
        return regex.toString();
    }
}
