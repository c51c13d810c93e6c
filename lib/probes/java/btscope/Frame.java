package btscope;

import btscope.Heap.Slot;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What some code may do, over all its paths. */
final class Frame {
    /** For one method, or one statement of a test. */
    private static final int EFFORT = 20_000;

    final Program program;
    /** In a test's own frame variables count as places, since its statements meet through them. */
    final boolean isTest;
    final Heap heap;
    final Set<Place> reads = new HashSet<>();
    final Set<Place> writes = new HashSet<>();
    final Set<Place> returned = new HashSet<>();
    final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    /** The classes that it may set off whose initialisers change more than their own fields. */
    final Set<String> initialised = new HashSet<>();
    /** What a library may hand to the lambda that is being passed to it. */
    Set<Place> offered = Set.of();

    private final Map<Place, Set<Place>> variables = new HashMap<>();
    /** The fields that a test has set through a setter, each with the variable that stands for its latest value. */
    private final Map<Slot, Place> setFields = new HashMap<>();
    private int values;

    enum Trait {
        /** It asserts something. */
        CHECKS,
        /** It reports the failures that soft assertions have gathered. */
        CONCLUDES,
        /** It may end the test early, with a {@code return} or an assumption. */
        GUARDS,
        /** It asks a mock about earlier calls, which left no other mark. */
        VERIFIES,
        /** It sets up a mock, so it changes what it seems only to call. */
        STUBS,
        /** It writes to a log. */
        LOGS,
        /** It lets time pass. */
        WAITS,
        /** It calls a lambda that it was given. */
        CALLS_BACK,
        /** It may write more than is listed. */
        UNSURE
    }

    /** A piece of code, kept after javac has dropped its tree. It gives the objects that its value may be. */
    interface Term {
        Set<Place> in(Frame frame);
    }

    Frame(Program program, boolean isTest, boolean isCoarse) {
        heap = new Heap(isCoarse);
        this.program = program;
        this.isTest = isTest;
    }

    Set<Place> peek(Place variable) {
        return new HashSet<>(variables.getOrDefault(variable, Set.of()));
    }

    Set<Place> load(Place variable) {
        Set<Place> value = peek(variable);
        if (isTest) {
            reads.add(variable);
            read(value);
        }
        return value;
    }

    void store(Place variable, Collection<Place> value) {
        Set<Place> known = variables.computeIfAbsent(variable, key -> new HashSet<>());
        values -= known.size();
        known.addAll(value);
        values += known.size();
        if (isTest) {
            writes.add(variable);
        }
    }

    void read(Collection<Place> objects) {
        reads.addAll(isTest ? heap.reach(objects) : objects);
    }

    /** From here on, what earlier statements put in the field no longer matters. */
    void overwrite(Place object, String field, Place variable) {
        if (setFields.put(new Slot(object, field), variable) != variable) {
            heap.forget(object, field);
        }
        writes.add(variable);
    }

    /** Runs the code until it teaches nothing new, which covers its loops. */
    void run(Term code) {
        heap.allow(EFFORT);
        for (int before = -1; before != heap.size() + values; ) {
            before = heap.size() + values;
            code.in(this);
        }
    }

    /** Runs one statement of a test. Afterwards the reads, writes and traits are that statement's alone. */
    void runStatement(Term code) {
        reads.clear();
        writes.clear();
        traits.clear();
        initialised.clear();
        run(code);
        Set<Place> objects = new HashSet<>(reads);
        objects.removeIf(place -> place.kind == Place.Kind.VARIABLE);
        setFields.forEach((slot, variable) -> {
            if (objects.contains(slot.holder())) {
                reads.add(variable);
            }
        });
        if (traits.contains(Trait.STUBS)) {
            writes.addAll(objects);
        }
        if (traits.contains(Trait.CALLS_BACK)) {
            // The lambdas that the test has made may change what they have captured.
            objects.forEach(object -> writes.addAll(heap.reach(heap.slotsOf(object).getOrDefault(new Slot(object, Place.OUTER), Set.of()))));
        }
    }
}
