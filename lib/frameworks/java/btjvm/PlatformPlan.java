package btjvm;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.PostDiscoveryFilter;

/** Names the tests that the Platform has discovered, before any is filtered out, and keeps those wanted. */
final class PlatformPlan implements PostDiscoveryFilter {
    /** How many further runs of a method are looked for after one of them has ended a JVM. */
    private static final int MOST_RESUMED = 1000;

    private final Batch batch;
    private final List<PostDiscoveryFilter> tags;
    private final Set<TestDescriptor> engines = new HashSet<>();
    private final Set<String> kept = new HashSet<>();
    private final Map<String, Run> jupiter = new LinkedHashMap<>();
    private final Map<String, String> displayNames = new LinkedHashMap<>();
    private final Map<String, Labelled> vintage = new HashMap<>();
    /** The ids that Jupiter gave to methods, by those that would be made up for them. */
    private final Map<String, String> methodIds = new HashMap<>();
    /** The ids of Jupiter's fragments, each with what leads to that of its origin. */
    private final Map<String, Supplier<String>> origins = new HashMap<>();
    private final List<String> interrupted = new ArrayList<>();

    PlatformPlan(Batch batch, List<PostDiscoveryFilter> tags) {
        this.batch = batch;
        this.tags = tags;
    }

    @Override
    public FilterResult apply(TestDescriptor descriptor) {
        TestDescriptor engine = descriptor;
        while (engine.getParent().isPresent()) {
            engine = engine.getParent().get();
        }
        if (engines.add(engine)) {
            survey(engine);
        }
        String id = descriptor.getUniqueId().toString();
        return FilterResult.includedIf(descriptor.isRoot() || kept.contains(origins.getOrDefault(id, () -> id).get()));
    }

    /** The unique ids of the runs that remain of methods that an earlier JVM did not get through. */
    List<String> interrupted() {
        return interrupted;
    }

    /** The Vintage tests among which this one is, or null. */
    Labelled vintage(String uniqueId) {
        return vintage.get(uniqueId);
    }

    String displayName(String uniqueId) {
        return displayNames.get(uniqueId);
    }

    /** The run of a Jupiter test. One that appears only now is indexed by its position in what made it. */
    Run jupiter(String uniqueId, TestSource source, String parent) {
        Run known = jupiter.get(uniqueId);
        if (known != null) {
            return known;
        }
        Run maker = jupiter.get(parent);
        if (maker != null) {
            Run run = new Run(maker.className, maker.name);
            run.id = maker.id + indices(uniqueId.substring(parent.length()));
            return register(uniqueId, run);
        }
        return source instanceof MethodSource ? register(uniqueId, run((MethodSource) source, uniqueId)) : null;
    }

    MethodSource originOf(MethodSource fragment, Chain chain) {
        return MethodSource.from(fragment.getClassName(), chain.origin.getName(), fragment.getMethodParameterTypes());
    }

    /** The id of a Jupiter method. One is made up for a method that was not discovered. */
    String uniqueId(String parent, MethodSource method) {
        String key = parent + "/[method:" + method.getMethodName() + "(" + method.getMethodParameterTypes() + ")]";
        return methodIds.getOrDefault(key, key);
    }

    List<Run> under(String uniqueId) {
        List<Run> runs = new ArrayList<>();
        jupiter.forEach((id, run) -> runs.addAll(id.startsWith(uniqueId) ? Arrays.asList(run) : Collections.emptyList()));
        displayNames.forEach((id, name) -> runs.addAll(id.startsWith(uniqueId)
                ? vintage.get(id).runs(name) : Collections.emptyList()));
        return runs;
    }

    private Run register(String uniqueId, Run run) {
        run.wanted = batch.wants(run.id, run.name);
        jupiter.put(uniqueId, run);
        return run;
    }

    private void survey(TestDescriptor engine) {
        Map<TestDescriptor, String> old = new LinkedHashMap<>();
        Set<String> foreign = new TreeSet<>();
        leaves(engine).filter(leaf -> !leaf.isRoot()).forEach(leaf -> {
            String name = engineOf(leaf.getUniqueId());
            if (name.equals("junit-jupiter")) {
                surveyJupiter(leaf);
            } else if (name.equals("junit-vintage")) {
                old.put(leaf, vintageName(leaf));
            } else if (!name.equals("junit-platform-suite")) {
                foreign.add(name);
            }
        });
        foreign.forEach(batch::foreign);
        if (batch.hasOldFragments()) {
            batch.remark("its fragments are of the old form, which Jupiter does not run as tests, so those of each "
                    + "origin count as one test; split the original suite again to get the new form");
        }
        Set<String> tagged = old.keySet().stream().filter(this::isTagged).map(leaf -> Label.parse(old.get(leaf), batch))
                .map(label -> batch.id(label.className, label.name)).collect(Collectors.toSet());
        Labelled tests = new Labelled(batch, new ArrayList<>(old.values()),
                run -> tagged.contains(batch.id(run.className, run.name)));
        old.forEach((leaf, name) -> {
            String id = leaf.getUniqueId().toString();
            vintage.put(id, tests);
            displayNames.put(id, name);
            if (tests.wants(name)) {
                kept.add(id);
            }
        });
    }

    private void surveyJupiter(TestDescriptor leaf) {
        TestSource source = leaf.getSource().orElse(null);
        if (!(source instanceof MethodSource)) {
            return;
        }
        MethodSource method = (MethodSource) source;
        String uniqueId = leaf.getUniqueId().toString();
        String parent = leaf.getParent().get().getUniqueId().toString();
        Chain chain = batch.chain(method.getClassName(), method.getMethodName());
        if (chain != null) {
            origins.put(uniqueId, () -> uniqueId(parent, originOf(method, chain)));
            return;
        }
        methodIds.put(uniqueId(parent, method), uniqueId);
        Run run = run(method, uniqueId);
        jupiter.put(uniqueId, run);
        int lastDone = batch.done.stream().filter(id -> id.startsWith(run.id + "["))
                .mapToInt(id -> Integer.parseInt(id.substring(run.id.length() + 1, id.indexOf(']', run.id.length()))))
                .max().orElse(0);
        if (lastDone == 0) {
            batch.plan(run, isTagged(leaf));
            if (run.wanted) {
                kept.add(uniqueId);
            }
            return;
        }
        // Its runs are reported, and not the method itself.
        run.finished = true;
        for (int next = lastDone + 1; uniqueId.contains("[test-template:") && next <= lastDone + MOST_RESUMED; next++) {
            interrupted.add(uniqueId + "/[test-template-invocation:#" + next + "]");
        }
    }

    private boolean isTagged(TestDescriptor leaf) {
        return tags.stream().allMatch(filter -> filter.apply(leaf).included());
    }

    private Run run(MethodSource method, String uniqueId) {
        Run run = new Run(method.getClassName(), method.getMethodName());
        List<String> overloads = batch.methods(run.className, run.name).stream()
                .filter(overload -> overload.getAnnotations().length > 0).map(PlatformPlan::parameters).distinct()
                .sorted().collect(Collectors.toList());
        int position = overloads.indexOf(String.valueOf(method.getMethodParameterTypes()).replace(" ", ""));
        run.id = batch.id(run.className, position > 0 ? run.name + "~" + (position + 1) : run.name) + indices(uniqueId);
        return run;
    }

    private static String parameters(Method method) {
        return Stream.of(method.getParameterTypes()).map(Class::getName).collect(Collectors.joining(","));
    }

    /** The positions in a unique id, which Jupiter writes as {@code [kind:#2]}. */
    private static String indices(String uniqueId) {
        StringBuilder indices = new StringBuilder();
        for (int at = uniqueId.indexOf(":#"); at >= 0; at = uniqueId.indexOf(":#", at + 1)) {
            indices.append('[').append(uniqueId, at + 2, uniqueId.indexOf(']', at) + 1);
        }
        return indices.toString();
    }

    private static Stream<TestDescriptor> leaves(TestDescriptor descriptor) {
        return descriptor.getChildren().isEmpty()
                ? Stream.of(descriptor) : descriptor.getChildren().stream().flatMap(PlatformPlan::leaves);
    }

    /** The innermost engine, since a suite holds those of its tests. */
    private static String engineOf(UniqueId id) {
        return id.getSegments().stream().filter(segment -> segment.getType().equals("engine"))
                .reduce((outer, inner) -> inner)
                .map(UniqueId.Segment::getValue).orElse("");
    }

    /** JUnit 4's own name for a test, from an engine that may not be on the class path when this is compiled. */
    private static String vintageName(TestDescriptor leaf) {
        try {
            return leaf.getClass().getMethod("getDescription").invoke(leaf).toString();
        } catch (ReflectiveOperationException changed) {
            return leaf.getLegacyReportingName();
        }
    }
}
