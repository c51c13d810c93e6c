package bt.fragments;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The fragments of one origin, as their annotations describe them. */
@SuppressWarnings("all")
final class FragmentList {
    private static final String INFIX = "_fragment_";
    private static final String AT = " at ";
    private static final Map<Class<?>, Map<String, FragmentList>> BY_OWNER = new HashMap<>();

    final TreeMap<Integer, Fragment> fragments = new TreeMap<>();
    /** The names to report: one for each method, and one more for each cut inside it. */
    final List<String> names = new ArrayList<>();
    final List<Field> carried = new ArrayList<>();
    Method host;
    /** Whether one of them has failed in this JVM. */
    volatile boolean hasFailed;

    /** One fragment method. */
    static final class Fragment {
        final Method method;
        final TestFragment label;
        /** For each site, the passes at which to cut. */
        final Map<String, Set<Long>> cuts = new HashMap<>();
        int firstName;

        Fragment(Method method, TestFragment label) {
            this.method = method;
            this.label = label;
        }
    }

    private FragmentList() {
    }

    static FragmentList of(Class<?> owner, String prefix) {
        FragmentList list = declaredIn(owner).get(prefix);
        if (list == null || list.host == null || list.fragments.isEmpty()) {
            throw new IllegalStateException(owner.getName() + " has no origin with fragments named " + prefix + INFIX + "N");
        }
        return list;
    }

    /** The fragments of the test that a class runs under a name, or null if that is not split. */
    static FragmentList ofTest(Class<?> testClass, String name) {
        for (Class<?> owner = testClass; owner != null; owner = owner.getSuperclass()) {
            for (FragmentList list : declaredIn(owner).values()) {
                if (list.host != null && list.host.getName().equals(name)) {
                    return list.isOverriddenIn(testClass) || list.names.isEmpty() ? null : list;
                }
            }
        }
        return null;
    }

    TestFragment.Origin origin() {
        return host.getAnnotation(TestFragment.Origin.class);
    }

    private boolean isOverriddenIn(Class<?> testClass) {
        for (Class<?> type = testClass; type != host.getDeclaringClass(); type = type.getSuperclass()) {
            try {
                // A public class gets bridges to the public methods of a superclass that is not.
                if (!type.getDeclaredMethod(host.getName(), host.getParameterTypes()).isBridge()) {
                    return true;
                }
            } catch (NoSuchMethodException e) {
                continue;
            }
        }
        return false;
    }

    private static synchronized Map<String, FragmentList> declaredIn(Class<?> owner) {
        Map<String, FragmentList> lists = BY_OWNER.get(owner);
        if (lists == null) {
            lists = read(owner);
            BY_OWNER.put(owner, lists);
        }
        return lists;
    }

    private static Map<String, FragmentList> read(Class<?> owner) {
        Map<String, FragmentList> lists = new TreeMap<>();
        for (Method method : owner.getDeclaredMethods()) {
            TestFragment label = method.isBridge() ? null : method.getAnnotation(TestFragment.class);
            TestFragment.Origin origin = method.isBridge() ? null : method.getAnnotation(TestFragment.Origin.class);
            if (origin != null) {
                listIn(lists, origin.prefix().isEmpty() ? method.getName() : origin.prefix()).host = method;
            } else if (label != null && method.getName().contains(INFIX)) {
                method.setAccessible(true);
                String prefix = method.getName().substring(0, method.getName().lastIndexOf(INFIX));
                listIn(lists, prefix).fragments.put(label.order(), new Fragment(method, label));
            }
        }
        if (lists.isEmpty()) {
            return lists;
        }
        for (Field field : owner.getDeclaredFields()) {
            TestFragment.Carried mark = field.getAnnotation(TestFragment.Carried.class);
            if (mark != null && !field.getType().isPrimitive()) {
                field.setAccessible(true);
                listIn(lists, mark.value()).carried.add(field);
            }
        }
        for (FragmentList list : lists.values()) {
            list.name();
        }
        return lists;
    }

    private static FragmentList listIn(Map<String, FragmentList> lists, String prefix) {
        if (!lists.containsKey(prefix)) {
            lists.put(prefix, new FragmentList());
        }
        return lists.get(prefix);
    }

    private void name() {
        for (Fragment fragment : fragments.values()) {
            String name = fragment.label.origin() + INFIX + fragment.label.order();
            fragment.firstName = names.size();
            names.add(name);
            for (String cut : fragment.label.cuts()) {
                int at = cut.lastIndexOf(AT);
                Set<Long> passes = new HashSet<>();
                for (String pass : cut.substring(at + AT.length()).split(" ")) {
                    passes.add(Long.valueOf(pass));
                    // Tools ignore brackets when they look for the method behind a name.
                    names.add(name + "[part " + (names.size() - fragment.firstName + 1) + "]");
                }
                fragment.cuts.put(cut.substring(0, at), passes);
            }
        }
    }
}
