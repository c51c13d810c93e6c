package bt.fragments;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Reports one run of a Jupiter origin to the engine's listener.
 *
 * <p>A plain fragment is a test that Jupiter has discovered. One that has parts, or a parameterised origin, is a test
 * template. Its tests get the ids that Jupiter gives the runs of a template, so that a build can select them again.
 */
@SuppressWarnings("all")
final class JupiterReport extends FragmentReport implements NodeRun.Events {
    private static final String RUN = "test-template-invocation";

    private final FragmentSelection selection;
    private final Map<Integer, Object> fragments;
    /** Null unless the origin is a template. */
    private final Object invocation;
    private final Object listener;
    private final Map<Integer, Object> tests = new ConcurrentHashMap<>();
    private Throwable failure;

    private JupiterReport(FragmentSelection selection, Map<Integer, Object> fragments, Object invocation, Object listener) {
        super(selection);
        this.selection = selection;
        this.fragments = fragments;
        this.invocation = invocation;
        this.listener = listener;
    }

    /** Null if nothing of this run is selected. {@code fragments} holds the selected descriptors by their first names. */
    static JupiterReport of(FragmentSelection selection, Map<Integer, Object> fragments, Object invocation, Object listener) {
        for (FragmentList.Fragment fragment : selection.list.fragments) {
            Object template = fragments.get(fragment.firstName);
            Object filter = template == null ? null : Engine.callIfPresent(template, "getDynamicDescendantFilter");
            for (int index = fragment.firstName; filter != null && index < fragment.endOfNames; index++) {
                int part = index - fragment.firstName;
                Object id = id(template, invocation, part);
                Integer position = invocation == null ? part : Integer.parseInt(lastSegment(invocation).substring(1)) - 1;
                Object admits = Engine.callIfPresent(filter, "test", id, position);
                if (!(Boolean) (admits != null ? admits : Engine.call(filter, "test", id))) {
                    selection.drop(index);
                }
            }
        }
        return selection.reported().isEmpty() ? null : new JupiterReport(selection, fragments, invocation, listener);
    }

    /** The value of the last segment of a descriptor's id. */
    static String lastSegment(Object descriptor) {
        List<?> segments = (List<?>) Engine.call(Engine.call(descriptor, "getUniqueId"), "getSegments");
        return (String) Engine.call(segments.get(segments.size() - 1), "getValue");
    }

    private static Object id(Object template, Object invocation, int part) {
        Object id = Engine.call(template, "getUniqueId");
        if (invocation != null) {
            id = Engine.call(id, "append", RUN, lastSegment(invocation));
        }
        return invocation != null && part == 0 ? id : Engine.call(id, "append", RUN, "#" + (part + 1));
    }

    /** A context in which what the test publishes goes to the running fragment, or else to the given container. */
    Object redirect(Object context, Object container) {
        return redirect(context, listener, () -> {
            int running = running();
            return running < 0 ? container : test(running);
        });
    }

    static Object redirect(Object context, Object listener, Supplier<Object> publisher) {
        return Engine.withListener(context, Engine.proxy(context, (proxy, method, arguments) -> {
            if (method.getName().endsWith("Published")) {
                arguments[0] = publisher.get();
            }
            return FragmentChain.invoke(method, listener, arguments);
        }, "EngineExecutionListener"));
    }

    @Override
    public void skipped(String reason) {
        BitSet reported = selection.reported();
        reported.stream().forEach(index -> Engine.call(listener, "executionSkipped", test(index), reason));
    }

    @Override
    public void started() {
        open();
    }

    @Override
    public void finished(Throwable thrown) {
        if (thrown != null) {
            fail(thrown);
        }
        close();
    }

    @Override
    void started(int index) {
        failure = null;
        Engine.call(listener, "executionStarted", test(index));
    }

    @Override
    void failed(int index, Throwable thrown) {
        failure = failure == null ? thrown : failure;
    }

    @Override
    void finished(int index) {
        Engine.call(listener, "executionFinished", test(index), NodeRun.result(discovered(index), failure));
    }

    @Override
    void skipped(int index) {
        Engine.call(listener, "executionSkipped", test(index), "bt: not reached, as the test ended before it");
    }

    private Object discovered(int index) {
        return fragments.get(selection.list.fragmentAt(index).firstName);
    }

    private Object test(int index) {
        Object discovered = discovered(index);
        if ((Boolean) Engine.call(discovered, "isTest")) {
            return discovered;
        }
        return tests.computeIfAbsent(index, key -> {
            Object test = describe(index, discovered);
            Engine.call(listener, "dynamicTestRegistered", test);
            return test;
        });
    }

    private Object describe(int index, Object template) {
        FragmentList.Fragment fragment = selection.list.fragmentAt(index);
        String name = selection.list.names.get(index);
        String part = name.substring(fragment.method.getName().length());
        // Gradle's reports go by the display name, and would take one fragment's success for a retry of another.
        String label = invocation != null && FragmentSelection.isUnderGradle() ? name : part;
        Object model = invocation == null ? template : invocation;
        String legacyName = (String) Engine.call(model, "getLegacyReportingName");
        String parameters = legacyName.substring(Math.max(0, legacyName.indexOf('(')));
        // Gradle's retry plugin finds the method behind a name only if the brackets follow the parameters.
        String reportedName = FragmentSelection.isUnderGradle() ? fragment.method.getName() + parameters + part : name + parameters;
        String displayName = (String) Engine.call(model, "getDisplayName");
        StandIn test = new StandIn(template, id(template, invocation, index - fragment.firstName), template)
                .with("getDisplayName", label.isEmpty() ? displayName : displayName + " " + label)
                .with("getLegacyReportingName", reportedName);
        if (!part.isEmpty()) {
            // Some Surefires go by the method's name alone, and would take one part's success for a retry of another.
            Object source = ((Optional<?>) Engine.call(template, "getSource")).get();
            test.with("getSource", Optional.of(Engine.call(source.getClass(), "from",
                    Engine.call(source, "getClassName"), name, Engine.call(source, "getMethodParameterTypes"))));
        }
        return test.asTest();
    }
}
