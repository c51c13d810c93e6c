package bt.maven;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/** Tells bt how formatters and checkers are set up, with all that a module inherits from its parents. */
final class StylePlugins {
    private StylePlugins() {}

    static void report(MavenSession session, MavenProject project, Plugin plugin) {
        if (!Report.STYLE.isWanted(session)) {
            return;
        }
        List<String> executions = new ArrayList<>();
        StringBuilder configuration = new StringBuilder(String.valueOf(plugin.getConfiguration()));
        for (PluginExecution execution : plugin.getExecutions()) {
            executions.add(execution.getId());
            configuration.append(execution.getConfiguration());
        }
        String location = session.getUserProperties().getProperty(
                "checkstyle.config.location", project.getProperties().getProperty("checkstyle.config.location"));
        if (location != null) {
            configuration.append("<configLocation>").append(location).append("</configLocation>");
        }
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("dir", project.getBasedir().toString());
        line.put("group", plugin.getGroupId());
        line.put("artifact", plugin.getArtifactId());
        line.put("version", plugin.getVersion());
        line.put("executions", executions);
        line.put("configuration", configuration.toString());
        Report.STYLE.add(session, line);
    }
}
