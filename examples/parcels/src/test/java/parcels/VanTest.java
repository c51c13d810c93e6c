package parcels;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.After;
import org.junit.Before;
import org.junit.Test;

public class VanTest {
    private Van van;

    @Before
    public void setUp() {
        van = new Van(1000);
    }

    @After
    public void tearDown() {
        van.unload();
        assertEquals(0, van.load());
    }

    @Test
    public void refusesWhatDoesNotFit() {
        int weight = 600;
        assertTrue(van.take(weight));
        assertFalse(van.take(weight));
        assertEquals(weight, van.load());
    }

    @Test
    public void fillsUpExactly() {
        assertTrue(van.take(1000));
    }
}
