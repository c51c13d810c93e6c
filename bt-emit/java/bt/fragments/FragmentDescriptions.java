package bt.fragments;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.Test;
import org.junit.runner.Description;
import org.junit.runner.manipulation.Filter;

/** Maps JUnit's descriptions of origins to descriptions of their fragments, and keeps the selection. */
@SuppressWarnings("all")
final class FragmentDescriptions {
    /** A method, the parameters' label if any, and a class. */
    private static final Pattern TEST = Pattern.compile("([^\\[(]+)(\\[.*\\])?\\(([^()]+)\\)", Pattern.DOTALL);

    private final Class<?> testClass;
    private final boolean canStopEarly;
    private final Map<Description, Split> splits = new HashMap<>();

    /** One run of an origin. */
    static final class Split {
        final FragmentList list;
        final List<Description> fragments = new ArrayList<>();
        final BitSet selected = new BitSet();
        /** Like a fragment but for its name, which nobody would select. */
        Description decoy;
        boolean canStopEarly;

        Split(FragmentList list) {
            this.list = list;
        }

        /** How many fragments have to run: the last selected one needs its predecessors. */
        int count() {
            return canStopEarly && !selected.isEmpty() ? selected.length() : fragments.size();
        }
    }

    FragmentDescriptions(Class<?> testClass, boolean canStopEarly) {
        this.testClass = testClass;
        this.canStopEarly = canStopEarly;
    }

    /** Null if the description is not of an origin. */
    synchronized Split split(Description description) {
        if (!splits.containsKey(description)) {
            splits.put(description, read(description));
        }
        return splits.get(description);
    }

    private Split read(Description origin) {
        Matcher name = TEST.matcher(origin.getDisplayName());
        Class<?> type = origin.isTest() && name.matches() ? load(name.group(3)) : null;
        FragmentList list = type == null ? null : FragmentList.ofTest(type, name.group(1));
        if (list == null) {
            return null;
        }
        Split split = new Split(list);
        String parameters = name.group(2) == null ? "" : name.group(2);
        Annotation[] annotations = list.host.getAnnotations();
        for (String fragment : list.names) {
            split.fragments.add(Description.createTestDescription(type, fragment + parameters, annotations));
        }
        split.decoy = Description.createTestDescription(type, "$" + parameters, annotations);
        split.selected.set(0, list.names.size());
        Test test = list.host.getAnnotation(Test.class);
        // A build that retries a failed fragment must also run the ones that the failure skipped.
        split.canStopEarly = canStopEarly && !list.hasFailed && (test == null || test.expected() == Test.None.class);
        return split;
    }

    private Class<?> load(String name) {
        try {
            return Class.forName(name, false, testClass.getClassLoader());
        } catch (ClassNotFoundException e) {
            return null;
        }
    }

    Description translate(Description suite) {
        Description copy = suite.childlessCopy();
        boolean changed = false;
        for (Description child : suite.getChildren()) {
            Split split = split(child);
            if (split == null) {
                Description translated = child.isTest() ? child : translate(child);
                changed |= translated != child;
                copy.addChild(translated);
            } else {
                changed = true;
                for (Description fragment : split.fragments.subList(0, split.count())) {
                    copy.addChild(fragment);
                }
            }
        }
        return changed ? copy : suite;
    }

    /** Turns a filter on fragments or origins into one on origins alone. */
    Filter adapt(final Filter filter) {
        return new Filter() {
            @Override
            public boolean shouldRun(Description description) {
                Split split = split(description);
                if (split == null) {
                    return filter.shouldRun(description) || (description.isSuite() && filter.shouldRun(translate(description)));
                }
                return select(filter, description, split);
            }

            @Override
            public String describe() {
                return filter.describe();
            }
        };
    }

    private synchronized boolean select(Filter filter, Description origin, Split split) {
        // Where a filter treats the origin unlike an arbitrary name, the origin was named.
        boolean acceptsOrigin = filter.shouldRun(origin);
        if (acceptsOrigin != filter.shouldRun(split.decoy)) {
            return acceptsOrigin;
        }
        for (int index = 0; index < split.fragments.size(); index++) {
            if (!filter.shouldRun(split.fragments.get(index))) {
                split.selected.clear(index);
            }
        }
        return !split.selected.isEmpty();
    }
}
