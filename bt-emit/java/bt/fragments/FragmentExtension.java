package bt.fragments;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;

/**
 * Lets Jupiter run each split test of a class as one test, and report each of its fragments.
 *
 * <p>Jupiter would give each fragment an instance of its own and call every extension around it. So, just before a
 * class runs, this takes the origins and fragments out of its list of tests, and puts in one node for each origin.
 * That node has Jupiter run the origin as it always did, and fires the events of the fragments meanwhile.
 *
 * <p>The list can be reached only by reflection. Where that is denied, where conditions are switched off, and in a
 * parameterised class, each origin runs and is reported as one test, and its fragments are skipped.
 */
@SuppressWarnings("all")
public final class FragmentExtension implements ExecutionCondition, BeforeEachCallback, TestTemplateInvocationContextProvider {
    /** Called by Jupiter. */
    public FragmentExtension() {
    }

    /** This is the last callback before Jupiter reads the list. */
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        Object container = context.getTestMethod().isPresent() ? null : Engine.descriptorOf(context);
        if (container != null) {
            joinChains(container, context.getRequiredTestClass());
        }
        return ConditionEvaluationResult.enabled("fragments are run by their origins");
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        Assumptions.assumeFalse(isChained(context),
                "This fragment runs only as a part of its origin, as FragmentExtension cannot reach the Jupiter engine.");
    }

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return isChained(context);
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        return Stream.of(new TestTemplateInvocationContext() { });
    }

    private static boolean isChained(ExtensionContext context) {
        Method method = context.getRequiredTestMethod();
        return method.isAnnotationPresent(TestFragment.class) && FragmentList.ofMember(method) != null;
    }

    private static void joinChains(Object container, Class<?> testClass) {
        List<Object> children = new ArrayList<>((Collection<?>) Engine.call(container, "getChildren"));
        Map<FragmentList, JupiterOrigin> origins = new HashMap<>();
        Map<Object, JupiterOrigin> members = new HashMap<>();
        for (Object child : children) {
            Method method = (Method) Engine.callIfPresent(child, "getTestMethod");
            FragmentList list = method == null ? null : FragmentList.ofMember(method);
            if (list != null) {
                JupiterOrigin origin = origins.computeIfAbsent(list, key -> new JupiterOrigin(key, testClass, container));
                origin.add(method, child);
                members.put(child, origin);
            }
        }
        // All are taken out and put back, since a chain must run in its origin's turn.
        for (Object child : children) {
            Engine.call(container, "removeChild", child);
            Engine.call(child, "setParent", container);
        }
        for (Object child : children) {
            Object node = members.containsKey(child) ? members.get(child).inPlaceOf(child) : child;
            if (node != null) {
                Engine.call(container, "addChild", node);
            }
        }
    }
}
