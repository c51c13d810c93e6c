package btjvm;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The classes of another JDK that has modules. For Java 8 and older, no option of javac can name them. */
final class ClassLibrary {
    private static final Map<String, List<Path>> BY_HOME = new HashMap<>();

    private ClassLibrary() {}

    /** One folder for each module, in a file system that stays open. */
    static List<Path> of(String home) throws IOException {
        if (!BY_HOME.containsKey(home)) {
            Path modules = FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", home)).getPath("/modules");
            try (Stream<Path> folders = Files.list(modules)) {
                BY_HOME.put(home, folders.sorted().toList());
            }
        }
        return BY_HOME.get(home);
    }
}
