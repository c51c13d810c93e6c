package bt.fragments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Takes this runtime out of the stack traces of failures. Tools for fault localization would suspect its lines. */
@SuppressWarnings("all")
final class StackTraces {
    private static final String PACKAGE = StackTraces.class.getName().replace(StackTraces.class.getSimpleName(), "");
    /** The classes that can be below a test on the stack. They go by name, as the package may be that of the tests. */
    private static final List<String> CALLERS = Arrays.asList("Engine", "FragmentChain", "FragmentResult", "FragmentRunner",
            "Fragments", "JupiterLifecycle", "JupiterOrigin", "LifecycleRunner", "NodeRun", "StandIn", "TestCaseLifecycle",
            "VisibleCalls");

    private StackTraces() {
    }

    static void clean(Throwable failure) {
        clean(failure, Collections.newSetFromMap(new IdentityHashMap<Throwable, Boolean>()));
    }

    private static void clean(Throwable thrown, Set<Throwable> seen) {
        if (thrown == null || !seen.add(thrown)) {
            return;
        }
        try {
            List<StackTraceElement> kept = new ArrayList<>();
            for (StackTraceElement frame : thrown.getStackTrace()) {
                String name = frame.getClassName();
                if (!name.startsWith(PACKAGE) || !CALLERS.contains(name.substring(PACKAGE.length()).split("\\$")[0])) {
                    kept.add(frame);
                }
            }
            thrown.setStackTrace(kept.toArray(new StackTraceElement[0]));
            clean(thrown.getCause(), seen);
            for (Throwable suppressed : thrown.getSuppressed()) {
                clean(suppressed, seen);
            }
        } catch (RuntimeException e) {
            // A mocked exception may have no stack trace, and is reported as it is.
        }
    }
}
