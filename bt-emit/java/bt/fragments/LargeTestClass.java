package bt.fragments;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.Test;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.TestClass;

/**
 * JUnit 4's model of a class with thousands of methods. To find overrides, JUnit compares each method with all that
 * have the same annotation, which takes seconds. Where no test overrides another, it is shown none to compare with.
 */
@SuppressWarnings({"all", "rawtypes", "unchecked"})
final class LargeTestClass extends TestClass {
    /** With fewer methods, JUnit's own model is as quick. */
    private static final int LEAST_METHODS = 1000;

    LargeTestClass(Class<?> testClass) {
        super(testClass);
    }

    static boolean suits(Class<?> testClass) {
        boolean suits = testClass.getDeclaredMethods().length >= LEAST_METHODS;
        Set<String> tests = new HashSet<>();
        for (Class<?> type = testClass; suits && type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                suits &= !method.isAnnotationPresent(Test.class) || tests.add(method.getName());
            }
        }
        return suits;
    }

    /** Overrides a method that JUnit has had since 4.12, so a plain call to it would not compile with older releases. */
    protected void scanAnnotatedMembers(Map methods, Map fields) {
        for (Class<?> mark : new Class<?>[] {Test.class, TestFragment.class, TestFragment.Origin.class, TestFragment.Chain.class}) {
            methods.put(mark, new SeeminglyEmpty());
        }
        try {
            MethodType type = MethodType.methodType(void.class, Map.class, Map.class);
            MethodHandles.lookup().findSpecial(TestClass.class, "scanAnnotatedMembers", type, LargeTestClass.class)
                    .invokeWithArguments(this, methods, fields);
        } catch (Throwable thrown) {
            throw FragmentChain.rethrow(thrown);
        }
        List<FrameworkMethod> tests = new ArrayList<>();
        for (FrameworkMethod test : ((SeeminglyEmpty) methods.put(Test.class, tests)).added) {
            // The runner would leave fragments out later. One whose origin is no test stays, so that the runner fails.
            FragmentList list = FragmentIndex.ofFragment(getJavaClass(), test.getName());
            if (list == null || !list.host.isAnnotationPresent(Test.class)) {
                tests.add(test);
            }
        }
    }

    private static final class SeeminglyEmpty extends ArrayList<FrameworkMethod> {
        private static final long serialVersionUID = 1;

        private final transient List<FrameworkMethod> added = new ArrayList<>();

        @Override
        public boolean add(FrameworkMethod method) {
            return added.add(method);
        }
    }
}
