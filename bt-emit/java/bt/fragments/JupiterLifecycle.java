package bt.fragments;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;

/** Keeps Jupiter from running the set-up and tear-down that a test's fragments call. */
@SuppressWarnings("all")
public final class JupiterLifecycle implements BeforeEachCallback, InvocationInterceptor, AfterEachCallback {
    private static final ExtensionContext.Namespace OWN = ExtensionContext.Namespace.create(JupiterLifecycle.class);

    /** Called by Jupiter. */
    public JupiterLifecycle() {
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        FragmentList list = FragmentIndex.ofMember(context.getRequiredTestMethod());
        if (list == null) {
            return;
        }
        VisibleCalls calls = new VisibleCalls(list, marked(context, BeforeEach.class, HierarchyTraversalMode.TOP_DOWN),
                marked(context, AfterEach.class, HierarchyTraversalMode.BOTTOM_UP));
        Stream.concat(calls.setUps.stream(), calls.tearDowns.stream()).forEach(method -> {
            long marks = Arrays.stream(method.getAnnotations()).filter(mark -> !mark.annotationType().getName().startsWith("java.")).count();
            if (marks > 1 || method.getParameterCount() > 0) {
                throw list.broken("the turn of " + method.getName() + " comes inside the fragments, where it is a plain call."
                        + " Remove its parameters and further annotations." + VisibleCalls.WAY_OUT);
            }
        });
        context.getStore(OWN).put(VisibleCalls.class, calls);
        calls.open();
    }

    @Override
    public void interceptBeforeEachMethod(Invocation<Void> invocation, ReflectiveInvocationContext<Method> method,
            ExtensionContext context) throws Throwable {
        finish(invocation, isOwn(method, context) && calls(context).setUps.contains(method.getExecutable()));
    }

    @Override
    public void interceptAfterEachMethod(Invocation<Void> invocation, ReflectiveInvocationContext<Method> method,
            ExtensionContext context) throws Throwable {
        finish(invocation, isOwn(method, context) && calls(context).hasCalled(method.getExecutable()));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (calls(context) != null) {
            calls(context).close();
        }
    }

    private static List<Method> marked(ExtensionContext context, Class<? extends Annotation> mark, HierarchyTraversalMode order) {
        return AnnotationSupport.findAnnotatedMethods(context.getRequiredTestClass(), mark, order);
    }

    /** Null if the test is no origin. */
    private static VisibleCalls calls(ExtensionContext context) {
        return context.getStore(OWN).get(VisibleCalls.class, VisibleCalls.class);
    }

    /** The methods of an enclosing class's instance are left to Jupiter. */
    private static boolean isOwn(ReflectiveInvocationContext<Method> method, ExtensionContext context) {
        return calls(context) != null && method.getTarget().orElse(null) == context.getRequiredTestInstance();
    }

    private static void finish(Invocation<Void> invocation, boolean skip) throws Throwable {
        if (skip) {
            invocation.skip();
        } else {
            invocation.proceed();
        }
    }
}
