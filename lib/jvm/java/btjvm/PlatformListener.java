package btjvm;

import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/**
 * Turns the Platform's events into runs. A factory that hosts a chain is one run, and its dynamic tests are the
 * fragments.
 */
final class PlatformListener implements TestExecutionListener {
    private static final String NOT_REACHED = "bt: not reached";

    private final PlatformPlan plan;
    private final Batch batch;
    private Run host;
    private String hostId;

    PlatformListener(PlatformPlan plan, Batch batch) {
        this.plan = plan;
        this.batch = batch;
    }

    @Override
    public void executionStarted(TestIdentifier test) {
        String id = test.getUniqueId();
        if (plan.vintage(id) != null) {
            plan.vintage(id).started(plan.displayName(id));
            return;
        }
        Run run = host == null ? run(test) : null;
        if (run == null) {
            return;
        }
        if (test.isTest()) {
            batch.start(run);
        } else if (id.contains("[test-factory:") && batch.isOrigin(run.className, run.name)) {
            host = run;
            hostId = id;
            batch.start(run);
        }
    }

    @Override
    public void executionSkipped(TestIdentifier test, String reason) {
        String id = test.getUniqueId();
        if (plan.vintage(id) != null) {
            plan.vintage(id).finished(plan.displayName(id));
        } else if (host == null) {
            run(test);
            plan.under(id).forEach(batch::finish);
        }
    }

    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
        String id = test.getUniqueId();
        Throwable thrown = result.getThrowable().orElse(null);
        Outcome outcome = switch (result.getStatus()) {
            case SUCCESSFUL -> Outcome.PASSED;
            case ABORTED -> Outcome.ABORTED;
            case FAILED -> Outcome.FAILED;
        };
        Labelled vintage = plan.vintage(id);
        if (vintage != null) {
            vintage.threw(plan.displayName(id), outcome, thrown);
            vintage.finished(plan.displayName(id));
        } else if (host != null && !id.equals(hostId)) {
            boolean unreached = outcome == Outcome.ABORTED && thrown != null
                    && String.valueOf(thrown.getMessage()).startsWith(NOT_REACHED);
            host.note(test.getDisplayName(), unreached ? Outcome.SKIPPED : outcome, unreached ? null : thrown);
        } else if (host != null || test.isTest() && run(test) != null) {
            Run run = run(test);
            run.note(null, outcome, thrown);
            batch.finish(run);
            host = null;
        } else if (outcome != Outcome.PASSED) {
            batch.containerEnded(plan.under(id), outcome, thrown);
        } else if (run(test) != null) {
            // A method that made tests is not itself reported.
            run(test).finished = true;
        }
    }

    private Run run(TestIdentifier test) {
        boolean jupiter = test.getUniqueId().contains("[engine:junit-jupiter]");
        return jupiter ? plan.jupiter(test.getUniqueId(), test.getSource().orElse(null), test.getParentId().orElse(""))
                : null;
    }
}
