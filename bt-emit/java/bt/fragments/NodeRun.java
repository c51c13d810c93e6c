package bt.fragments;

import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Takes one of Jupiter's tests or templates through its steps, as the engine would, but leaves its events to others. */
@SuppressWarnings("all")
final class NodeRun {
    private final Object node;
    private Object context;
    private String skipReason;
    private Throwable failure;

    /** Either {@code skipped} is called, or the other two are. */
    interface Events {
        void skipped(String reason);

        void started();

        void finished(Throwable failure);
    }

    NodeRun(Object node) {
        this.node = node;
    }

    /** The context in which the node runs, and so the parent of those of the tests that it makes. */
    Object context() {
        return context;
    }

    /** The executor is given the tests that a template makes. */
    void run(Object parentContext, Object executor, Events events) {
        attempt(() -> {
            context = Engine.call(node, "prepare", parentContext);
            Object verdict = Engine.call(node, "shouldBeSkipped", context);
            if ((Boolean) Engine.call(verdict, "isSkipped")) {
                skipReason = reason(verdict);
                Engine.callIfPresent(node, "nodeSkipped", context, node, verdict);
            }
        });
        boolean runs = failure == null && skipReason == null;
        if (runs) {
            events.started();
            attempt(() -> {
                context = Engine.call(node, "before", context);
                context = Engine.call(node, "execute", context, executor);
                Engine.callIfPresent(executor, "awaitFinished");
            });
            attempt(() -> Engine.call(node, "after", context));
        }
        if (context != null) {
            attempt(() -> Engine.call(node, "cleanUp", context));
            // Jupiter collects a test's failures, and releases differ in the step that throws them. This does not rely on any.
            attempt(() -> ((ExtensionContext) Engine.call(context, "getExtensionContext")).getExecutionException()
                    .ifPresent(FragmentChain::rethrow));
        }
        if (failure == null && skipReason != null) {
            events.skipped(skipReason);
            return;
        }
        if (!runs) {
            events.started();
        }
        if (context != null) {
            attempt(() -> Engine.callIfPresent(node, "nodeFinished", context, node, result(node, failure)));
        }
        // Like the engine, this keeps one test's interrupt from the listeners and from the next test.
        Thread.interrupted();
        events.finished(failure);
    }

    static String reason(Object skipResult) {
        return ((Optional<?>) Engine.call(skipResult, "getReason")).map(String::valueOf).orElse("<unknown>");
    }

    /** The engine's result for a test that threw something, or nothing. */
    static Object result(Object node, Throwable thrown) {
        Class<?> results = Engine.type(node, Engine.API + "TestExecutionResult");
        return thrown == null ? Engine.call(results, "successful") : Engine.call(results, aborts(node, thrown) ? "aborted" : "failed", thrown);
    }

    /** Jupiter has taken JUnit 4's assumptions for its own since the release that brought {@code nodeFinished}. */
    private static boolean aborts(Object node, Throwable thrown) {
        return FragmentChain.isA(thrown, "TestAbortedException")
                || (FragmentChain.isA(thrown, "AssumptionViolatedException") && Engine.has(node, "nodeFinished"));
    }

    /** The first throwable counts, unless it only aborts the test and a later one fails it. */
    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (OutOfMemoryError fatal) {
            throw fatal;
        } catch (Throwable thrown) {
            if (failure == null) {
                failure = thrown;
            } else if (aborts(node, failure) && !aborts(node, thrown)) {
                thrown.addSuppressed(failure);
                failure = thrown;
            } else if (thrown != failure) {
                failure.addSuppressed(thrown);
            }
        }
    }
}
