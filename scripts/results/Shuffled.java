import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.notification.Failure;

/** Runs JUnit 4 classes with their methods in a random order, and prints the tests that fail. */
public final class Shuffled {
    private Shuffled() {
    }

    public static void main(String[] names) throws ClassNotFoundException {
        Random random = new Random(0);
        List<Class<?>> classes = new ArrayList<>();
        for (String name : names) {
            classes.add(Class.forName(name, false, Shuffled.class.getClassLoader()));
        }
        Collections.shuffle(classes, random);
        Map<Description, Integer> ranks = new HashMap<>();
        for (Class<?> type : classes) {
            Request shuffled = Request.aClass(type).sortWith((first, second) -> Integer.compare(
                    ranks.computeIfAbsent(first, test -> random.nextInt()),
                    ranks.computeIfAbsent(second, test -> random.nextInt())));
            for (Failure failure : new JUnitCore().run(shuffled).getFailures()) {
                Description test = failure.getDescription();
                System.out.println("\nshuffled failure: " + test.getClassName() + "#" + test.getMethodName());
            }
        }
        System.out.println("\nshuffled to the end");
        // Some tests leave threads behind.
        System.exit(0);
    }
}
