package btjvm;

import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * The conversation with bt: one message a line, with tabs between its fields. It has pipes of its
 * own, so nothing that user code does to the standard streams can disturb it.
 */
final class Wire {
    private static final String SPECIAL = "\\\t\n\r";
    private static final String ESCAPED = "\\tnr";

    private final BufferedReader in;
    private final OutputStream out;
    private final StringBuilder unsent = new StringBuilder();

    Wire(String[] pipes) throws IOException {
        in = new BufferedReader(new InputStreamReader(new FileInputStream(pipes[0]), StandardCharsets.UTF_8));
        out = new FileOutputStream(pipes[1]);
    }

    /** The next message, or null once bt has hung up. */
    List<String> receive() throws IOException {
        String line = in.readLine();
        if (line == null) {
            return null;
        }
        List<String> fields = new ArrayList<>();
        StringBuilder field = new StringBuilder();
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (c == '\t') {
                fields.add(field.toString());
                field.setLength(0);
            } else {
                field.append(c == '\\' ? SPECIAL.charAt(ESCAPED.indexOf(line.charAt(++i))) : c);
            }
        }
        fields.add(field.toString());
        return fields;
    }

    /** Sends a message. A null field is sent as an empty one. */
    synchronized void send(String kind, Object... fields) {
        queue(kind, fields);
        try {
            out.write(unsent.toString().getBytes(StandardCharsets.UTF_8));
            unsent.setLength(0);
        } catch (IOException nobodyListens) {
            Runtime.getRuntime().halt(1);
        }
    }

    /** Holds a message back until the next is sent, which saves a system call. */
    synchronized void queue(String kind, Object... fields) {
        StringBuilder line = new StringBuilder(kind);
        for (Object field : fields) {
            line.append('\t');
            for (char c : (field == null ? "" : field.toString()).toCharArray()) {
                int special = SPECIAL.indexOf(c);
                if (special < 0) {
                    line.append(c);
                } else {
                    line.append('\\').append(ESCAPED.charAt(special));
                }
            }
        }
        unsent.append(line.append('\n'));
    }

    /** The values of a message's fields that have the form {@code key=value}. */
    static List<String> values(List<String> message, String key) {
        List<String> values = new ArrayList<>();
        for (String field : message) {
            if (field.startsWith(key) && field.startsWith("=", key.length())) {
                values.add(field.substring(key.length() + 1));
            }
        }
        return values;
    }

    /** The first of {@link #values}, or null. */
    static String value(List<String> message, String key) {
        List<String> values = values(message, key);
        return values.isEmpty() ? null : values.get(0);
    }
}
