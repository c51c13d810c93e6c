package parcels;

/** Postage, in cents. */
public final class Tariff {
    private static final int LETTER_GRAMS = 500;
    private static final int MAX_GRAMS = 30000;

    private Tariff() {
    }

    public static int base(int grams) {
        if (grams > MAX_GRAMS) {
            throw new IllegalArgumentException("too heavy: " + grams + " g");
        }
        if (grams <= LETTER_GRAMS) {
            return 300;
        }
        return 500 + grams / 1000 * 80;
    }

    public static int surcharge(Zone zone) {
        switch (zone) {
            case NATIONAL:
                return 150;
            case ABROAD:
                return 900;
            default:
                return 0;
        }
    }
}
