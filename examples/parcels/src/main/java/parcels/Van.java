package parcels;

/** Takes parcels until it is full. */
public final class Van {
    private final int capacity;
    private int load;

    public Van(int capacity) {
        this.capacity = capacity;
    }

    public boolean take(int grams) {
        if (load + grams > capacity) {
            return false;
        }
        load += grams;
        return true;
    }

    public int load() {
        return load;
    }

    public void unload() {
        load = 0;
    }
}
