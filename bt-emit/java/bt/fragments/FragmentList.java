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
    private static final String AT = " at ";
    private static final Map<Class<?>, Map<String, FragmentList>> BY_OWNER = new HashMap<>();

    protected final Method host;
    protected final TreeMap<Integer, Fragment> fragments = new TreeMap<>();
    /** The names to report: one for each method, and one more for each cut inside it. */
    protected final List<String> names = new ArrayList<>();
    protected final List<Field> carried = new ArrayList<>();

    /** One fragment method. */
    static final class Fragment {
        protected final Method method;
        protected final TestFragment label;
        /** For each site, the passes at which to cut. */
        protected final Map<String, Set<Long>> cuts = new HashMap<>();
        /** Where its names start and end among those of the list. */
        protected int firstName;
        protected int endOfNames;

        Fragment(Method method, TestFragment label) {
            this.method = method;
            this.label = label;
        }
    }

    private FragmentList(Method host) {
        this.host = host;
    }

    static FragmentList of(Class<?> owner, String prefix) {
        FragmentList list = declaredIn(owner).get(prefix);
        if (list == null || list.fragments.isEmpty()) {
            throw new IllegalStateException(owner.getName() + " has no origin with fragments whose names start with " + prefix);
        }
        return list;
    }

    /** The fragments of the test that a class runs under a name, or null if that is not split. */
    static FragmentList ofTest(Class<?> testClass, String name) {
        for (FragmentList list : inheritedBy(testClass)) {
            if (list.host.getName().equals(name)) {
                return list.isOverriddenIn(testClass) || list.names.isEmpty() ? null : list;
            }
        }
        return null;
    }

    /** The list that holds a class's fragment of that name, or null. */
    static FragmentList ofFragment(Class<?> testClass, String name) {
        for (FragmentList list : inheritedBy(testClass)) {
            if (list.names.contains(name)) {
                return list;
            }
        }
        return null;
    }

    /** The list whose origin or fragment a method is, or null. */
    static FragmentList ofMember(Method method) {
        for (FragmentList list : declaredIn(method.getDeclaringClass()).values()) {
            if (list.host.equals(method) || list.fragment(method) != null) {
                return list;
            }
        }
        return null;
    }

    /** Null if the method is not one of these fragments. */
    Fragment fragment(Method method) {
        TestFragment label = method.getAnnotation(TestFragment.class);
        Fragment fragment = label == null ? null : fragments.get(label.order());
        return fragment != null && fragment.method.equals(method) ? fragment : null;
    }

    /** The fragment that has the name at an index. */
    Fragment fragmentAt(int index) {
        for (Fragment fragment : fragments.values()) {
            if (index < fragment.endOfNames) {
                return fragment;
            }
        }
        throw new IndexOutOfBoundsException(host + " has no fragment " + index);
    }

    TestFragment.Origin origin() {
        return host.getAnnotation(TestFragment.Origin.class);
    }

    boolean isOverriddenIn(Class<?> testClass) {
        for (Class<?> type = testClass; type != null && type != host.getDeclaringClass(); type = type.getSuperclass()) {
            try {
                // A public class gets bridges to the public methods of a superclass that is not.
                if (!type.getDeclaredMethod(host.getName(), host.getParameterTypes()).isBridge()) {
                    return true;
                }
            } catch (NoSuchMethodException e) {
                continue;
            }
        }
        try {
            return host.getDeclaringClass().isInterface() && !testClass.getMethod(host.getName(), host.getParameterTypes()).equals(host);
        } catch (NoSuchMethodException e) {
            return true;
        }
    }

    private static List<FragmentList> inheritedBy(Class<?> testClass) {
        List<FragmentList> lists = new ArrayList<>();
        for (Class<?> owner = testClass; owner != null; owner = owner.getSuperclass()) {
            lists.addAll(declaredIn(owner).values());
        }
        return lists;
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
        TreeMap<String, FragmentList> lists = new TreeMap<>();
        Method[] methods = owner.getDeclaredMethods();
        for (Method method : methods) {
            TestFragment.Origin origin = method.isBridge() ? null : method.getAnnotation(TestFragment.Origin.class);
            if (origin != null) {
                lists.put(origin.prefix().isEmpty() ? method.getName() : origin.prefix(), new FragmentList(method));
            }
        }
        if (lists.isEmpty()) {
            return lists;
        }
        for (Method method : methods) {
            TestFragment label = method.isBridge() ? null : method.getAnnotation(TestFragment.class);
            FragmentList list = label == null ? null : listFor(method, label, lists);
            if (list != null) {
                method.setAccessible(true);
                list.fragments.put(label.order(), new Fragment(method, label));
            }
        }
        for (Field field : owner.getDeclaredFields()) {
            TestFragment.Carried mark = field.getAnnotation(TestFragment.Carried.class);
            if (mark != null && !field.getType().isPrimitive() && lists.containsKey(mark.value())) {
                field.setAccessible(true);
                lists.get(mark.value()).carried.add(field);
            }
        }
        for (FragmentList list : lists.values()) {
            list.name();
        }
        return lists;
    }

    /** Overloaded origins share a name, so the longest prefix that fits decides. */
    private static FragmentList listFor(Method method, TestFragment label, TreeMap<String, FragmentList> lists) {
        for (Map.Entry<String, FragmentList> list : lists.headMap(method.getName(), false).descendingMap().entrySet()) {
            if (list.getValue().host.getName().equals(label.origin()) && method.getName().startsWith(list.getKey())) {
                return list.getValue();
            }
        }
        return null;
    }

    private void name() {
        for (Fragment fragment : fragments.values()) {
            String name = fragment.method.getName();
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
            fragment.endOfNames = names.size();
        }
    }
}
