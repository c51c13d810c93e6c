package btjvm;

import java.util.List;
import java.util.Map;

/** How the build tool would run a module's tests. */
final class Settings {
    final String framework;
    final Patterns patterns;
    final List<String> groups;
    final List<String> excludedGroups;
    final List<String> engines;
    final List<String> excludedEngines;
    final Map<String, String> parameters;

    Settings(Request request) {
        framework = request.text("framework");
        patterns = new Patterns(request.list("includes"), request.list("excludes"));
        groups = request.list("groups");
        excludedGroups = request.list("excluded_groups");
        engines = request.list("engines");
        excludedEngines = request.list("excluded_engines");
        parameters = request.map("parameters");
    }
}
