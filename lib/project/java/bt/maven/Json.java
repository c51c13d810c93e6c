package bt.maven;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Writes plain data as JSON. Numbers and booleans become strings, and any other object null. */
final class Json {
    /** The booleans that are to stay booleans. */
    enum Literal {
        TRUE,
        FALSE
    }

    private Json() {}

    static String of(Object value) {
        if (value instanceof Map) {
            StringJoiner members = new StringJoiner(",", "{", "}");
            ((Map<?, ?>) value).forEach((name, member) -> members.add(quote(name) + ":" + of(member)));
            return members.toString();
        }
        if (value instanceof Collection) {
            StringJoiner items = new StringJoiner(",", "[", "]");
            ((Collection<?>) value).forEach(item -> items.add(of(item)));
            return items.toString();
        }
        if (value instanceof Literal) {
            return value.toString().toLowerCase(Locale.ROOT);
        }
        if (value instanceof Object[]) {
            return of(Arrays.asList((Object[]) value));
        }
        boolean plain = value instanceof String
                || value instanceof File
                || value instanceof Path
                || value instanceof Boolean
                || value instanceof Number;
        return plain ? quote(value) : "null";
    }

    private static String quote(Object value) {
        StringBuilder text = new StringBuilder("\"");
        for (char c : String.valueOf(value).toCharArray()) {
            if (c < ' ' || c == '"' || c == '\\') {
                text.append(String.format("\\u%04x", (int) c));
            } else {
                text.append(c);
            }
        }
        return text.append('"').toString();
    }
}
