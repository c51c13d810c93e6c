package parcels;

/** Reads what senders write on a parcel. */
public final class Label {
    public static final int UNKNOWN = -1;

    private Label() {
    }

    /** The weight in grams, from text such as "250 g" or "2 kg". */
    public static int grams(String text) {
        int factor = 1;
        if (text.endsWith("kg")) {
            factor = 1000;
        }
        try {
            return factor * Integer.parseInt(text.replaceAll("\\s*k?g$", ""));
        } catch (NumberFormatException e) {
            return UNKNOWN;
        }
    }

    public static Zone zone(String postcode) {
        if (!Character.isDigit(postcode.charAt(0))) {
            return Zone.ABROAD;
        }
        return postcode.startsWith("10") ? Zone.LOCAL : Zone.NATIONAL;
    }
}
