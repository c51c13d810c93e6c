import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.runner.Description;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;

/** Runs the tests of a package on the JUnit Platform, and tells GZoltar's listener, which knows only JUnit 4. */
final class GZoltarOnPlatform implements TestExecutionListener {
    private final RunListener gzoltar;

    private GZoltarOnPlatform(RunListener gzoltar) {
        this.gzoltar = gzoltar;
    }

    public static void main(String[] arguments) throws ReflectiveOperationException {
        Object gzoltar = Class.forName("com.gzoltar.internal.core.listeners.JUnitListener").getConstructor().newInstance();
        LauncherFactory.create().execute(
                LauncherDiscoveryRequestBuilder.request().selectors(DiscoverySelectors.selectPackage(arguments[0])).build(),
                new GZoltarOnPlatform((RunListener) gzoltar));
    }

    @Override
    public void executionStarted(TestIdentifier test) {
        tell(test, gzoltar::testStarted);
    }

    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
        if (result.getStatus() == TestExecutionResult.Status.FAILED) {
            tell(test, description -> gzoltar.testFailure(new Failure(description, result.getThrowable().orElseThrow())));
        }
        tell(test, gzoltar::testFinished);
    }

    private interface Event {
        void fire(Description description) throws Exception;
    }

    private static void tell(TestIdentifier test, Event event) {
        try {
            if (test.isTest()) {
                String parent = test.getParentId().orElse("").replaceAll(".*\\[class:([^]]*).*", "$1");
                event.fire(Description.createTestDescription(parent, test.getLegacyReportingName().replace(',', ' ')));
            }
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
