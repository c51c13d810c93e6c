package bt.maven;

import java.io.File;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.execution.MojoExecutionListener;

/** Prepares the compiler and Surefire in a build that a {@link TestWatcher} looks on. */
public final class StepPreparer implements MojoExecutionListener {
    @Override
    public void beforeMojoExecution(MojoExecutionEvent event) {
        if (!Report.RESULTS.isWanted(event.getSession())) {
            return;
        }
        Object mojo = Fields.mojo(event);
        if (event.getExecution().getArtifactId().equals("maven-compiler-plugin")) {
            Overrides.release(event);
        } else if (TestWatcher.runsTests(event.getExecution())) {
            Overrides.selection(mojo);
            // A test that fails must not hide the later ones.
            Fields.set(mojo, "skipAfterFailureCount", 0);
            // The reports must be written, and with the names of classes and methods in place of display names.
            Fields.set(mojo, "disableXmlReport", false);
            Fields.set(mojo, "statelessTestsetReporter", null);
            Fields.set(mojo, "reportNameSuffix", null);
            // With a fork's number in its name, the folder stands for several.
            String folder = String.valueOf(Fields.get(mojo, "reportsDirectory")).replaceFirst("/[^/]*[$][{].*", "");
            TestWatcher.expectReportsIn(new File(folder));
        }
    }

    @Override
    public void afterMojoExecutionSuccess(MojoExecutionEvent event) {
        // The watcher takes over, since only it hears of every failure.
    }

    @Override
    public void afterExecutionFailure(MojoExecutionEvent event) {
        // The watcher hears of this too.
    }
}
