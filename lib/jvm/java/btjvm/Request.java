package btjvm;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What bt asks of a JVM; {@code request.rs} defines the kinds and their fields. The JDK has no JSON reader, so a request
 * is a line with tabs between its parts: the kind, and then each field as its name, a count, and that many values.
 */
final class Request {
    private static final String SPECIAL = "\\\t\n\r";
    private static final String ESCAPED = "\\tnr";

    enum Kind {
        SETTINGS,
        LIST,
        LOAD,
        INITIALISE,
        RUN,
        COMPILE,
        DECLARE,
        RESOLVE,
        WRITE
    }

    final Kind kind;
    private final Map<String, List<String>> fields = new LinkedHashMap<>();

    Request(String line) {
        List<String> parts = parts(line);
        kind = Kind.valueOf(parts.get(0).toUpperCase(Locale.ROOT));
        for (int at = 1; at < parts.size(); ) {
            int end = at + 2 + Integer.parseInt(parts.get(at + 1));
            fields.put(parts.get(at), parts.subList(at + 2, end));
            at = end;
        }
    }

    private static List<String> parts(String line) {
        List<String> parts = new ArrayList<>();
        StringBuilder part = new StringBuilder();
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (c == '\t') {
                parts.add(part.toString());
                part.setLength(0);
            } else {
                part.append(c == '\\' ? SPECIAL.charAt(ESCAPED.indexOf(line.charAt(++i))) : c);
            }
        }
        parts.add(part.toString());
        return parts;
    }

    List<String> list(String name) {
        List<String> values = fields.get(name);
        if (values == null) {
            throw new IllegalArgumentException("the request " + kind + " has no field " + name);
        }
        return values;
    }

    String text(String name) {
        return list(name).get(0);
    }

    /** Null if the field is empty. */
    String optional(String name) {
        return list(name).isEmpty() ? null : text(name);
    }

    /** A map is sent as each name followed by its value. */
    Map<String, String> map(String name) {
        Map<String, String> map = new LinkedHashMap<>();
        List<String> values = list(name);
        for (int i = 0; i < values.size(); i += 2) {
            map.put(values.get(i), values.get(i + 1));
        }
        return map;
    }

    /** The error for a request that belongs to another kind of JVM, or to another time. */
    IllegalStateException unexpected() {
        return new IllegalStateException("the request " + kind + " is not expected here");
    }
}
