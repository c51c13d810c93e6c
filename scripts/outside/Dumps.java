import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jacoco.agent.rt.RT;

/** Resets JaCoCo when a test starts, and saves what it has seen when the test finishes. */
final class Dumps {
    /** Whether each test is selected by itself, as tools for fault localization do it. */
    static final boolean ALONE = Boolean.getBoolean("outside.alone");

    private static final Path WORK = Path.of(System.getProperty("outside.work"));
    private static final DataOutputStream OUT = open();

    private Dumps() {
    }

    static List<String> testClasses() throws IOException {
        return Files.readAllLines(WORK.resolve("classes"));
    }

    static synchronized void started() {
        RT.getAgent().reset();
    }

    static synchronized void finished() {
        byte[] data = RT.getAgent().getExecutionData(true);
        try {
            OUT.writeInt(data.length);
            OUT.write(data);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Marks the file as complete, and ends the JVM whatever threads the tests have left. */
    static synchronized void close() throws IOException {
        OUT.writeInt(-1);
        OUT.close();
        Runtime.getRuntime().halt(0);
    }

    private static DataOutputStream open() {
        try {
            return new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(WORK.resolve("dumps"))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
