package btjvm;

import java.util.List;
import java.util.Map;

/** How the build tool would run a module's tests. */
final class Settings {
    final String driver;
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

    Settings(Request request) {
        driver = request.text("driver");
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
}
