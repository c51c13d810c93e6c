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
import java.util.function.Supplier;
import org.junit.jupiter.api.TestTemplate;

/** One split test in a Jupiter class: those of its descriptors that are selected, and the node that runs in their place. */
@SuppressWarnings("all")
final class JupiterOrigin {
    private final FragmentList list;
    private final Class<?> testClass;
    private final Object container;
    /** By their order. */
    private final TreeMap<Integer, Object> fragments = new TreeMap<>();
    /** Null if the origin is not selected. */
    private Object origin;
    private Object node;

    JupiterOrigin(FragmentList list, Class<?> testClass, Object container) {
        this.list = list;
        this.testClass = testClass;
        this.container = container;
    }

    void add(Method method, Object descriptor) {
        if (method.equals(list.host)) {
            origin = descriptor;
        } else {
            fragments.put(list.fragment(method).label.order(), descriptor);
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
        node = carrier(first, test, container)
                .answering("prepare", arguments -> {
                    announce(Engine.call(arguments[0], "getExecutionListener"), test);
                    return arguments[0];
                })
                .asNode((context, executor) -> run(test, context, executor));
        return node;
    }

    private void announce(Object listener, Object test) {
        Engine.call(listener, "dynamicTestRegistered", node);
        if (FragmentSelection.isCalledFrom("org.junit.platform.runner.")) {
            // JUnit 4 takes whatever has no children for a test.
            Engine.call(listener, "dynamicTestRegistered", carrier(test, node, node).asNode((context, executor) -> { }));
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
            if (!fragments.containsKey(list.fragmentAt(index).label.order())) {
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
            if (!method.getName().equals("execute")) {
                return Engine.invoke(method, executor, arguments);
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
        if (String.valueOf(Engine.callIfPresent(invocation, "getExecutionMode")).equals("CONCURRENT")) {
            Engine.call(executor, "execute", carrier(invocation, invocation, node)
                    .asNode((unused, ownExecutor) -> new NodeRun(invocation).run(redirected, ownExecutor, report)));
        } else {
            new NodeRun(invocation).run(redirected, executor, report);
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
                selection("").noteFailure(list.fragments.get(fragments.firstKey()).firstName);
            }
            for (int index = containers.size() - 1; index >= 0; index--) {
                Object fragment = containers.get(index);
                Engine.call(listener, "executionFinished", fragment, NodeRun.result(fragment, index == 0 && report == null ? failure : null));
            }
        }
    }
}
