import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.notification.Failure;

/**
 * Runs JUnit 4 classes with their methods in a random order, and prints the tests that fail.
 *
 * <p>The first argument is a file that lists the tests to leave out, as {@code Class#method}. Their fragments go with them.
 */
public final class Shuffled {
    private Shuffled() {
    }

    public static void main(String[] arguments) throws ClassNotFoundException, IOException {
        Filter wanted = without(Files.readAllLines(Path.of(arguments[0])));
        Random random = new Random(0);
        List<Class<?>> classes = new ArrayList<>();
        for (String name : List.of(arguments).subList(1, arguments.length)) {
            classes.add(Class.forName(name, false, Shuffled.class.getClassLoader()));
        }
        Collections.shuffle(classes, random);
        Map<Description, Integer> ranks = new HashMap<>();
        for (Class<?> type : classes) {
            Request shuffled = Request.aClass(type).filterWith(wanted).sortWith((first, second) -> Integer.compare(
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

    private static Filter without(List<String> tests) {
        return new Filter() {
            @Override
            public boolean shouldRun(Description test) {
                return !tests.contains((test.getClassName() + "#" + test.getMethodName()).replaceFirst("_fragment_\\d+", ""));
            }

            @Override
            public String describe() {
                return "not " + tests;
            }
        };
    }
}
