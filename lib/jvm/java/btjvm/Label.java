package btjvm;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the display name of a JUnit 3 or 4 test says: {@code name[suffix](class)}.
 *
 * @param name the method; for a fragment of a chain, its origin
 * @param fragment the name of the fragment, or null
 */
record Label(String className, String name, String suffix, String fragment) {
    private static final Pattern WHOLE = Pattern.compile("(.*)\\(([^()]*)\\)", Pattern.DOTALL);
    private static final Pattern METHOD =
            Pattern.compile("(\\p{javaJavaIdentifierPart}+)([\\[({:].*| \\[.*)?", Pattern.DOTALL);
    /** JUnitParams once wrote {@code [0] arguments (name)}. */
    private static final Pattern METHOD_LAST =
            Pattern.compile("(\\[.*) \\((\\p{javaJavaIdentifierPart}+)\\)", Pattern.DOTALL);
    private static final Pattern FRAGMENT = Pattern.compile("(.+)_fragment_\\d+");
    /** What a cut inside a fragment's method adds to its name. */
    private static final Pattern PART = Pattern.compile("\\[part \\d+\\]");

    static Label parse(String displayName, Batch batch) {
        Matcher whole = WHOLE.matcher(displayName);
        String className = whole.matches() ? whole.group(2) : batch.entry;
        String text = whole.matches() ? whole.group(1) : displayName;
        Matcher method = METHOD.matcher(text);
        if (!method.matches()) {
            Matcher last = METHOD_LAST.matcher(text);
            return last.matches()
                    ? new Label(className, last.group(2), last.group(1), null) : new Label(className, text, "", null);
        }
        String suffix = text.substring(method.end(1));
        Matcher fragment = FRAGMENT.matcher(method.group(1));
        if (fragment.matches() && batch.isOrigin(className, fragment.group(1))) {
            Matcher part = PART.matcher(suffix);
            int end = part.lookingAt() ? part.end() : 0;
            return new Label(className, fragment.group(1), suffix.substring(end), method.group(1) + suffix.substring(0, end));
        }
        return new Label(className, method.group(1), suffix, null);
    }

    /** The label that an origin and all its fragments share. */
    Label origin() {
        return new Label(className, name, suffix, null);
    }
}
