package btjvm;

import java.util.HashMap;
import java.util.Map;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestIdentifier;

/** Charges the events of Jupiter's fragments to the runs of their origins. */
final class JupiterFragments {
    private final PlatformPlan plan;
    private final Batch batch;
    /** By unique id, the fragments that hold tests: their parts, or the runs of a parameterised origin. */
    private final Map<String, Origin> templates = new HashMap<>();

    private static final class Origin {
        final Chain chain;
        final String uniqueId;
        final Run run;

        Origin(Chain chain, String uniqueId, Run run) {
            this.chain = chain;
            this.uniqueId = uniqueId;
            this.run = run;
        }
    }

    JupiterFragments(PlatformPlan plan, Batch batch) {
        this.plan = plan;
        this.batch = batch;
    }

    /** Says whether the event was a fragment's. */
    boolean started(TestIdentifier test) {
        Origin origin = origin(test);
        if (origin != null && test.isTest()) {
            Run run = run(test, origin);
            batch.start(run);
            run.note(name(test), Outcome.PASSED, null);
        } else if (origin != null) {
            templates.put(test.getUniqueId(), origin);
        }
        return origin != null;
    }

    /** Says whether the event was a fragment's. */
    boolean ended(TestIdentifier test, Outcome outcome, Throwable thrown) {
        Origin origin = origin(test);
        if (origin == null) {
            return false;
        }
        if (test.isTest()) {
            Run run = run(test, origin);
            run.note(name(test), outcome, thrown);
            if (name(test).equals(origin.chain.lastName)) {
                batch.finish(run);
            } else {
                batch.pause(run);
            }
            return true;
        }
        templates.remove(test.getUniqueId());
        if (outcome == Outcome.SKIPPED) {
            batch.finish(origin.run);
        } else if (outcome != Outcome.PASSED) {
            batch.containerEnded(plan.under(origin.uniqueId), outcome, thrown);
        } else if (templates.values().stream().noneMatch(other -> other.uniqueId.equals(origin.uniqueId))) {
            // A method that made tests is not itself reported.
            origin.run.finished = true;
        }
        return true;
    }

    private Origin origin(TestIdentifier test) {
        String parent = test.getParentId().orElse("");
        if (templates.containsKey(parent)) {
            return templates.get(parent);
        }
        TestSource source = test.getSource().orElse(null);
        if (!(source instanceof MethodSource)) {
            return null;
        }
        MethodSource fragment = (MethodSource) source;
        Chain chain = batch.chain(fragment.getClassName(), fragment.getMethodName());
        if (chain == null) {
            return null;
        }
        MethodSource origin = plan.originOf(fragment, chain);
        String uniqueId = plan.uniqueId(parent, origin);
        return new Origin(chain, uniqueId, plan.jupiter(uniqueId, origin, parent));
    }

    private Run run(TestIdentifier test, Origin origin) {
        if (!origin.chain.isTemplate()) {
            return origin.run;
        }
        String below = test.getUniqueId().substring(test.getParentId().orElse("").length());
        return plan.jupiter(origin.uniqueId + below.substring(0, below.indexOf(']') + 1), null, origin.uniqueId);
    }

    /** The source of a part has the part's name. */
    private static String name(TestIdentifier test) {
        return ((MethodSource) test.getSource().get()).getMethodName();
    }
}
