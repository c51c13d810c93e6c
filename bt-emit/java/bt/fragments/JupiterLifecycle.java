package bt.fragments;

import java.lang.reflect.Method;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Keeps Jupiter from running the set-up and tear-down that a test's fragments call. */
@SuppressWarnings("all")
public final class JupiterLifecycle implements InvocationInterceptor {
    /** Called by Jupiter. */
    public JupiterLifecycle() {
    }

    @Override
    public void interceptBeforeEachMethod(Invocation<Void> invocation, ReflectiveInvocationContext<Method> method,
            ExtensionContext context) throws Throwable {
        finish(invocation, isOwn(method, context));
    }

    @Override
    public void interceptAfterEachMethod(Invocation<Void> invocation, ReflectiveInvocationContext<Method> method,
            ExtensionContext context) throws Throwable {
        finish(invocation, isOwn(method, context) && FragmentChain.takeLastStage() == FragmentChain.Stage.TEAR_DOWN);
    }

    /** The methods of an enclosing class's instance are left to Jupiter. */
    private static boolean isOwn(ReflectiveInvocationContext<Method> method, ExtensionContext context) {
        return method.getTarget().orElse(null) == context.getRequiredTestInstance();
    }

    private static void finish(Invocation<Void> invocation, boolean skip) throws Throwable {
        if (skip) {
            invocation.skip();
        } else {
            invocation.proceed();
        }
    }
}
