package bt.fragments;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.runner.Description;

/** What JUnit 4's description of a test says: a method, the label of its parameters if any, and a class. */
@SuppressWarnings("all")
final class TestName {
    private static final Pattern FORM = Pattern.compile("([^\\[(]+)(\\[.*\\])?\\(([^()]+)\\)", Pattern.DOTALL);

    protected final Class<?> testClass;
    protected final String method;
    protected final String parameters;

    private TestName(Class<?> testClass, String method, String parameters) {
        this.testClass = testClass;
        this.method = method;
        this.parameters = parameters;
    }

    /** Null if the description names no method of a class that can be loaded as {@code neighbour} was. */
    static TestName of(Description description, Class<?> neighbour) {
        Matcher name = FORM.matcher(description.getDisplayName());
        if (!description.isTest() || !name.matches()) {
            return null;
        }
        try {
            Class<?> testClass = Class.forName(name.group(3), false, neighbour.getClassLoader());
            return new TestName(testClass, name.group(1), name.group(2) == null ? "" : name.group(2));
        } catch (ClassNotFoundException e) {
            return null;
        }
    }

    boolean isOfFragment() {
        return FragmentIndex.ofFragment(testClass, method) != null;
    }
}
