package bt.fragments;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestResult;

/** Reports the fragments of a JUnit 3 test to a result. */
@SuppressWarnings("all")
final class TestCaseReport extends FragmentReport {
    private final TestResult result;
    private final Test[] fragments;

    TestCaseReport(TestCase test, FragmentSelection selection, TestResult result, FragmentResult.Listing listing) {
        super(selection);
        this.result = result;
        fragments = new Test[selection.list.names.size()];
        for (int index = 0; index < fragments.length; index++) {
            String name = selection.list.names.get(index);
            fragments[index] = new Name(test, name).asTest(listing == null ? null : listing.instance(test.getClass(), name));
        }
    }

    @Override
    void started(int index) {
        result.startTest(fragments[index]);
    }

    @Override
    void failed(int index, Throwable failure) {
        if (failure instanceof AssertionFailedError) {
            result.addFailure(fragments[index], (AssertionFailedError) failure);
        } else {
            result.addError(fragments[index], failure);
        }
    }

    @Override
    void finished(int index) {
        result.endTest(fragments[index]);
    }

    @Override
    void skipped(int index) {
        // JUnit 3 has no way to say so.
    }

    /** Stands for a fragment in events. Running it runs the chain. */
    private static final class Name implements Test, InvocationHandler {
        private final TestCase test;
        private final String name;

        Name(TestCase test, String name) {
            this.test = test;
            this.name = name;
        }

        /**
         * JUnit 4, where the project has it, asks a test for its class and name through an interface of its own.
         * Without it, some builds report the object's class, so the fragment's own instance is used if there is one.
         */
        Test asTest(TestCase instance) {
            ClassLoader loader = Test.class.getClassLoader();
            try {
                Class<?>[] types = {Test.class, Class.forName("org.junit.runner.Describable", false, loader)};
                return (Test) Proxy.newProxyInstance(loader, types, this);
            } catch (ClassNotFoundException e) {
                return instance != null ? instance : this;
            }
        }

        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) throws ReflectiveOperationException {
            if (method.getName().equals("getDescription")) {
                return method.getReturnType().getMethod("createTestDescription", Class.class, String.class).invoke(null, test.getClass(), name);
            }
            return method.getName().equals("equals") ? (Object) (proxy == arguments[0]) : method.invoke(this, arguments);
        }

        @Override
        public int countTestCases() {
            return 1;
        }

        @Override
        public void run(TestResult result) {
            test.run(result);
        }

        @Override
        public String toString() {
            return name + "(" + test.getClass().getName() + ")";
        }
    }
}
