package parcels;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import org.junit.Test;

public class TariffTest {
    @Test
    public void priceFollowsWeight() {
        assertEquals(300, Tariff.base(20));
        assertEquals(300, Tariff.base(500));
        // From here on it is a parcel.
        assertEquals(500, Tariff.base(501));
        assertEquals(2900, Tariff.base(30000));
        assertThrows(IllegalArgumentException.class, () -> Tariff.base(30001));
    }

    @Test
    public void distanceCostsExtra() {
        assertEquals(0, Tariff.surcharge(Zone.LOCAL));
        assertEquals(150, Tariff.surcharge(Zone.NATIONAL));
        assertEquals(900, Tariff.surcharge(Zone.ABROAD));
    }
}
