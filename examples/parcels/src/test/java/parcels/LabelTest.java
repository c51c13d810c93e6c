package parcels;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class LabelTest {
    @Test
    public void readsWeights() {
        assertEquals(250, Label.grams("250 g"));
        assertEquals(2000, Label.grams("2 kg"));
        assertEquals(Label.UNKNOWN, Label.grams("heavy"));
    }

    @Test
    public void findsTheZoneOfEachPostcode() {
        String[][] cases = {{"10115", "LOCAL"}, {"80331", "NATIONAL"}, {"SW1A", "ABROAD"}, {"K1A", "ABROAD"}};
        for (String[] row : cases) {
            assertEquals(Zone.valueOf(row[1]), Label.zone(row[0]));
        }
    }
}
