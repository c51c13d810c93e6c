package bt.fragments;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Refuses to run a chain that was edited in a way that it cannot honour. */
@SuppressWarnings("all")
final class ChainCheck {
    /** What a fragment may have of its own: the marks of a plain test, and those that change nothing in a run. */
    private static final Pattern HARMLESS = Pattern.compile(
            "java\\..*|(.*\\.)?TestFragment(\\$Chain)?|org\\.junit\\.jupiter\\.api\\.(Test|TestTemplate|DisplayName)");

    private static final Map<Class<?>, Boolean> IS_HARMLESS = new ConcurrentHashMap<>();
    /** A {@code @Test} of JUnit 4 that is known to have no elements. It is quick to compare others with. */
    private static volatile Annotation bareTest;

    private ChainCheck() {
    }

    /** How many fragments their {@link TestFragment.Chain} asks for. It is 0 for the chains of older releases, which have none. */
    static int length(List<Method> fragments) {
        int length = 0;
        for (Method fragment : fragments) {
            length = Math.max(length, length(fragment));
        }
        return length;
    }

    static int length(Method fragment) {
        TestFragment.Chain mark = fragment.getAnnotation(TestFragment.Chain.class);
        return mark == null ? 0 : mark.length();
    }

    /** Throws the first fault of a chain that is about to run. */
    static void check(FragmentList list, boolean isReported) {
        int order = 0;
        int number = 0;
        int length = 0;
        for (FragmentList.Fragment fragment : list.fragments) {
            String name = fragment.method.getName();
            if (fragment.label.order() != ++order) {
                throw list.broken(name + " has order " + fragment.label.order() + " where " + order + " is due. Restore any lost"
                        + " fragment, or number them from 1, each order once, and give the first @TestFragment.Chain(length = "
                        + list.fragments.size() + ").");
            }
            int previous = number;
            number = numberIn(name, previous);
            if (number < previous) {
                throw list.broken(name + " would run after fragment " + previous + ". Restore the orders, or rename the fragments to match.");
            }
            length = Math.max(length, length(fragment.method));
            checkAnnotations(list, fragment.method);
        }
        if (length > 0 && length != order) {
            throw list.broken("it has " + order + " fragments, and should have " + length
                    + ". Restore any lost fragment, or write @TestFragment.Chain(length = " + order + ") on the first.");
        }
        if (length > 0 && !isReported && !isSupported(list.host.getDeclaringClass())) {
            throw list.broken("JUnit would run each fragment by itself. Give the class back its @RunWith(FragmentRunner.class),"
                    + " its @ExtendWith(FragmentExtension.class) or its override of run. Name any other runner in @FragmentRunner.Around.");
        }
    }

    private static int numberIn(String name, int otherwise) {
        int start = name.length();
        while (start > 0 && name.length() - start < 9 && "0123456789".indexOf(name.charAt(start - 1)) >= 0) {
            start--;
        }
        String stem = name.substring(0, start);
        boolean isNumbered = start < name.length() && (stem.endsWith("_fragment_") || stem.endsWith("Fragment"));
        return isNumbered ? Integer.parseInt(name.substring(start)) : otherwise;
    }

    /** JUnit runs the origin, so it never sees what only a fragment says. */
    private static void checkAnnotations(FragmentList list, Method fragment) {
        for (Annotation mark : fragment.getAnnotations()) {
            Class<? extends Annotation> type = mark.annotationType();
            if (!IS_HARMLESS.containsKey(type)) {
                IS_HARMLESS.put(type, HARMLESS.matcher(type.getName()).matches());
            }
            if (!IS_HARMLESS.get(type) && !isBareTest(mark) && !mark.equals(list.host.getAnnotation(type))) {
                throw list.broken(mark + " on " + fragment.getName() + " would be ignored, as the fragments run as one test."
                        + " Move it to " + list.host.getName() + ", where it applies to them all.");
            }
        }
    }

    private static boolean isBareTest(Annotation mark) {
        if (bareTest != null && bareTest.equals(mark)) {
            return true;
        }
        boolean isBare = mark.annotationType().getName().equals("org.junit.Test");
        for (Method element : mark.annotationType().getDeclaredMethods()) {
            isBare = isBare && FragmentChain.invoke(element, mark).equals(element.getDefaultValue());
        }
        if (isBare) {
            bareTest = mark;
        }
        return isBare;
    }

    /** Goes by names, since a project has only those parts of this runtime that its frameworks need. */
    private static boolean isSupported(Class<?> owner) {
        String marks = Arrays.toString(owner.getAnnotations());
        return marks.matches("(?s).*(RunWith\\([^)]*FragmentRunner|FragmentExtension).*")
                || Arrays.toString(owner.getDeclaredMethods()).contains(".run(junit.framework.TestResult)");
    }
}
