package btjvm;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the display name of a JUnit 3 or 4 test says: {@code name[suffix](class)}. */
final class Label {
    private static final Pattern WHOLE = Pattern.compile("(.*)\\(([^()]*)\\)", Pattern.DOTALL);
    private static final Pattern METHOD =
            Pattern.compile("(\\p{javaJavaIdentifierPart}+)([\\[({:].*| \\[.*)?", Pattern.DOTALL);
    /** JUnitParams once wrote {@code [0] arguments (name)}. */
    private static final Pattern METHOD_LAST =
            Pattern.compile("(\\[.*) \\((\\p{javaJavaIdentifierPart}+)\\)", Pattern.DOTALL);
    /** How fragments that are not test methods are reported, whatever their methods are called. */
    private static final Pattern NUMBERED = Pattern.compile("(.+)_fragment_\\d+");
    /** What a cut inside a fragment's method adds to its name. */
    private static final Pattern PART = Pattern.compile("\\[part \\d+\\]");

    final String className;
    /** The method; for a fragment of a chain, its origin. */
    final String name;
    final String suffix;
    /** The name of the fragment, or null. */
    final String fragment;
    /** Whether that fragment is known to be the last of its chain. */
    final boolean isLast;

    private Label(String className, String name, String suffix, String fragment, boolean isLast) {
        this.className = className;
        this.name = name;
        this.suffix = suffix;
        this.fragment = fragment;
        this.isLast = isLast;
    }

    private Label(String className, String name, String suffix) {
        this(className, name, suffix, null, false);
    }

    static Label parse(String displayName, Batch batch) {
        Matcher whole = WHOLE.matcher(displayName);
        String className = whole.matches() ? whole.group(2) : batch.entry;
        String text = whole.matches() ? whole.group(1) : displayName;
        Matcher method = METHOD.matcher(text);
        if (!method.matches()) {
            Matcher last = METHOD_LAST.matcher(text);
            return last.matches() ? new Label(className, last.group(2), last.group(1)) : new Label(className, text, "");
        }
        String name = method.group(1);
        String suffix = text.substring(method.end(1));
        Chain chain = batch.chain(className, name);
        Matcher numbered = NUMBERED.matcher(name);
        if (chain == null && !(numbered.matches() && batch.isOrigin(className, numbered.group(1)))) {
            return new Label(className, name, suffix);
        }
        Matcher part = PART.matcher(suffix);
        int end = part.lookingAt() ? part.end() : 0;
        String fragment = name + suffix.substring(0, end);
        return new Label(className, chain == null ? numbered.group(1) : chain.origin.getName(), suffix.substring(end),
                fragment, chain != null && chain.lastName.equals(fragment));
    }

    /** The label that an origin and all its fragments share. */
    Label origin() {
        return new Label(className, name, suffix);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Label && parts().equals(((Label) other).parts());
    }

    @Override
    public int hashCode() {
        return parts().hashCode();
    }

    private List<String> parts() {
        return Arrays.asList(className, name, suffix, fragment);
    }
}
