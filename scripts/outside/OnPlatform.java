import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs the test classes on the JUnit Platform, one test at a time. */
final class OnPlatform implements TestExecutionListener {
    public static void main(String[] arguments) throws Exception {
        Launcher launcher = LauncherFactory.create();
        for (String name : Dumps.testClasses()) {
            LauncherDiscoveryRequest whole = request(DiscoverySelectors.selectClass(name));
            if (!Dumps.ALONE) {
                launcher.execute(whole, new OnPlatform());
                continue;
            }
            TestPlan plan = launcher.discover(whole);
            plan.getRoots().stream().flatMap(root -> plan.getDescendants(root).stream())
                    .filter(test -> plan.getChildren(test).isEmpty())
                    .forEach(test -> launcher.execute(request(DiscoverySelectors.selectUniqueId(test.getUniqueId())), new OnPlatform()));
        }
        Dumps.close();
    }

    private static LauncherDiscoveryRequest request(DiscoverySelector selector) {
        return LauncherDiscoveryRequestBuilder.request().selectors(selector)
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false").build();
    }

    @Override
    public void executionStarted(TestIdentifier test) {
        if (test.isTest()) {
            Dumps.started();
        }
    }

    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
        if (test.isTest()) {
            Dumps.finished();
        }
    }
}
