package btjvm;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The runs of a JUnit 3 or 4 class, which are known beforehand and only by their display names. */
final class Labelled {
    /** By test class and display name. A JVM may run the same class once for each of many mutants. */
    private static final Map<String, Map<String, Label>> LABELS = new HashMap<>();

    private final Batch batch;
    private final Map<String, Label> labels;
    private final Map<Label, List<Run>> runs = new HashMap<>();
    private final Map<String, List<Run>> byMethod = new LinkedHashMap<>();
    /** Among the runs of its method, from 1. */
    private final Map<Run, Integer> positions = new HashMap<>();

    /** Plans the tests, given in running order. A run's index is its position, as display names may vary. */
    Labelled(Batch batch, List<String> displayNames, Predicate<Run> inGroups) {
        this.batch = batch;
        labels = LABELS.computeIfAbsent(batch.entry, entry -> new HashMap<>());
        Map<Run, Label> planned = new LinkedHashMap<>();
        List<Label> announced = displayNames.stream().map(this::label).collect(Collectors.toList());
        // Where an origin is announced beside its fragments, in whatever order, it stands for the run.
        Set<Label> origins = announced.stream().filter(label -> label.fragment == null).collect(Collectors.toSet());
        Run run = null;
        for (Label label : announced) {
            boolean continues = label.fragment != null && (origins.contains(label.origin())
                    || run != null && label.origin().equals(planned.get(run)) && !run.fragments.containsKey(label.fragment));
            // A class that overrides an origin still inherits its fragments, and never runs them.
            if (!continues && (label.fragment == null || batch.runsOrigin(label.className, label.name))) {
                run = add(label);
                planned.put(run, label.origin());
            }
            if (label.fragment != null && !origins.contains(label.origin()) && label.origin().equals(planned.get(run))) {
                run.fragments.put(label.fragment, Outcome.SKIPPED);
            }
        }
        planned.forEach((each, label) -> plan(each, label, inGroups.test(each)));
    }

    boolean wants(String displayName) {
        return runs(displayName).stream().anyMatch(run -> run.wanted);
    }

    List<Run> runs(String displayName) {
        return runs.getOrDefault(label(displayName).origin(), Collections.emptyList());
    }

    List<Run> runs(List<String> displayNames) {
        return displayNames.stream().flatMap(displayName -> runs(displayName).stream()).collect(Collectors.toList());
    }

    void started(String displayName) {
        Run run = current(displayName);
        if (run.fragments.getOrDefault(label(displayName).fragment, Outcome.SKIPPED) != Outcome.SKIPPED) {
            // JUnit 3 does not say that a chain has ended early, and this is the next run of the same name.
            batch.finish(run);
            run = current(displayName);
        }
        batch.start(run);
        run.note(label(displayName).fragment, Outcome.PASSED, null);
    }

    /** A failure or failed assumption. Some runners report one for a test that has not started, or has ended. */
    void threw(String displayName, Outcome outcome, Throwable thrown) {
        List<Run> known = runs(displayName);
        if (known.isEmpty() && !batch.isRunning() || !known.isEmpty() && known.stream().allMatch(run -> run.finished)) {
            batch.containerEnded(known, outcome, thrown);
        } else {
            (known.isEmpty() ? batch.running() : current(displayName))
                    .note(label(displayName).fragment, outcome, thrown);
        }
    }

    /** The end of a test that ran or was ignored. */
    void finished(String displayName) {
        Run run = current(displayName);
        Label label = label(displayName);
        run.note(label.fragment, Outcome.SKIPPED, null);
        if (label.fragment == null || label.isLast) {
            batch.finish(run);
        } else {
            batch.pause(run);
        }
    }

    private Run current(String displayName) {
        for (Run run : runs(displayName)) {
            if (!run.finished) {
                return run;
            }
        }
        // A runner may report tests that it did not announce, or repeat one.
        Label label = label(displayName);
        Run run = add(label);
        plan(run, label, true);
        return run;
    }

    private Run add(Label label) {
        Run run = new Run(label.className, label.name);
        runs.computeIfAbsent(label.origin(), key -> new ArrayList<>()).add(run);
        List<Run> siblings = byMethod.computeIfAbsent(batch.id(run.className, run.name), key -> new ArrayList<>());
        siblings.add(run);
        positions.put(run, siblings.size());
        return run;
    }

    private void plan(Run run, Label label, boolean inGroups) {
        String method = batch.id(run.className, run.name);
        List<Run> siblings = byMethod.get(method);
        boolean indexed = siblings.size() > 1 || !label.suffix.isEmpty();
        run.id = indexed ? method + "[" + positions.get(run) + "]" : method;
        batch.plan(run, inGroups);
    }

    private Label label(String displayName) {
        return labels.computeIfAbsent(displayName, text -> Label.parse(text, batch));
    }
}
