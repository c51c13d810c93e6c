package btjvm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How the build tool would run a module's tests. */
final class Settings {
    /** A class goes to the first that accepts it. */
    final List<String> drivers;
    final List<String> classLevelMarks;
    final List<String> orderingMarks;
    final Map<String, String> foreignMarks;
    final Patterns patterns;
    final boolean scansClasses;
    final List<String> groups;
    final List<String> excludedGroups;
    final List<String> engines;
    final List<String> excludedEngines;
    final Map<String, String> parameters;
    private final Path testFolder;

    Settings(Request request) {
        drivers = request.list("drivers");
        testFolder = Paths.get(request.text("test_folder"));
        classLevelMarks = request.list("class_level");
        orderingMarks = request.list("ordering");
        foreignMarks = request.map("foreign");
        patterns = new Patterns(request.list("includes"), request.list("excludes"));
        scansClasses = Boolean.parseBoolean(request.text("scans_classes"));
        groups = request.list("groups");
        excludedGroups = request.list("excluded_groups");
        engines = request.list("engines");
        excludedEngines = request.list("excluded_engines");
        parameters = request.map("parameters");
    }

    /** The names of the compiled test classes that the patterns admit, in order. */
    List<String> chosenClasses() {
        if (!Files.isDirectory(testFolder)) {
            return Collections.emptyList();
        }
        try (Stream<Path> files = Files.walk(testFolder)) {
            return files.map(file -> testFolder.relativize(file).toString())
                    .filter(file -> file.endsWith(".class") && !file.endsWith("-info.class"))
                    .map(file -> file.substring(0, file.length() - ".class".length()).replace('/', '.'))
                    .filter(name -> patterns.accept(name, null))
                    .sorted()
                    .collect(Collectors.toList());
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
