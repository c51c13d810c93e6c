package bt.fragments;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A descriptor of our own making, without children. It answers like one of the engine's, unless it is told otherwise. */
@SuppressWarnings("all")
final class StandIn implements InvocationHandler {
    private final Object model;
    private final Map<String, Function<Object[], Object>> answers = new HashMap<>();
    private Object self;

    StandIn(Object model, Object id, Object parent) {
        this.model = model;
        with("getUniqueId", id).with("toString", id.toString()).with("getParent", Optional.of(parent));
        with("getChildren", Collections.emptySet()).with("getDescendants", Collections.emptySet());
        with("isRoot", false).with("mayRegisterTests", false);
        with("setParent", null).with("removeFromHierarchy", null).with("prune", null);
    }

    StandIn with(String method, Object answer) {
        return answering(method, arguments -> answer);
    }

    StandIn answering(String method, Function<Object[], Object> answer) {
        answers.put(method, answer);
        return this;
    }

    Object asTest() {
        answering("equals", arguments -> arguments[0] == self);
        return build("TEST", "TestDescriptor");
    }

    /**
     * A container that the engine can run. It does the work with the context and the executor that it is given.
     * It equals its model, so that the engine takes the model's resource locks for it.
     */
    Object asNode(BiConsumer<Object, Object> work) {
        answering("equals", arguments -> arguments[0] == self || arguments[0] == model);
        with("getSource", Optional.empty()).with("getExclusiveResources", Collections.emptySet());
        with("shouldBeSkipped", Engine.call(Engine.type(model, Engine.API + "support.hierarchical.Node$SkipResult"), "doNotSkip"));
        with("after", null).with("cleanUp", null).with("nodeFinished", null);
        answers.putIfAbsent("nodeSkipped", arguments -> null);
        answers.putIfAbsent("prepare", arguments -> arguments[0]);
        answering("before", arguments -> arguments[0]);
        answering("around", arguments -> Engine.call(arguments[1], "invoke", arguments[0]));
        answering("execute", arguments -> {
            work.accept(arguments[0], arguments[1]);
            return arguments[0];
        });
        return build("CONTAINER", "TestDescriptor", "support.hierarchical.Node");
    }

    private Object build(String type, String... interfaces) {
        with("getType", Engine.call(Engine.type(model, Engine.API + "TestDescriptor$Type"), "valueOf", type));
        with("isTest", type.equals("TEST")).with("isContainer", !type.equals("TEST"));
        self = Engine.proxy(model, this, interfaces);
        return self;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) {
        Function<Object[], Object> answer = answers.get(method.getName());
        return answer != null ? answer.apply(arguments) : FragmentChain.invoke(method, model, arguments);
    }
}
