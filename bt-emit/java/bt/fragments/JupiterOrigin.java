package bt.fragments;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.TestTemplate;

/** One split test in a Jupiter class: those of its descriptors that are selected, and the node that runs in their place. */
@SuppressWarnings("all")
final class JupiterOrigin {
    private final FragmentList list;
    private final Class<?> testClass;
    private final Object container;
    /** By their first names. */
    private final TreeMap<Integer, Object> fragments = new TreeMap<>();
    /** Null if the origin is not selected. */
    private Object origin;
    private Object node;
    private boolean isAnnounced;
    /** The nodes that were handed to the engine and have not reported all that they had to. */
    private final AtomicInteger owed = new AtomicInteger();
    private volatile Throwable trouble;

    JupiterOrigin(FragmentList list, Class<?> testClass, Object container) {
        this.list = list;
        this.testClass = testClass;
        this.container = container;
    }

    void add(Method method, Object descriptor) {
        if (method.equals(list.host)) {
            origin = descriptor;
        } else {
            fragments.put(list.fragment(method).firstName, descriptor);
        }
    }

    /** What the engine is to run in the turn of one of these descriptors, or null. */
    Object inPlaceOf(Object descriptor) {
        if (fragments.isEmpty()) {
            return descriptor;
        }
        Object first = origin != null ? origin : fragments.firstEntry().getValue();
        if (descriptor != first || (origin == null && list.isOverriddenIn(testClass)) || selection("").isEmpty()) {
            return null;
        }
        Object test = origin != null ? origin : describeOrigin(first);
        owed.incrementAndGet();
        node = carrier(first, test, container)
                .answering("prepare", arguments -> guarded(() -> announce(arguments[0], test), arguments[0]))
                // The engine skips a node, perhaps without preparing it, when the run is cancelled.
                .answering("nodeSkipped", arguments -> settling(() -> {
                    announce(arguments[0], test);
                    new Containers(Engine.call(arguments[0], "getExecutionListener"), null).skipped(NodeRun.reason(arguments[2]));
                }))
                .asNode((context, executor) -> settling(() -> run(test, context, executor)));
        return node;
    }

    /** Throws unless every run was reported. A node's own failure is not enough, since builds ignore a node that they do not know. */
    void checkReported() {
        if (owed.get() != 0 || trouble != null) {
            Throwable failure = list.broken("this release of Jupiter did not let its fragments run and be reported." + Engine.WAY_OUT);
            throw FragmentChain.rethrow(failure.initCause(trouble));
        }
    }

    private Object settling(Runnable work) {
        guarded(work, null);
        owed.decrementAndGet();
        return null;
    }

    private Object guarded(Runnable work, Object result) {
        try {
            work.run();
            return result;
        } catch (Throwable thrown) {
            trouble = thrown;
            throw thrown;
        }
    }

    private void announce(Object context, Object test) {
        if (isAnnounced) {
            return;
        }
        isAnnounced = true;
        Object listener = Engine.call(context, "getExecutionListener");
        Engine.call(listener, "dynamicTestRegistered", node);
        if (FragmentSelection.isCalledFrom("org.junit.platform.runner.")) {
            // JUnit 4 takes whatever has no children for a test.
            Engine.call(listener, "dynamicTestRegistered", carrier(test, node, node).asNode((unused, executor) -> { }));
        }
    }

    /** The engine fires events for every node that it runs. Ours is an empty container, so they count as no test. */
    private static StandIn carrier(Object model, Object test, Object parent) {
        String name = "fragments of " + Engine.call(test, "getDisplayName");
        return new StandIn(model, Engine.call(Engine.call(test, "getUniqueId"), "append", "fragments", "all"), parent)
                .with("getDisplayName", name).with("getLegacyReportingName", name);
    }

    /** Makes the descriptor of an origin that is not selected, after that of a fragment, which has its parameters. */
    private Object describeOrigin(Object fragment) {
        boolean isTemplate = isTemplate(list.host, new HashSet<>());
        String name = ((Method) Engine.call(fragment, "getTestMethod")).getName();
        Object id = Engine.call(Engine.call(container, "getUniqueId"), "append", isTemplate ? "test-template" : "method",
                JupiterReport.lastSegment(fragment).replace(name + "(", list.host.getName() + "("));
        Supplier<Object> enclosingClasses = () -> Engine.call(container, "getEnclosingTestClasses");
        List<Object> candidates = new ArrayList<>(Arrays.<Object>asList(id, testClass, list.host, enclosingClasses));
        candidates.addAll(Engine.values(fragment));
        String type = "org.junit.jupiter.engine.descriptor." + (isTemplate ? "TestTemplateTestDescriptor" : "TestMethodTestDescriptor");
        Object descriptor = Engine.construct(Engine.type(fragment, type), candidates);
        Engine.call(descriptor, "setParent", container);
        return descriptor;
    }

    private static boolean isTemplate(AnnotatedElement element, Set<Class<?>> seen) {
        for (Annotation annotation : element.getAnnotations()) {
            if (annotation instanceof TestTemplate || (seen.add(annotation.annotationType()) && isTemplate(annotation.annotationType(), seen))) {
                return true;
            }
        }
        return false;
    }

    private FragmentSelection selection(String run) {
        FragmentSelection selection = new FragmentSelection(list, testClass, Engine.call(container, "getUniqueId").toString(), run);
        if (origin == null) {
            selection.dropOrigin();
        }
        for (int index = 0; index < list.names.size(); index++) {
            if (!fragments.containsKey(list.fragmentAt(index).firstName)) {
                selection.drop(index);
            }
        }
        return selection;
    }

    private void run(Object test, Object context, Object executor) {
        Object listener = Engine.call(context, "getExecutionListener");
        if ((Boolean) Engine.call(test, "isTest")) {
            JupiterReport report = JupiterReport.of(selection(""), fragments, null, listener);
            if (report != null) {
                new NodeRun(test).run(report.redirect(context, node), executor, new Containers(listener, report));
            }
            return;
        }
        NodeRun template = new NodeRun(test);
        Object invocations = Engine.proxy(test, (proxy, method, arguments) -> {
            if (arguments == null) {
                return FragmentChain.invoke(method, executor);
            }
            runInvocation(arguments[0], template.context(), executor, listener);
            return null;
        }, "support.hierarchical.Node$DynamicTestExecutor");
        template.run(JupiterReport.redirect(context, listener, () -> node), invocations, new Containers(listener, null));
    }

    /** One run of a parameterised or repeated origin. */
    private void runInvocation(Object invocation, Object context, Object executor, Object listener) {
        JupiterReport report = JupiterReport.of(selection(JupiterReport.lastSegment(invocation)), fragments, invocation, listener);
        if (report == null) {
            return;
        }
        Object redirected = report.redirect(context, node);
        Consumer<Object> work = ownExecutor -> settling(() -> new NodeRun(invocation).run(redirected, ownExecutor, report));
        // The engine decides on which thread the run takes place, and whether it is cancelled.
        Object run = carrier(invocation, invocation, node)
                .answering("nodeSkipped", arguments -> settling(() -> report.skipped(NodeRun.reason(arguments[2]))))
                .asNode((unused, ownExecutor) -> work.accept(ownExecutor));
        Object nobody = Engine.proxy(context, (proxy, method, arguments) -> null, "EngineExecutionListener");
        owed.incrementAndGet();
        if (Engine.callIfPresent(executor, "execute", run, nobody) != null) {
            return;
        } else if (String.valueOf(Engine.callIfPresent(invocation, "getExecutionMode")).equals("CONCURRENT")) {
            Engine.call(executor, "execute", run);
        } else {
            work.accept(executor);
        }
    }

    /** Fires the events of the fragments that hold tests, which are their parts or their runs, around those tests' events. */
    private final class Containers implements NodeRun.Events {
        private final Object listener;
        /** Null for a template, whose runs have their own. */
        private final JupiterReport report;
        private final List<Object> containers = new ArrayList<>(fragments.values());

        Containers(Object listener, JupiterReport report) {
            this.listener = listener;
            this.report = report;
            containers.removeIf(fragment -> (Boolean) Engine.call(fragment, "isTest"));
        }

        @Override
        public void skipped(String reason) {
            fragments.values().forEach(fragment -> Engine.call(listener, "executionSkipped", fragment, reason));
        }

        @Override
        public void started() {
            containers.forEach(fragment -> Engine.call(listener, "executionStarted", fragment));
            if (report != null) {
                report.started();
            }
        }

        @Override
        public void finished(Throwable failure) {
            if (report != null) {
                report.finished(failure);
            } else if (failure != null) {
                selection("").noteFailure(fragments.firstKey());
            }
            for (int index = containers.size() - 1; index >= 0; index--) {
                Object fragment = containers.get(index);
                Engine.call(listener, "executionFinished", fragment, NodeRun.result(fragment, index == 0 && report == null ? failure : null));
            }
        }
    }
}
