package bt.maven;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.Map;
import org.apache.maven.execution.MavenSession;

/** A file of JSON lines for bt, which names it in a property. */
enum Report {
    /** How the compiler and Surefire are configured. */
    MODEL("bt.report"),
    /** Which formatters and checkers the modules have. */
    STYLE("bt.style"),
    /** What became of the tests and of the build's steps. */
    RESULTS("bt.results");

    private final String property;

    Report(String property) {
        this.property = property;
    }

    boolean isWanted(MavenSession session) {
        return session.getUserProperties().containsKey(property);
    }

    synchronized void add(MavenSession session, Map<String, ?> line) {
        try {
            Files.write(
                    Paths.get(session.getUserProperties().getProperty(property)),
                    Collections.singleton(Json.of(line)),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
