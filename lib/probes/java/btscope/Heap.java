package btscope;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Which fields may refer to which objects, as far as the code that has been seen tells. */
final class Heap {
    /** By the holder's root. */
    private final Map<Place, Map<Slot, Set<Place>>> slots = new HashMap<>();
    private final Set<Slot> overwritten = new HashSet<>();
    /** Stands for all new objects in a coarse heap, and is null in a detailed one. */
    private final Place anyNew;
    private int links;
    private long effort;

    /** Thrown when a detailed heap has become too costly. */
    static final class Tangled extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** A coarse heap tells neither fields nor new objects apart, so it stays small whatever the code does. */
    Heap(boolean isCoarse) {
        anyNew = isCoarse ? new Place(Place.Kind.NEW) : null;
    }

    boolean isCoarse() {
        return anyNew != null;
    }

    /** The place for the objects that an expression makes. */
    Place made(Place site) {
        return anyNew == null ? site : anyNew;
    }

    /** Sets how many steps the heap may take before it counts as {@link Tangled}. */
    void allow(long steps) {
        effort = steps;
    }

    private void spend(int steps) {
        effort -= steps;
        if (effort < 0 && anyNew == null) {
            throw new Tangled();
        }
    }

    /** A null field stands for any. */
    record Slot(Place holder, String field) {
        /** Fields are not told apart far from a root. */
        static Slot of(Place holder, String field) {
            return new Slot(holder, holder.isBelow ? null : field);
        }
    }

    /** Notes that a field of the holders may now refer to the values. Constants are not followed, to save time. */
    void link(Collection<Place> holders, String field, Collection<Place> values) {
        for (Place holder : values.isEmpty() ? Set.<Place>of() : holders) {
            Set<Place> known = slots.computeIfAbsent(holder.root, key -> new HashMap<>())
                    .computeIfAbsent(anyNew == null ? Slot.of(holder, field) : new Slot(holder.root, null), key -> new HashSet<>());
            links -= known.size();
            spend(values.size());
            values.stream().filter(value -> value.kind != Place.Kind.STATIC)
                    .forEach(value -> known.add(anyNew == null ? value : value.coarse()));
            links += known.size();
        }
    }

    /** Notes that the field is about to be overwritten, so that all it holds afterwards is known. */
    void forget(Place holder, String field) {
        overwritten.add(Slot.of(holder, field));
        slots.getOrDefault(holder.root, new HashMap<>()).remove(Slot.of(holder, field));
    }

    /** What a field of the holders may refer to. */
    Set<Place> load(Collection<Place> holders, String field) {
        Set<Place> found = new HashSet<>();
        for (Place holder : holders) {
            if (overwritten.isEmpty() || !overwritten.contains(Slot.of(holder, field))) {
                found.add(holder.step(anyNew == null ? field : null));
            }
            slotsOf(holder).forEach((slot, values) -> {
                boolean isSame = slot.holder.isRoot() ? holder.isRoot() || slot.field == null
                        : !holder.isRoot() && slot.holder.mayBeUnder(holder);
                if (isSame && (slot.field == null || slot.field.equals(field))) {
                    spend(values.size());
                    found.addAll(values);
                }
            });
        }
        return found;
    }

    /** Everything that can be reached from the values through one field or more. */
    Set<Place> below(Collection<Place> values) {
        Set<Place> found = new HashSet<>();
        Set<Place> seen = new HashSet<>(values);
        Deque<Place> open = new ArrayDeque<>(values);
        while (!open.isEmpty()) {
            Place next = open.pop();
            found.add(next.below());
            slotsOf(next).forEach((slot, others) -> {
                if (slot.holder.mayBeUnder(next) || slot.field == null && slot.holder.isRoot()) {
                    spend(others.size());
                    found.addAll(others);
                    others.stream().filter(seen::add).forEach(open::add);
                }
            });
        }
        return found;
    }

    /** The values and everything below them. */
    Set<Place> reach(Collection<Place> values) {
        Set<Place> found = below(values);
        found.addAll(values);
        return found;
    }

    /** The slots of all places that have this one's root. */
    Map<Slot, Set<Place>> slotsOf(Place place) {
        return slots.getOrDefault(place.root, Map.of());
    }

    Set<Place> roots() {
        return slots.keySet();
    }

    /** It grows whenever something is learnt. */
    int size() {
        return links;
    }
}
