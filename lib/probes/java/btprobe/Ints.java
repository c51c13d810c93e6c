package btprobe;

import java.util.Arrays;

/** A list of ints, without boxing. */
final class Ints {
    int[] items = new int[8];
    int size;

    void add(int item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, size * 2);
        }
        items[size++] = item;
    }

    int[] toArray() {
        return Arrays.copyOf(items, size);
    }
}
