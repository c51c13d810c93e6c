package benchmark;

import java.util.stream.Stream;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/** Runs test classes on the stock JUnit Platform, as JUnitCore does for JUnit 4. */
public final class OnPlatform {
    private OnPlatform() {
    }

    public static void main(String[] classes) {
        SummaryGeneratingListener counts = new SummaryGeneratingListener();
        DiscoverySelector[] selectors = Stream.of(classes).map(DiscoverySelectors::selectClass).toArray(DiscoverySelector[]::new);
        LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request().selectors(selectors).build(), counts);
        System.out.println("\nTests run: " + counts.getSummary().getTestsStartedCount());
        // Some tests leave threads behind.
        System.exit(0);
    }
}
