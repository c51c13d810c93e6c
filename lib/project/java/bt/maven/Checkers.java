package bt.maven;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** Unbinds the plugins that only judge, measure or reformat a project: no test needs them. */
public final class Checkers extends AbstractMavenLifecycleParticipant {
    private static final List<String> PLUGINS = Arrays.asList(
            "animal-sniffer-maven-plugin",
            "apache-rat-plugin",
            "clirr-maven-plugin",
            "cobertura-maven-plugin",
            "duplicate-finder-maven-plugin",
            "editorconfig-maven-plugin",
            "findbugs-maven-plugin",
            "fmt-maven-plugin",
            "forbiddenapis",
            "formatter-maven-plugin",
            "git-build-hook-maven-plugin",
            "impsort-maven-plugin",
            "jacoco-maven-plugin",
            "japicmp-maven-plugin",
            "license-maven-plugin",
            "maven-artifact-plugin",
            "maven-checkstyle-plugin",
            "maven-enforcer-plugin",
            "maven-javadoc-plugin",
            "maven-pmd-plugin",
            "modernizer-maven-plugin",
            "pitest-maven",
            "prettier-maven-plugin",
            "revapi-maven-plugin",
            "sortpom-maven-plugin",
            "spotbugs-maven-plugin",
            "spotless-maven-plugin",
            "spring-javaformat-maven-plugin");

    @Override
    public void afterProjectsRead(MavenSession session) {
        if (Report.RESULTS.isWanted(session)) {
            // A module that fails must not hide the tests of the others. On the command line, the project's own
            // --fail-fast or --fail-at-end would win.
            session.getRequest().setReactorFailureBehavior(MavenExecutionRequest.REACTOR_FAIL_NEVER);
        }
        if (!Report.MODEL.isWanted(session)) {
            session.getProjects().forEach(Overrides::leaveOutSteps);
            return;
        }
        boolean withoutToolchains = session.getUserProperties().containsKey("bt.toolchains");
        for (MavenProject project : session.getProjects()) {
            for (Plugin plugin : project.getBuildPlugins()) {
                String name = plugin.getArtifactId();
                if (PLUGINS.contains(name) || withoutToolchains && name.equals("maven-toolchains-plugin")) {
                    StylePlugins.report(session, project, plugin);
                    plugin.setExecutions(new ArrayList<>());
                }
            }
        }
    }
}
