package btprobe;

import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;

/** Which element each slot belongs to. A slot stands for one value of one element. */
final class Slots {
    private static final Ints OWNERS = read(System.getProperty("bt.slots"));

    /** The number of slots that probes name. Argument vectors get the numbers after these. */
    static final int COUNT = OWNERS.size;
    static final int ELEMENTS = COUNT == 0 ? 0 : OWNERS.items[COUNT - 1] + 1;

    private Slots() {
    }

    static int element(int slot) {
        return OWNERS.items[slot];
    }

    /** Adds a slot for an argument vector of the method that has the given slot. */
    static int addCall(int slot) {
        OWNERS.add(element(slot));
        return OWNERS.size - 1;
    }

    static void forgetCalls() {
        OWNERS.size = COUNT;
    }

    private static Ints read(String path) {
        Ints owners = new Ints();
        if (path == null) {
            return owners;
        }
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(new FileInputStream(path), "US-ASCII"))) {
            int element = 0;
            for (String line = lines.readLine(); line != null; line = lines.readLine(), element++) {
                for (int left = Integer.parseInt(line); left > 0; left--) {
                    owners.add(element);
                }
            }
        } catch (IOException e) {
            throw new IllegalStateException("cannot read " + path, e);
        }
        return owners;
    }
}
