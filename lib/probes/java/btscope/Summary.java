package btscope;

import btscope.Heap.Slot;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a call to a method may do, in terms of its parameters and of static fields. It only grows. */
final class Summary {
    /** A summary with more entries stops telling fields apart, which bounds the work on large programs. */
    private static final int MAX_DETAIL = 40;

    /** Only roots. */
    final Set<Place> reads = new HashSet<>();
    final Set<Place> writes = new HashSet<>();
    final Set<Place> returned = new HashSet<>();
    final Set<Frame.Trait> traits = EnumSet.noneOf(Frame.Trait.class);
    final Set<String> initialised = new HashSet<>();
    /** It changes whenever the summary does. */
    int version;

    private final Map<Slot, Set<Place>> links = new HashMap<>();
    private boolean isCoarse;

    static Summary of(Frame frame) {
        Summary summary = new Summary();
        frame.reads.stream().filter(Place::isExternal).forEach(place -> summary.reads.add(place.root));
        frame.writes.stream().filter(Place::isExternal).forEach(summary.writes::add);
        summary.traits.addAll(frame.traits);
        summary.initialised.addAll(frame.initialised);
        // Callers know an object that the method made by the places where they can find it.
        Map<Place, Set<Place>> names = new HashMap<>();
        frame.heap.roots().stream().filter(Place::isExternal).forEach(root -> summary.export(frame.heap, root, root, names));
        for (Place value : frame.returned) {
            if (value.isExternal()) {
                summary.returned.add(value);
            } else {
                summary.name(frame.heap, value, Place.RESULT, names);
            }
        }
        frame.returned.forEach(value -> names.getOrDefault(value.root, Set.of())
                .forEach(name -> summary.returned.add(under(name, value))));
        return summary;
    }

    private void name(Heap heap, Place made, Place name, Map<Place, Set<Place>> names) {
        if (names.computeIfAbsent(made.root, key -> new HashSet<>()).add(name)) {
            export(heap, made.root, name, names);
        }
    }

    private void export(Heap heap, Place root, Place name, Map<Place, Set<Place>> names) {
        heap.slotsOf(root).forEach((slot, values) -> {
            Place holder = under(name, slot.holder());
            for (Place value : values) {
                if (value.isExternal()) {
                    link(holder, slot.field(), Set.of(value));
                } else {
                    name(heap, value, holder.step(slot.field()), names);
                }
            }
        });
    }

    /** The place that lies below the new root as this one does below its own. */
    private static Place under(Place root, Place place) {
        Place stepped = place.field == null ? root : root.step(place.field);
        return place.isBelow ? stepped.below() : stepped;
    }

    /** Whether the call does nothing but read. With {@code isTrusted}, code that is not known counts as reading. */
    boolean isHarmless(boolean isTrusted) {
        return writes.isEmpty() && initialised.isEmpty() && traits.stream().allMatch(trait -> isTrusted && trait == Frame.Trait.UNSURE);
    }

    /** Notes that a field of the holder may refer to the values afterwards. */
    void link(Place holder, String field, Collection<Place> values) {
        Slot slot = isCoarse ? new Slot(holder.root, null) : Slot.of(holder, field);
        for (Place value : values) {
            boolean matters = !isCoarse || value.root != holder.root;
            if (matters && links.computeIfAbsent(slot, key -> new HashSet<>()).add(isCoarse ? value.coarse() : value)) {
                version++;
            }
        }
    }

    /** Adds what another summary says, with or without its writes. */
    void absorb(Summary other, boolean withWrites) {
        other.links.forEach((slot, values) -> link(slot.holder(), slot.field(), values));
        boolean grew = reads.addAll(other.reads) | traits.addAll(other.traits) | add(returned, other.returned)
                | initialised.addAll(other.initialised) | (withWrites && add(writes, other.writes));
        version += grew ? 1 : 0;
        if (!isCoarse && writes.size() + returned.size() + links.values().stream().mapToInt(Set::size).sum() > MAX_DETAIL) {
            Map<Slot, Set<Place>> detailed = new HashMap<>(links);
            isCoarse = true;
            links.clear();
            detailed.forEach((slot, values) -> link(slot.holder(), slot.field(), values));
            for (Set<Place> places : List.of(writes, returned)) {
                List<Place> known = List.copyOf(places);
                places.clear();
                add(places, known);
            }
        }
    }

    private boolean add(Set<Place> to, Collection<Place> places) {
        int before = to.size();
        places.forEach(place -> to.add(isCoarse ? place.coarse() : place));
        return to.size() > before;
    }

    /** Does to the caller's frame what the call may do, and gives what it may return. */
    Set<Place> apply(Frame caller, List<Set<Place>> arguments, Place made) {
        Binding binding = new Binding(caller.heap, arguments, made);
        links.forEach((slot, values) -> {
            Set<Place> holders = binding.start(slot.holder());
            caller.heap.link(slot.holder().isBelow ? holders.stream().map(Place::below).toList() : holders,
                    slot.field(), binding.translate(values));
        });
        caller.read(binding.translate(reads));
        caller.writes.addAll(binding.translate(writes));
        caller.traits.addAll(traits);
        caller.initialised.addAll(initialised);
        return binding.translate(returned);
    }

    /** What the places of a summary mean at one call. */
    private record Binding(Heap heap, List<Set<Place>> arguments, Place made) {
        Set<Place> start(Place place) {
            Set<Place> roots = switch (place.kind) {
                case PARAMETER -> place.position() < arguments.size() ? arguments.get(place.position()) : Set.of();
                case STATIC -> Set.of(place.root);
                default -> Set.of(heap.made(made));
            };
            return place.field == null ? roots : heap.load(roots, place.field);
        }

        Set<Place> translate(Set<Place> places) {
            Set<Place> exact = new HashSet<>();
            Set<Place> above = new HashSet<>();
            places.forEach(place -> (place.isBelow ? above : exact).addAll(start(place)));
            exact.addAll(above.isEmpty() ? above : heap.below(above));
            return exact;
        }
    }
}
