package bt.fragments;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.runner.Description;
import org.junit.runner.manipulation.Filter;

/** Maps JUnit's descriptions of origins to descriptions of their fragments, and keeps the selection. */
@SuppressWarnings("all")
final class FragmentDescriptions {
    private final Class<?> testClass;
    /** An outer runner reports this one's fragments along with its own. */
    private final boolean isPassive = OriginalRunners.isBuilding();
    /**
     * Builds on the Vintage engine select among the tests that are described, one at a time, and so
     * find an origin only if it is described beside its fragments.
     */
    private final boolean isOnVintage = FragmentSelection.isOnVintage();
    private final Map<Description, Split> splits = new HashMap<>();

    /** One run of an origin. */
    static final class Split {
        protected final FragmentSelection selection;
        protected final List<Description> fragments = new ArrayList<>();
        private final TestName origin;

        Split(FragmentList list, TestName origin) {
            selection = new FragmentSelection(list, origin.testClass, "", origin.parameters);
            Annotation[] annotations = list.host.getAnnotations();
            for (String fragment : list.names) {
                fragments.add(Description.createTestDescription(origin.testClass, fragment.concat(origin.parameters), annotations));
            }
            this.origin = origin;
        }

        /** Like a fragment but for its name, which nobody would select. */
        Description decoy() {
            return Description.createTestDescription(origin.testClass, "$" + origin.parameters, selection.list.host.getAnnotations());
        }

        List<Description> reported() {
            List<Description> reported = new ArrayList<>();
            BitSet indices = selection.reported();
            for (int index = indices.nextSetBit(0); index >= 0; index = indices.nextSetBit(index + 1)) {
                reported.add(fragments.get(index));
            }
            return reported;
        }

        /**
         * On Vintage, Surefire names a test by its method unless its parent's name is in brackets. It would take one
         * part's success for a retry of another, and call a failure a flake.
         */
        List<Description> reportedWithPartsApart() {
            List<Description> described = new ArrayList<>();
            Description parts = null;
            BitSet indices = selection.reported();
            for (int index = indices.nextSetBit(0); index >= 0; index = indices.nextSetBit(index + 1)) {
                int first = selection.list.fragmentAt(index).firstName;
                if (index == first) {
                    described.add(fragments.get(index));
                    continue;
                }
                Description group = Description.createSuiteDescription("[parts of " + fragments.get(first).getDisplayName() + "]");
                if (!group.equals(parts)) {
                    parts = group;
                    described.add(parts);
                }
                parts.addChild(fragments.get(index));
            }
            return described;
        }
    }

    FragmentDescriptions(Class<?> testClass) {
        this.testClass = testClass;
    }

    /** Null if the description is not of an origin, or if the origin is reported in place of its fragments. */
    Split reportedSplit(Description description) {
        Split split = split(description);
        return split == null || split.selection.reported().isEmpty() ? null : split;
    }

    /** The failure of a fragment whose origin is gone, or null for any other test. */
    Throwable orphaned(Description description) {
        TestName name = isPassive ? null : TestName.of(description, testClass);
        return name == null ? null : FragmentIndex.orphaned(name.testClass, name.method);
    }

    private synchronized Split split(Description description) {
        if (!splits.containsKey(description)) {
            TestName name = isPassive ? null : TestName.of(description, testClass);
            FragmentList list = name == null ? null : FragmentIndex.ofTest(name.testClass, name.method);
            Split split = list == null ? null : new Split(list, name);
            if (split != null && isOnVintage && list.names.size() > list.fragments.size() && buildConfusesParts()) {
                split.selection.mergeParts();
            }
            splits.put(description, split);
        }
        return splits.get(description);
    }

    /** The first Surefires that could retry on the Platform name a test by its method alone, wherever it is described. */
    private static boolean buildConfusesParts() {
        try {
            List<String> methods = new ArrayList<>();
            for (Method method : Class.forName("org.apache.maven.surefire.junitplatform.RunListenerAdapter").getDeclaredMethods()) {
                methods.add(method.getName());
            }
            return methods.contains("getFailures") && !methods.contains("collectAllTestIdentifiersInHierarchy");
        } catch (ClassNotFoundException | LinkageError otherBuild) {
            return false;
        }
    }

    Description translate(Description suite) {
        Description copy = suite.childlessCopy();
        boolean changed = false;
        for (Description child : suite.getChildren()) {
            List<Description> translated = translateChild(child);
            changed |= translated.size() != 1 || translated.get(0) != child;
            for (Description each : translated) {
                copy.addChild(each);
            }
        }
        return changed ? copy : suite;
    }

    private List<Description> translateChild(Description child) {
        List<Description> translated = new ArrayList<>();
        Split split = reportedSplit(child);
        if (split != null) {
            if (isOnVintage && split.selection.hasOrigin()) {
                translated.add(child);
            }
            translated.addAll(isOnVintage ? split.reportedWithPartsApart() : split.reported());
        } else if (child.isSuite()) {
            translated.add(translate(child));
        } else if (new WithoutFragments(testClass).shouldRun(child)) {
            // No filter reaches into nested JUnit 3 suites, so they still list fragments, which do nothing there.
            translated.add(child);
        }
        return translated;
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
        // Where a filter treats a test unlike an arbitrary name, it has named that test.
        boolean acceptsAny = filter.shouldRun(split.decoy());
        boolean acceptsOrigin = filter.shouldRun(origin);
        if (acceptsOrigin != acceptsAny && (acceptsOrigin || !isOnVintage)) {
            return acceptsOrigin;
        }
        if (!acceptsOrigin) {
            split.selection.dropOrigin();
        }
        for (FragmentList.Fragment fragment : split.selection.list.fragments) {
            boolean isNamed = !acceptsAny && filter.shouldRun(split.fragments.get(fragment.firstName));
            for (int index = fragment.firstName; index < fragment.endOfNames; index++) {
                if (!isNamed && !filter.shouldRun(split.fragments.get(index))) {
                    split.selection.drop(index);
                }
            }
        }
        return !split.selection.isEmpty();
    }
}
