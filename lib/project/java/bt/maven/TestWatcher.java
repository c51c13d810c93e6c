package bt.maven;

import btjson.Json;
import java.io.File;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.project.MavenProject;

/** Looks on while the build runs as it always does, and reports each test and each step that fails. */
public final class TestWatcher extends AbstractEventSpy {
    /** Causes may form a ring. */
    private static final int MOST_CAUSES = 20;

    /** Where the Surefire that is running writes. One module is built at a time. */
    private static File folder;
    private static Map<File, Long> earlierReports;

    private boolean hasFailedStep;

    static void expectReportsIn(File reports) {
        folder = reports;
        earlierReports = SurefireReports.in(reports);
    }

    static boolean runsTests(MojoExecution execution) {
        return step(execution).equals("maven-surefire-plugin:test");
    }

    @Override
    public void onEvent(Object any) {
        if (!(any instanceof ExecutionEvent) || !Report.RESULTS.isWanted(((ExecutionEvent) any).getSession())) {
            return;
        }
        ExecutionEvent event = (ExecutionEvent) any;
        switch (event.getType()) {
            case MojoSucceeded:
                reportTests(event);
                break;
            case MojoFailed:
                reportTests(event);
                hasFailedStep = true;
                reportFailure(event, step(event.getMojoExecution()), runsTests(event.getMojoExecution()));
                break;
            case ProjectFailed:
                // After a failed step, later modules fail for want of what it should have made.
                if (!hasFailedStep) {
                    reportFailure(event, "the build", false);
                }
                break;
            case SessionEnded:
                report(event, "end", Collections.emptyMap());
                break;
            default:
                break;
        }
    }

    private static void reportTests(ExecutionEvent event) {
        if (folder == null) {
            return;
        }
        Map<File, Long> written = SurefireReports.in(folder);
        written.entrySet().removeAll(earlierReports.entrySet());
        folder = null;
        for (File report : written.keySet()) {
            for (Map<String, Object> test : SurefireReports.tests(report)) {
                test.putAll(place(event.getProject()));
                report(event, "test", test);
            }
        }
    }

    private static void reportFailure(ExecutionEvent event, String step, boolean runsTests) {
        Json failure = new Json().with("step", step).with("runs_tests", runsTests);
        place(event.getProject()).forEach(failure::with);
        report(event, "failed", failure.with("message", explain(event.getException())));
    }

    /** A plugin that could not do its work often names the reason only in the innermost exception. */
    private static String explain(Throwable thrown) {
        String message = String.valueOf(thrown.getMessage()).replaceFirst("^Failed to execute goal .*? on project \\S+ ", "");
        Throwable cause = thrown;
        for (int depth = 0; depth < MOST_CAUSES && cause.getCause() != null; depth++) {
            cause = cause.getCause();
        }
        String reason = cause == thrown ? null : cause.getMessage();
        return reason == null || message.contains(reason.trim()) ? message : message + ": " + cause;
    }

    private static void report(ExecutionEvent event, String kind, Object content) {
        Report.RESULTS.add(event.getSession(), Collections.singletonMap(kind, content));
    }

    private static Map<String, Object> place(MavenProject project) {
        Map<String, Object> place = new TreeMap<>();
        place.put("module", project.getArtifactId());
        place.put("dir", String.valueOf(project.getBasedir()));
        return place;
    }

    private static String step(MojoExecution execution) {
        return execution.getArtifactId() + ":" + execution.getGoal();
    }
}
