package btmutate;

import java.util.Arrays;

/**
 * The objects that the running test has made. Any other may outlast the test, so that a write to
 * it can reach later ones.
 *
 * <p>Only hashes are kept, since tests may watch objects being collected. One that is pushed out by
 * another counts as old, which selects more tests and never fewer.
 */
final class Newborn {
    /** A look at the stack is slow, so only the first few objects of a class get one in each test. */
    private static final int LOOKS = 32;

    private static final int[] HASHES = new int[1 << 15];
    private static final byte[] LOOKS_TAKEN = new byte[1 << 12];

    private Newborn() {}

    static void add(Object made) {
        int type = System.identityHashCode(made.getClass()) % LOOKS_TAKEN.length;
        if (LOOKS_TAKEN[type] < LOOKS) {
            if (Session.isInitialising()) {
                return;
            }
            LOOKS_TAKEN[type]++;
        }
        int hash = System.identityHashCode(made);
        HASHES[hash % HASHES.length] = hash;
    }

    static boolean contains(Object any) {
        int hash = System.identityHashCode(any);
        return HASHES[hash % HASHES.length] == hash;
    }

    static void clear() {
        Arrays.fill(HASHES, 0);
        Arrays.fill(LOOKS_TAKEN, (byte) 0);
    }
}
