package bt.fragments;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.AfterAllCallback;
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
 * Either way, the class fails at its end if a selected test has not run.
 */
@SuppressWarnings("all")
public final class FragmentExtension implements ExecutionCondition, BeforeEachCallback, AfterAllCallback,
        TestTemplateInvocationContextProvider {
    /** Both are by test class, since nested classes share this extension. */
    private final Map<Class<?>, Collection<JupiterOrigin>> joined = new ConcurrentHashMap<>();
    /** For each chain that Jupiter has met, whether it has run the origin. */
    private final Map<Class<?>, Map<FragmentList, Boolean>> met = new ConcurrentHashMap<>();

    /** Called by Jupiter. */
    public FragmentExtension() {
    }

    /** This is the last callback before Jupiter reads the list. */
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        Object container = context.getTestMethod().isPresent() ? null : Engine.descriptorOf(context);
        if (container != null) {
            Class<?> testClass = context.getRequiredTestClass();
            try {
                joined.put(testClass, joinChains(container, testClass));
            } catch (RuntimeException e) {
                throw new IllegalStateException("The split tests of " + testClass.getName() + " cannot reach the Jupiter engine."
                        + Engine.WAY_OUT, e);
            }
        }
        return ConditionEvaluationResult.enabled("fragments are run by their origins");
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        Method method = context.getRequiredTestMethod();
        Error orphaned = FragmentIndex.orphaned(method.getDeclaringClass(), method.getName());
        if (orphaned != null) {
            throw orphaned;
        }
        FragmentList list = FragmentIndex.ofMember(method);
        if (list != null) {
            boolean isOrigin = method.equals(list.host);
            met.computeIfAbsent(context.getRequiredTestClass(), key -> new ConcurrentHashMap<>()).merge(list, isOrigin, Boolean::logicalOr);
            Assumptions.assumeTrue(isOrigin,
                    "This fragment runs only as a part of its origin, as FragmentExtension cannot reach the Jupiter engine.");
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        Class<?> testClass = context.getRequiredTestClass();
        Collection<JupiterOrigin> origins = joined.remove(testClass);
        Map<FragmentList, Boolean> hasRun = met.remove(testClass);
        // After a failure or a failed assumption in the class's set-up, no test is meant to run.
        if (origins != null && !context.getExecutionException().isPresent()) {
            origins.forEach(JupiterOrigin::checkReported);
        }
        for (FragmentList list : hasRun == null ? Collections.<FragmentList>emptySet() : hasRun.keySet()) {
            if (!hasRun.get(list) && !mayBeSwitchedOff(list, testClass)) {
                throw list.broken("only its fragments were selected, and they cannot run it, as FragmentExtension is switched off or"
                        + " cannot reach the Jupiter engine. Select " + list.host.getName() + " itself.");
            }
        }
    }

    private static boolean mayBeSwitchedOff(FragmentList list, Class<?> testClass) {
        return list.isOverriddenIn(testClass) || SurefireExclusions.excludes(testClass, list.host.getName())
                || Arrays.stream(list.host.getAnnotations()).anyMatch(mark -> mark.annotationType().getSimpleName().matches("(Dis|En)abled.*"));
    }

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        Method method = context.getRequiredTestMethod();
        return method.isAnnotationPresent(TestFragment.class) && (FragmentIndex.ofMember(method) != null
                || FragmentIndex.orphaned(method.getDeclaringClass(), method.getName()) != null);
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        return Stream.of(new TestTemplateInvocationContext() { });
    }

    private static Collection<JupiterOrigin> joinChains(Object container, Class<?> testClass) {
        List<Object> children = new ArrayList<>((Collection<?>) Engine.call(container, "getChildren"));
        Map<FragmentList, JupiterOrigin> origins = new HashMap<>();
        Map<Object, JupiterOrigin> members = new HashMap<>();
        for (Object child : children) {
            Method method = (Method) Engine.callIfPresent(child, "getTestMethod");
            FragmentList list = method == null ? null : FragmentIndex.ofMember(method);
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
        return origins.values();
    }
}
