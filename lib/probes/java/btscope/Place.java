package btscope;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Something that a statement can read or change: a root, what one of its fields refers to, or all that lies below.
 * Equal places are the same object.
 */
final class Place {
    /** The field that stands for the elements of an array or a collection. */
    static final String ELEMENTS = "[]";
    /** The field that stands for what a lambda, an inner class or an iterator was made from. */
    static final String OUTER = "(outer)";

    /** The default locale, the system properties and the like. */
    static final Place SETTINGS = new Place(Kind.STATIC);
    static final Place FILES = new Place(Kind.STATIC);
    static final Place CONSOLE = new Place(Kind.STATIC);
    /** In a summary, the object that the method makes and returns. */
    static final Place RESULT = new Place(Kind.NEW);

    private static final List<Place> PARAMETERS = new ArrayList<>();
    static final Place THIS = parameter(0);
    private static int count;

    final Kind kind;
    final Place root;
    /** The field of the root through which it is reached, or null. */
    final String field;
    /** It stands for all that can be reached from there, and not for that object itself. */
    final boolean isBelow;
    /** The same in every run, so that sets are walked in the same order. */
    private final int hash = count++;
    private int position;
    private Map<String, Place> steps;
    private Place below;

    enum Kind {
        /** A local variable or a field, from one overwriting to the next. */
        VARIABLE,
        /** The object that a parameter refers to. The receiver is number 0. */
        PARAMETER,
        /** The objects that one expression makes. */
        NEW,
        /** A static field with its object. */
        STATIC
    }

    Place(Kind kind) {
        this(kind, null, null, false);
    }

    private Place(Kind kind, Place root, String field, boolean isBelow) {
        this.kind = kind;
        this.root = root == null ? this : root;
        this.field = field;
        this.isBelow = isBelow;
    }

    static Place parameter(int position) {
        while (PARAMETERS.size() <= position) {
            Place next = new Place(Kind.PARAMETER);
            next.position = PARAMETERS.size();
            PARAMETERS.add(next);
        }
        return PARAMETERS.get(position);
    }

    /** The number of the parameter that is its root. */
    int position() {
        return root.position;
    }

    boolean isRoot() {
        return root == this;
    }

    /** What a field refers to. A null name stands for any field. */
    Place step(String name) {
        if (!isRoot() || name == null) {
            return below();
        }
        steps = steps == null ? new HashMap<>() : steps;
        return steps.computeIfAbsent(name, key -> new Place(kind, this, name, false));
    }

    Place below() {
        if (below == null) {
            below = isBelow ? this : new Place(kind, root, field, true);
        }
        return below;
    }

    /** The same without its field. */
    Place coarse() {
        return isRoot() ? this : root.below();
    }

    /** Whether this may be the other place or lie below it. Both have the same root. */
    boolean mayBeUnder(Place other) {
        return other.isRoot() || !isRoot() && (field == null || other.field == null || field.equals(other.field));
    }

    /** Whether it exists before the method is called. */
    boolean isExternal() {
        return kind == Kind.PARAMETER || kind == Kind.STATIC;
    }

    @Override
    public boolean equals(Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
