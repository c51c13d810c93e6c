package btjvm;

import java.util.LinkedHashMap;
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

    Settings(List<String> request) {
        framework = Wire.value(request, "framework");
        patterns = new Patterns(Wire.values(request, "include"), Wire.values(request, "exclude"));
        groups = Wire.values(request, "group");
        excludedGroups = Wire.values(request, "excluded-group");
        engines = Wire.values(request, "engine");
        excludedEngines = Wire.values(request, "excluded-engine");
        parameters = pairs(request, "parameter");
    }

    /** The entries of a map, which are sent as a name and then a value under the same key. */
    static Map<String, String> pairs(List<String> request, String key) {
        Map<String, String> pairs = new LinkedHashMap<>();
        List<String> values = Wire.values(request, key);
        for (int i = 0; i < values.size(); i += 2) {
            pairs.put(values.get(i), values.get(i + 1));
        }
        return pairs;
    }
}
