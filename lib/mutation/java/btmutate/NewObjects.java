package btmutate;

import java.util.Arrays;

/**
 * The objects that the running test has made. Any other may outlast the test, so that a write to
 * it can reach later ones.
 *
 * <p>Only hashes are kept, since tests may watch objects being collected. When there are too many,
 * the earlier ones count as old, which selects more tests and never fewer.
 */
final class NewObjects {
    /** A look at the stack is slow, so only the first few objects of a class get one in each test. */
    private static final int LOOKS = 32;
    private static final int FEWEST_PLACES = 1 << 8;
    private static final int MOST_PLACES = 1 << 22;

    private static final byte[] LOOKS_TAKEN = new byte[1 << 12];
    /** Open addressing, at most half full. No identity hash is 0. */
    private static int[] hashes = new int[FEWEST_PLACES];
    private static int count;

    private NewObjects() {}

    static synchronized void add(Object made) {
        if (Session.runningInitialisers > 0) {
            return;
        }
        int type = System.identityHashCode(made.getClass()) % LOOKS_TAKEN.length;
        if (LOOKS_TAKEN[type] < LOOKS) {
            if (Session.isInitialising()) {
                return;
            }
            LOOKS_TAKEN[type]++;
        }
        if (2 * ++count > hashes.length) {
            makeRoom();
        }
        int hash = System.identityHashCode(made);
        hashes[place(hash)] = hash;
    }

    static synchronized boolean contains(Object any) {
        return hashes[place(System.identityHashCode(any))] != 0;
    }

    static synchronized void clear() {
        hashes = new int[FEWEST_PLACES];
        count = 0;
        Arrays.fill(LOOKS_TAKEN, (byte) 0);
    }

    private static void makeRoom() {
        int[] known = hashes;
        if (known.length == MOST_PLACES) {
            Arrays.fill(known, 0);
            count = 1;
            return;
        }
        hashes = new int[2 * known.length];
        for (int hash : known) {
            if (hash != 0) {
                hashes[place(hash)] = hash;
            }
        }
    }

    private static int place(int hash) {
        int place = hash % hashes.length;
        while (hashes[place] != 0 && hashes[place] != hash) {
            place = (place + 1) % hashes.length;
        }
        return place;
    }
}
