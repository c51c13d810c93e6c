package btjvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs tests through the JUnit Platform, keeping to what both 1.0 and 6 offer. */
final class Platform implements Driver {
    private final Settings settings;
    private final org.junit.platform.launcher.Launcher launcher = launcher();

    Platform(Settings settings) {
        this.settings = settings;
    }

    /** One session spans all classes, as under the build tool, in the releases that have sessions. */
    private static org.junit.platform.launcher.Launcher launcher() {
        try {
            Object session = LauncherFactory.class.getMethod("openSession").invoke(null);
            return (org.junit.platform.launcher.Launcher) Class.forName("org.junit.platform.launcher.LauncherSession")
                    .getMethod("getLauncher").invoke(session);
        } catch (ReflectiveOperationException older) {
            return LauncherFactory.create();
        }
    }

    @Override
    public boolean accepts(Class<?> candidate) {
        // Only the engines can tell, and a class without tests runs none.
        return true;
    }

    @Override
    public void run(Class<?> testClass, Batch batch) {
        List<PostDiscoveryFilter> tags = new ArrayList<>();
        if (!settings.groups.isEmpty()) {
            tags.add(TagFilter.includeTags(settings.groups));
        }
        if (!settings.excludedGroups.isEmpty()) {
            tags.add(TagFilter.excludeTags(settings.excludedGroups));
        }
        PlatformPlan plan = new PlatformPlan(batch, tags);
        launcher.execute(request(Arrays.asList(DiscoverySelectors.selectClass(testClass)), plan),
                new PlatformListener(plan, batch));
        List<String> rest = plan.interrupted();
        if (!rest.isEmpty()) {
            launcher.execute(request(rest.stream().map(DiscoverySelectors::selectUniqueId).collect(Collectors.toList())),
                    new PlatformListener(plan, batch));
        }
    }

    private LauncherDiscoveryRequest request(List<? extends DiscoverySelector> selectors,
            PostDiscoveryFilter... filters) {
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
        if (!settings.engines.isEmpty()) {
            request.filters(EngineFilter.includeEngines(settings.engines));
        }
        if (!settings.excludedEngines.isEmpty()) {
            request.filters(EngineFilter.excludeEngines(settings.excludedEngines));
        }
        return request.selectors(selectors)
                .filters(filters)
                .configurationParameters(settings.parameters)
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                .configurationParameter("junit.vintage.execution.parallel.enabled", "false")
                .build();
    }
}
