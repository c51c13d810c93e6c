import java.util.List;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.notification.RunListener;

/** Runs the test classes with JUnit 4. */
final class OnJunit4 extends RunListener {
    public static void main(String[] arguments) throws Exception {
        JUnitCore junit = new JUnitCore();
        junit.addListener(new OnJunit4());
        for (String name : Dumps.testClasses()) {
            Class<?> testClass = Class.forName(name, false, OnJunit4.class.getClassLoader());
            if (Dumps.ALONE) {
                leaves(Request.aClass(testClass).getRunner().getDescription())
                        .forEach(test -> junit.run(Request.aClass(testClass).filterWith(test)));
            } else {
                junit.run(testClass);
            }
        }
        Dumps.close();
    }

    private static List<Description> leaves(Description description) {
        return description.isTest() ? List.of(description)
                : description.getChildren().stream().flatMap(child -> leaves(child).stream()).toList();
    }

    @Override
    public void testStarted(Description test) {
        Dumps.started();
    }

    @Override
    public void testFinished(Description test) {
        Dumps.finished();
    }
}
