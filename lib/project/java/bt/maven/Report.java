package bt.maven;

import btjson.Json;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collection;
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
                    Collections.singleton(Json.of(asText(line))),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * A plugin's setting may have any type, and another in each version. Plain values therefore become text, and other
     * objects null. What is a {@link Json} object already keeps its types.
     */
    private static Object asText(Object value) {
        if (value instanceof Map) {
            Json members = new Json();
            ((Map<?, ?>) value).forEach((name, member) -> members.with(String.valueOf(name), asText(member)));
            return members;
        }
        if (value instanceof Object[]) {
            return asText(Arrays.asList((Object[]) value));
        }
        if (value instanceof Collection) {
            return ((Collection<?>) value).stream().map(Report::asText).toArray();
        }
        boolean plain = value instanceof String
                || value instanceof File
                || value instanceof Path
                || value instanceof Boolean
                || value instanceof Number;
        return plain ? value.toString() : value instanceof Json ? value : null;
    }
}
