package btjvm;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.runner.Description;

/** Gives each of JUnit 4's descriptions a name that {@link Label} can read. */
final class DisplayNames {
    private static final Pattern SEGMENT = Pattern.compile("\\[([a-z-]+):([^]]*)]");
    private static final Pattern PART = Pattern.compile(".*(\\[part \\d+])\\(.*", Pattern.DOTALL);

    private DisplayNames() {}

    /** The Platform's runner for JUnit 4 shows Jupiter's display names, so there the method comes from the unique id. */
    static String of(Description description, Batch batch) {
        String id = uniqueId(description);
        if (!id.contains("[engine:junit-jupiter]")) {
            return description.getDisplayName();
        }
        String className = "";
        String method = null;
        String indices = "";
        for (Matcher segment = SEGMENT.matcher(id); segment.find();) {
            String value = segment.group(2);
            String kind = segment.group(1);
            if (kind.equals("class")) {
                className = value;
            } else if (kind.equals("nested-class")) {
                className += "$" + value;
            } else if (Arrays.asList("method", "test-template", "test-factory").contains(kind)) {
                method = value.replaceAll("\\(.*", "").replaceAll(".*#", "");
            } else if (value.startsWith("#")) {
                indices += "[" + value.substring(1) + "]";
            }
        }
        if (method == null || id.contains("[fragments:")) {
            return description.getDisplayName();
        }
        Chain chain = batch.chain(className, method);
        if (chain != null) {
            // The last index of a part is its number, which its name has too.
            Matcher part = PART.matcher(description.getDisplayName());
            indices = (part.matches() ? part.group(1) : "") + (chain.isTemplate() ? indices.substring(0, indices.indexOf(']') + 1) : "");
        }
        return method + indices + "(" + className + ")";
    }

    private static String uniqueId(Description description) {
        try {
            Field id = Description.class.getDeclaredField("fUniqueId");
            id.setAccessible(true);
            return String.valueOf(id.get(description));
        } catch (ReflectiveOperationException | RuntimeException older) {
            return "";
        }
    }
}
