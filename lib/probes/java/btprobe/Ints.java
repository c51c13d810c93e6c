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

    void writeJson(StringBuilder json) {
        json.append('[');
        for (int i = 0; i < size; i++) {
            json.append(i == 0 ? "" : ",").append(items[i]);
        }
        json.append(']');
    }
}
