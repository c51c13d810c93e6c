package btjson;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** A JSON object, written in ASCII. It keeps to Java 7, since it also serves probes in old projects. */
public final class Json {
    private final Map<String, Object> fields = new LinkedHashMap<>();

    public Json() {}

    /** Sets a field to null, a boolean, a number, text, another object, or a map, collection or array of these. */
    public Json with(String name, Object value) {
        fields.put(name, value);
        return this;
    }

    @Override
    public String toString() {
        return of(this);
    }

    /** The JSON text of any value that {@link #with} takes. */
    public static String of(Object value) {
        StringBuilder out = new StringBuilder();
        write(value, out);
        return out.toString();
    }

    private static void write(Object value, StringBuilder out) {
        if (value instanceof Json) {
            write(((Json) value).fields, out);
        } else if (value instanceof Map) {
            String comma = "";
            out.append('{');
            for (Map.Entry<?, ?> field : ((Map<?, ?>) value).entrySet()) {
                write(String.valueOf(field.getKey()), out.append(comma));
                write(field.getValue(), out.append(':'));
                comma = ",";
            }
            out.append('}');
        } else if (value instanceof Iterable) {
            String comma = "";
            out.append('[');
            for (Object item : (Iterable<?>) value) {
                write(item, out.append(comma));
                comma = ",";
            }
            out.append(']');
        } else if (value instanceof Object[]) {
            write(Arrays.asList((Object[]) value), out);
        } else if (value instanceof int[]) {
            out.append(Arrays.toString((int[]) value));
        } else if (value == null || value instanceof Boolean || value instanceof Number) {
            out.append(value);
        } else {
            quote(wellFormed(value.toString()), out);
        }
    }

    /** Readers of JSON refuse half of a surrogate pair, and the messages of failed tests may hold one. */
    private static String wellFormed(String text) {
        char[] chars = null;
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSupplementaryCodePoint(text.codePointAt(i))) {
                i++;
            } else if (Character.isSurrogate(text.charAt(i))) {
                chars = chars == null ? text.toCharArray() : chars;
                chars[i] = '?';
            }
        }
        return chars == null ? text : new String(chars);
    }

    /** Appends text in quotes, with escapes for all but printable ASCII. */
    public static void quote(String text, StringBuilder out) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\') {
                out.append('\\').append(c);
            } else if (c < ' ' || c > '~') {
                out.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
            } else {
                out.append(c);
            }
        }
        out.append('"');
    }
}
