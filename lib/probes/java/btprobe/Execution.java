package btprobe;

import btjson.Json;
import java.util.ArrayList;
import java.util.List;

/**
 * What one constituent executed, and the steps in which it did so.
 *
 * <p>A cut inside a constituent is only useful where an element changes its value, so only such a
 * change starts a step. An element that changes between two sites, or too often, is inseparable: it
 * starts no more steps and is left out of them. The size thus follows changes, not executions.
 *
 * <p>Only one execution is open at a time, so all share the static tables.
 */
final class Execution {
    /** How often an element may change its value and still be separable. */
    private static final int MAX_CHANGES = 4096;
    private static final int INSEPARABLE = Integer.MAX_VALUE;
    /** Bounds the time spent on steps, in slots examined. The rest joins the last step. */
    private static final int MAX_WORK = 1000000;
    /** Two argument vectors prove a call impure; a few more help the reader. */
    static final int MAX_VALUES_SHOWN = 8;

    /** By element: its latest slot plus one, or 0. */
    private static final int[] LATEST = new int[Slots.ELEMENTS];
    private static final int[] CHANGES = new int[Slots.ELEMENTS];
    private static final long[] STRETCH_OF = new long[Slots.ELEMENTS];
    private static final long[] STEP_OF = new long[Slots.ELEMENTS];
    private static final boolean[] LISTED = new boolean[Slots.COUNT];
    private static long clock;

    final int index;
    String fragment;
    boolean failed;
    boolean skipped;

    private final Ints slots = new Ints();
    private final List<Step> steps = new ArrayList<>();
    private int work;

    private static final class Step {
        final long stamp = ++clock;
        final Ints slots = new Ints();
        final int site;
        final long pass;

        Step(int site, long pass) {
            this.site = site;
            this.pass = pass;
        }
    }

    Execution(int index, String fragment) {
        this.index = index;
        this.fragment = fragment;
        steps.add(new Step(-1, 0));
    }

    boolean takesSteps() {
        return work < MAX_WORK;
    }

    static boolean isInseparable(int element) {
        return CHANGES[element] > MAX_CHANGES;
    }

    /** Adds the slots hit in the stretch that began at the given pass of a site. */
    void add(Ints hits, int site, long pass) {
        long stretch = ++clock;
        work += hits.size;
        for (int i = 0; i < hits.size; i++) {
            int element = Slots.element(hits.items[i]);
            if (STRETCH_OF[element] == stretch) {
                CHANGES[element] = INSEPARABLE;
            }
            STRETCH_OF[element] = stretch;
        }
        boolean changed = false;
        for (int i = 0; i < hits.size; i++) {
            changed |= note(hits.items[i], site >= 0);
        }
        if (changed) {
            steps.add(new Step(site, pass));
        }
        Step step = steps.get(steps.size() - 1);
        for (int i = 0; i < hits.size; i++) {
            int element = Slots.element(hits.items[i]);
            if (STEP_OF[element] != step.stamp && !isInseparable(element)) {
                STEP_OF[element] = step.stamp;
                step.slots.add(hits.items[i]);
            }
        }
    }

    /** Returns whether a separable element changed its value. */
    private boolean note(int slot, boolean canCut) {
        int element = Slots.element(slot);
        int previous = LATEST[element] - 1;
        if (previous == slot) {
            return false;
        }
        LATEST[element] = slot + 1;
        if (slot >= Slots.COUNT) {
            if (CHANGES[element] < MAX_VALUES_SHOWN || CHANGES[element] == INSEPARABLE) {
                slots.add(slot);
            }
        } else if (!LISTED[slot]) {
            LISTED[slot] = true;
            slots.add(slot);
        }
        if (previous < 0 || isInseparable(element)) {
            return false;
        }
        CHANGES[element] = canCut ? CHANGES[element] + 1 : INSEPARABLE;
        return !isInseparable(element);
    }

    /** Describes this execution, and clears the shared tables for the next. */
    Json close() {
        Json json = new Json().with("index", index).with("failed", failed).with("skipped", skipped)
                .with("fragment", fragment).with("slots", slots.toArray())
                .with("steps", steps.size() > 1 ? usefulSteps() : new Object[0]);
        for (int i = 0; i < slots.size; i++) {
            int slot = slots.items[i];
            LATEST[Slots.element(slot)] = 0;
            CHANGES[Slots.element(slot)] = 0;
            if (slot < Slots.COUNT) {
                LISTED[slot] = false;
            }
        }
        return json;
    }

    /** Keeps the elements that turned out separable, and the steps at which one of them changes. */
    private List<Json> usefulSteps() {
        for (int i = 0; i < slots.size; i++) {
            LATEST[Slots.element(slots.items[i])] = 0;
        }
        List<Step> kept = new ArrayList<>();
        for (Step step : steps) {
            if (kept.isEmpty() || changesSeparable(step)) {
                kept.add(new Step(step.site, step.pass));
            }
            Step last = kept.get(kept.size() - 1);
            for (int i = 0; i < step.slots.size; i++) {
                int element = Slots.element(step.slots.items[i]);
                if (CHANGES[element] > 0 && !isInseparable(element) && STEP_OF[element] != last.stamp) {
                    STEP_OF[element] = last.stamp;
                    LATEST[element] = step.slots.items[i] + 1;
                    last.slots.add(step.slots.items[i]);
                }
            }
        }
        List<Json> useful = new ArrayList<>();
        for (int i = 0; kept.size() > 1 && i < kept.size(); i++) {
            Step step = kept.get(i);
            useful.add(new Json().with("site", step.site < 0 ? null : step.site).with("pass", step.pass)
                    .with("slots", step.slots.toArray()));
        }
        return useful;
    }

    private static boolean changesSeparable(Step step) {
        for (int i = 0; i < step.slots.size; i++) {
            int latest = LATEST[Slots.element(step.slots.items[i])];
            if (latest != 0 && latest != step.slots.items[i] + 1) {
                return true;
            }
        }
        return false;
    }
}
