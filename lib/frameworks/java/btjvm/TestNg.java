package btjvm;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.testng.ITestNGListener;
import org.testng.Reporter;

/** Runs tests through TestNG, keeping to what both 6.14 and 7 offer. */
final class TestNg implements Driver {
    /** It holds only names, and so serves all the loaders of a JVM. */
    private static TestNgIndex index;

    private final Settings settings;

    TestNg(Settings settings) {
        this.settings = settings;
    }

    private TestNgIndex index(Class<?> any) {
        if (index == null) {
            index = new TestNgIndex(settings, any.getClassLoader());
        }
        return index;
    }

    @Override
    public boolean accepts(Class<?> candidate) {
        return index(candidate).isEntry(candidate.getName());
    }

    /** One instance serves all tests of a class, and its configuration methods and data providers run between them. */
    @Override
    public boolean sharesObjects(Class<?> testClass) {
        return TestNgIndex.hasFactory(testClass) || !Classes.staticVariables(testClass).isEmpty()
                || Stream.of(testClass.getClasses()).anyMatch(TestNgIndex::hasTests)
                || Classes.lineage(testClass).flatMap(type -> Stream.of(type.getDeclaredFields()))
                        .anyMatch(field -> !Modifier.isStatic(field.getModifiers()) && !Classes.isConstant(field));
    }

    @Override
    public boolean hasCompanions(Class<?> testClass) {
        return !index(testClass).companions(testClass.getName()).isEmpty();
    }

    @Override
    public void run(Class<?> testClass, Batch batch) throws ReflectiveOperationException {
        TestNgIndex known = index(testClass);
        Set<String> companions = known.companions(batch.entry);
        TestNgSuites suites = new TestNgSuites(settings);
        suites.configure(batch);
        suites.keep(batch.entry, companions, known.members());
        TestNgSelection selection = new TestNgSelection(testClass, companions, known, batch);
        // With an interceptor TestNG orders tests a little differently, so a whole class goes without one.
        if (selection.isPartial()) {
            suites.addListener((ITestNGListener) selection);
        }
        TestNgListener listener = new TestNgListener(selection, suites.testsWith(batch.entry), batch);
        suites.addListener((ITestNGListener) listener);
        try {
            suites.run();
            listener.close();
        } finally {
            forgetClasses();
        }
    }

    /** TestNG's static caches would keep the classes of every mutant in memory. */
    private static void forgetClasses() {
        Reporter.clear();
        for (String name : Arrays.asList("GRAPH_CACHE", "CANONICAL_NAME_CACHE")) {
            try {
                Field cache = Class.forName("org.testng.internal.MethodHelper").getDeclaredField(name);
                cache.setAccessible(true);
                ((Map<?, ?>) cache.get(null)).clear();
            } catch (ReflectiveOperationException | RuntimeException inAnotherRelease) {
                continue;
            }
        }
    }
}
