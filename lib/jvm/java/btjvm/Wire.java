package btjvm;

import btjson.Json;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/**
 * The conversation with bt, which sends {@link Request}s and gets lines of JSON; {@code reply.rs} defines those. It has
 * pipes of its own, so nothing that user code does to the standard streams can disturb it.
 */
final class Wire {
    private final BufferedReader in;
    private final OutputStream out;

    Wire(String[] pipes) throws IOException {
        in = new BufferedReader(new InputStreamReader(new FileInputStream(pipes[0]), StandardCharsets.UTF_8));
        out = new FileOutputStream(pipes[1]);
    }

    /** The next request, or null once bt has hung up. */
    Request receive() throws IOException {
        String line = in.readLine();
        return line == null ? null : new Request(line);
    }

    /** Sends a reply that has no fields. */
    void send(String kind) {
        send(kind, null);
    }

    synchronized void send(String kind, Json fields) {
        try {
            out.write(new Json().with(kind, fields).toString().concat("\n").getBytes(StandardCharsets.US_ASCII));
        } catch (IOException nobodyListens) {
            Runtime.getRuntime().halt(1);
        }
    }
}
