package btprobe;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;

/** Which element each slot belongs to. A slot stands for one value of one element. */
final class Slots {
    static final int ROW = 4;
    static final int SLOTS_BEFORE = 1;
    static final int SITES_BEFORE = 2;

    private static final String PATH = System.getProperty("bt.slots");
    private static final Ints OWNERS = readOwners();

    /** A hash table with a row for each file: its key, and the slots, sites and methods before it. Free rows hold zeros. */
    static final int[] FILES = readFiles();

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

    private static Ints readOwners() {
        Ints owners = new Ints();
        int element = 0;
        for (String line : lines(PATH == null ? null : new File(PATH))) {
            for (int left = Integer.parseInt(line); left > 0; left--) {
                owners.add(element);
            }
            element++;
        }
        return owners;
    }

    private static int[] readFiles() {
        File file = PATH == null ? null : new File(new File(PATH).getParent(), "files.txt");
        List<String> lines = lines(file != null && file.exists() ? file : null);
        int[] table = new int[ROW * 4 * Integer.highestOneBit(lines.size() + 1)];
        for (String line : lines) {
            String[] numbers = line.split(" ");
            int row = ROW * Integer.parseInt(numbers[0]) & table.length - 1;
            while (table[row] != 0) {
                row = row + ROW & table.length - 1;
            }
            for (int column = 0; column < ROW; column++) {
                table[row + column] = Integer.parseInt(numbers[column]);
            }
        }
        return table;
    }

    private static List<String> lines(File file) {
        List<String> lines = new ArrayList<>();
        if (file == null) {
            return lines;
        }
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(new FileInputStream(file), "US-ASCII"))) {
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                lines.add(line);
            }
        } catch (IOException e) {
            throw new IllegalStateException("cannot read " + file, e);
        }
        return lines;
    }
}
