package bt.fragments;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The fragments of one origin, as their annotations describe them. */
@SuppressWarnings("all")
final class FragmentList {
    private static final String AT = " at ";

    protected final Method host;
    /** Sorted by their order. */
    protected final List<Fragment> fragments = new ArrayList<>();
    /** The names to report: one for each method, and one more for each cut inside it. */
    protected final List<String> names = new ArrayList<>();
    protected final List<Field> carried = new ArrayList<>();
    /** The instances whose carried fields are in use. */
    protected final Set<Object> busy = Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<Object, Boolean>()));

    private final List<Fragment> byName = new ArrayList<>();
    private final Map<Method, Fragment> byMethod = new HashMap<>();

    /** One fragment method. */
    static final class Fragment {
        protected final Method method;
        protected final TestFragment label;
        /** For each site, the passes at which to cut. */
        protected final Map<String, Set<Long>> cuts = new HashMap<>();
        /** Where its names start and end among those of the list. */
        protected int firstName;
        protected int endOfNames;

        Fragment(Method method) {
            this.method = method;
            label = method.getAnnotation(TestFragment.class);
        }
    }

    /** A chain cannot do what the unsplit test would. This is an error, so that no test takes it for its expected exception. */
    static final class Broken extends Error {
        private static final long serialVersionUID = 1;

        /** The text gives the cause and the way out. */
        Broken(Class<?> owner, String origin, String text) {
            super("The split test " + owner.getName() + "." + origin + " is broken: " + text);
        }
    }

    FragmentList(Method host, List<Method> methods) {
        this.host = host;
        for (Method method : methods) {
            method.setAccessible(true);
            fragments.add(new Fragment(method));
        }
        Collections.sort(fragments, new Comparator<Fragment>() {
            @Override
            public int compare(Fragment one, Fragment other) {
                int byOrder = Integer.compare(one.label.order(), other.label.order());
                return byOrder != 0 ? byOrder : one.method.getName().compareTo(other.method.getName());
            }
        });
        for (Fragment fragment : fragments) {
            name(fragment);
            byName.addAll(Collections.nCopies(fragment.endOfNames - fragment.firstName, fragment));
            byMethod.put(fragment.method, fragment);
        }
    }

    /** Null if the method is not one of these fragments. */
    Fragment fragment(Method method) {
        return byMethod.get(method);
    }

    /** The fragment that has the name at an index. */
    Fragment fragmentAt(int index) {
        return byName.get(index);
    }

    Fragment last() {
        return fragments.get(fragments.size() - 1);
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

    Broken broken(String text) {
        return new Broken(host.getDeclaringClass(), host.getName(), text);
    }

    private void name(Fragment fragment) {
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
