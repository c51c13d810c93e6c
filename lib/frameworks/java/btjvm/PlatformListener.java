package btjvm;

import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestExecutionResult.Status;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/**
 * Turns the Platform's events into runs. The fragments of a chain make one run of their origin. So does an origin that
 * is a factory, whose dynamic tests only repeat outcomes and so are no fragments.
 */
final class PlatformListener implements TestExecutionListener {
    private final PlatformPlan plan;
    private final Batch batch;
    private final JupiterFragments fragments;
    private Run factory;
    private String factoryId;

    PlatformListener(PlatformPlan plan, Batch batch) {
        this.plan = plan;
        this.batch = batch;
        fragments = new JupiterFragments(plan, batch);
    }

    @Override
    public void executionStarted(TestIdentifier test) {
        String id = test.getUniqueId();
        if (plan.vintage(id) != null) {
            plan.vintage(id).started(plan.displayName(id));
            return;
        }
        Run run = factory != null || isJupiter(test) && fragments.started(test) ? null : run(test);
        if (run == null) {
            return;
        }
        if (test.isTest()) {
            batch.start(run);
        } else if (id.contains("[test-factory:") && batch.isOrigin(run.className, run.name)) {
            factory = run;
            factoryId = id;
            batch.start(run);
        }
    }

    @Override
    public void executionSkipped(TestIdentifier test, String reason) {
        String id = test.getUniqueId();
        if (plan.vintage(id) != null) {
            plan.vintage(id).finished(plan.displayName(id));
        } else if (factory == null && !(isJupiter(test) && fragments.ended(test, Outcome.SKIPPED, null))) {
            Run run = run(test);
            if (run != null && test.isTest()) {
                batch.finish(run);
            } else {
                plan.under(id).forEach(batch::finish);
            }
        }
    }

    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
        String id = test.getUniqueId();
        Throwable thrown = result.getThrowable().orElse(null);
        Outcome outcome = result.getStatus() == Status.SUCCESSFUL ? Outcome.PASSED
                : result.getStatus() == Status.ABORTED ? Outcome.ABORTED : Outcome.FAILED;
        Labelled vintage = plan.vintage(id);
        if (vintage != null) {
            vintage.threw(plan.displayName(id), outcome, thrown);
            vintage.finished(plan.displayName(id));
        } else if (factory != null) {
            boolean isUnreached = outcome == Outcome.ABORTED && thrown != null
                    && String.valueOf(thrown.getMessage()).startsWith("bt: not reached");
            factory.note(null, isUnreached ? Outcome.SKIPPED : outcome, thrown);
            if (id.equals(factoryId)) {
                batch.finish(factory);
                factory = null;
            }
        } else if (!(isJupiter(test) && fragments.ended(test, outcome, thrown))) {
            finished(test, outcome, thrown);
        }
    }

    private void finished(TestIdentifier test, Outcome outcome, Throwable thrown) {
        Run run = run(test);
        if (test.isTest() && run != null) {
            run.note(null, outcome, thrown);
            batch.finish(run);
        } else if (outcome != Outcome.PASSED) {
            batch.containerEnded(plan.under(test.getUniqueId()), outcome, thrown);
        } else if (run != null) {
            // A method that made tests is not itself reported.
            run.finished = true;
        }
    }

    private static boolean isJupiter(TestIdentifier test) {
        return test.getUniqueId().contains("[engine:junit-jupiter]");
    }

    private Run run(TestIdentifier test) {
        return isJupiter(test) ? plan.jupiter(test.getUniqueId(), test.getSource().orElse(null), test.getParentId().orElse(""))
                : null;
    }
}
