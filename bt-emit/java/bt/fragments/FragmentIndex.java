package bt.fragments;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the chains that a class declares. A fragment belongs to the origin that its label names, whatever it is called. */
@SuppressWarnings("all")
final class FragmentIndex {
    private static final Map<Class<?>, FragmentIndex> BY_OWNER = new HashMap<>();

    private final Map<String, FragmentList> byPrefix = new HashMap<>();
    private final Map<String, FragmentList> byOrigin = new HashMap<>();
    private final Map<String, FragmentList> byFragment = new HashMap<>();
    private final Map<Method, FragmentList> byMember = new HashMap<>();
    /** By their names, the fragments whose origin is gone. */
    private final Map<String, TestFragment> orphans = new HashMap<>();

    private FragmentIndex(Class<?> owner) {
        List<Method> hosts = new ArrayList<>();
        Map<String, List<Method>> groups = new HashMap<>();
        for (Method method : owner.getDeclaredMethods()) {
            TestFragment label = method.isBridge() ? null : method.getAnnotation(TestFragment.class);
            if (label != null) {
                String signature = signature(label.origin(), method);
                if (!groups.containsKey(signature)) {
                    groups.put(signature, new ArrayList<Method>());
                }
                groups.get(signature).add(method);
            } else if (!method.isBridge() && method.isAnnotationPresent(TestFragment.Origin.class)) {
                hosts.add(method);
            }
        }
        for (Method host : hosts) {
            List<Method> group = groups.remove(signature(host.getName(), host));
            if (group != null) {
                add(new FragmentList(host, group));
            }
        }
        for (List<Method> group : groups.values()) {
            // Standalone fragments have no origin either, but none of them starts a chain.
            for (Method method : ChainCheck.length(group) > 0 ? group : Collections.<Method>emptyList()) {
                orphans.put(method.getName(), method.getAnnotation(TestFragment.class));
            }
        }
        for (Field field : byPrefix.isEmpty() ? new Field[0] : owner.getDeclaredFields()) {
            TestFragment.Carried mark = field.getAnnotation(TestFragment.Carried.class);
            if (mark != null && byPrefix.containsKey(mark.value())) {
                field.setAccessible(true);
                byPrefix.get(mark.value()).carried.add(field);
            }
        }
    }

    /** Parameters tell overloaded origins apart. The JUnit 3 fragments of bt 0.1 have a {@code Void} that their origin lacks. */
    private static String signature(String origin, Method method) {
        return origin.concat(Arrays.toString(method.getParameterTypes()).replace("[class java.lang.Void]", "[]"));
    }

    private void add(FragmentList list) {
        String prefix = list.origin().prefix();
        byPrefix.put(prefix.isEmpty() ? list.host.getName() : prefix, list);
        byOrigin.put(list.host.getName(), list);
        byMember.put(list.host, list);
        for (FragmentList.Fragment fragment : list.fragments) {
            byMember.put(fragment.method, list);
        }
        for (String name : list.names) {
            byFragment.put(name, list);
        }
    }

    static FragmentList of(Class<?> owner, String prefix) {
        FragmentList list = declaredIn(owner).byPrefix.get(prefix);
        if (list == null) {
            throw new FragmentList.Broken(owner, prefix, "no @TestFragment.Origin of that name has fragments. Restore them, or"
                    + " give the origin the same name here and in every @TestFragment, and the same parameters as its fragments.");
        }
        return list;
    }

    /** The fragments of the test that a class runs under a name, or null if that is not split. */
    static FragmentList ofTest(Class<?> testClass, String name) {
        for (Class<?> owner = testClass; owner != null; owner = owner.getSuperclass()) {
            FragmentList list = declaredIn(owner).byOrigin.get(name);
            if (list != null) {
                return list.isOverriddenIn(testClass) ? null : list;
            }
        }
        return null;
    }

    /** The list that holds a class's fragment of that name, or null. */
    static FragmentList ofFragment(Class<?> testClass, String name) {
        FragmentList list = null;
        for (Class<?> owner = testClass; owner != null && list == null; owner = owner.getSuperclass()) {
            list = declaredIn(owner).byFragment.get(name);
        }
        return list;
    }

    /** The list whose origin or fragment a method is, or null. */
    static FragmentList ofMember(Method method) {
        return declaredIn(method.getDeclaringClass()).byMember.get(method);
    }

    /** The failure of a fragment whose origin is gone, or null for any other test. */
    static Error orphaned(Class<?> testClass, String name) {
        for (Class<?> owner = testClass; owner != null; owner = owner.getSuperclass()) {
            TestFragment label = declaredIn(owner).orphans.get(name);
            if (label != null) {
                return new FragmentList.Broken(owner, label.origin(), name + " cannot run without a @TestFragment.Origin of that"
                        + " name and with the same parameters. Restore the origin, or delete its fragments too.");
            }
        }
        return null;
    }

    private static synchronized FragmentIndex declaredIn(Class<?> owner) {
        if (!BY_OWNER.containsKey(owner)) {
            BY_OWNER.put(owner, new FragmentIndex(owner));
        }
        return BY_OWNER.get(owner);
    }
}
