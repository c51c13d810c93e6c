package bt.maven;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/** Applies those flags of bt that stand in for settings of the build. */
final class Overrides {
    private Overrides() {}

    /** Gives the compiler the language level of {@code --release}. */
    static void release(MojoExecutionEvent event) {
        String release = event.getSession().getUserProperties().getProperty("bt.release");
        if (release != null) {
            // The javac of JDK 8 has no --release.
            boolean isJava8 = System.getProperty("java.specification.version").equals("1.8");
            for (String name : Arrays.asList("release", "testRelease")) {
                Fields.set(Fields.mojo(event), name, isJava8 ? null : release);
            }
            for (String name : Arrays.asList("source", "target", "testSource", "testTarget")) {
                Fields.set(Fields.mojo(event), name, release);
            }
        }
    }

    /** Keeps Surefire to the classes of {@code --include-tests} and {@code --exclude-tests}. */
    static void selection(Object surefire) {
        List<Object> includes = lines("BT_INCLUDE_TESTS");
        List<Object> excludes = lines("BT_EXCLUDE_TESTS");
        if (!includes.isEmpty()) {
            Fields.set(surefire, "test", null);
            Fields.set(surefire, "includesFile", null);
            Fields.set(surefire, "includes", includes);
        }
        if (excludes.isEmpty()) {
            return;
        }
        Object named = Fields.get(surefire, "test");
        if (named != null) {
            StringBuilder test = new StringBuilder(named.toString());
            excludes.forEach(pattern -> test.append(",!").append(pattern));
            Fields.set(surefire, "test", test.toString());
        }
        Collection<?> own = (Collection<?>) Fields.get(surefire, "excludes");
        if (own != null && !own.isEmpty()) {
            excludes.addAll(own);
        } else if (Fields.get(surefire, "excludesFile") == null) {
            // Surefire's default holds only while nothing else is excluded.
            excludes.add("**/*$*");
        }
        Fields.set(surefire, "excludes", excludes);
    }

    /** Unbinds the goals that bt asks to be left out, because they fail on the original project too. */
    static void leaveOutSteps(MavenProject project) {
        for (Object step : lines("BT_WITHOUT_STEPS")) {
            for (Plugin plugin : project.getBuildPlugins()) {
                for (PluginExecution execution : plugin.getExecutions()) {
                    List<String> goals = new ArrayList<>(execution.getGoals());
                    if (goals.removeIf(goal -> step.equals(plugin.getArtifactId() + ":" + goal))) {
                        execution.setGoals(goals);
                    }
                }
            }
        }
    }

    private static List<Object> lines(String variable) {
        List<Object> lines = new ArrayList<>(Arrays.asList(System.getenv().getOrDefault(variable, "").split("\n")));
        lines.remove("");
        return lines;
    }
}
