package btlab;

import java.util.Arrays;

/**
 * The marks that the current fragment already has, while marks are all that is asked of it.
 *
 * <p>A run for coverage passes the same places millions of times. This lets it do so at the price of
 * one look into an array, in code that is small enough for the JIT to inline everywhere.
 */
final class Seen {
    private static final boolean[] NONE = {};

    private static volatile boolean[] marks = NONE;
    /** Null while the current fragment is watched, has an action or has a limit on its steps. */
    private static Fragment owner;
    private static int last;

    private Seen() {
    }

    /** Whether the current fragment is known to have no action and no watch. */
    static boolean any() {
        return marks != NONE;
    }

    /** Whether nothing is left to do at this mark. */
    static boolean again(int mark) {
        boolean[] known = marks;
        last = mark;
        return mark < known.length && known[mark];
    }

    /** Another thread may have ended the fragment meanwhile, and then its mark is not kept. */
    static synchronized void add(Fragment fragment, int mark) {
        if (fragment == owner) {
            boolean[] known = mark < marks.length ? marks : Arrays.copyOf(marks, 2 * mark + 1);
            known[mark] = true;
            marks = known;
        }
    }

    /** From now on the marks go to this fragment, which may be null. */
    static synchronized void turnTo(Fragment next) {
        if (any()) {
            owner.lastMark = last;
        }
        marks = NONE;
        owner = next != null && next.onlyMarks ? next : null;
    }
}
