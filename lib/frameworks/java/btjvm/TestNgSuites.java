package btjvm;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.testng.ITestNGListener;
import org.testng.TestNG;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlMethodSelector;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/** TestNG with the suites that the build would give it, cut down to one test class and its companions. */
final class TestNgSuites extends TestNG {
    /** Above that of TestNG's own selector, whose answer it then replaces, as Surefire's does. */
    private static final int GROUPS_PRIORITY = 9999;

    private final Settings settings;

    TestNgSuites(Settings settings) {
        super(false);
        this.settings = settings;
        setVerbose(0);
        if (hasFiles(settings)) {
            setTestSuites(option(settings, "suiteXmlFiles", "\n"));
            if (!option(settings, "testnames", ",").isEmpty()) {
                setTestNames(option(settings, "testnames", ","));
            }
            initializeSuitesAndJarFile();
        }
    }

    static boolean hasFiles(Settings settings) {
        return !option(settings, "suiteXmlFiles", "\n").isEmpty();
    }

    private static List<String> option(Settings settings, String name, String separator) {
        return Stream.of(settings.parameters.getOrDefault("testng." + name, "").split(separator))
                .map(String::trim).filter(value -> !value.isEmpty()).collect(Collectors.toList());
    }

    /** All suites, with those that others include. */
    List<XmlSuite> all() {
        List<XmlSuite> suites = new ArrayList<>(m_suites);
        for (int i = 0; i < suites.size(); i++) {
            suites.addAll(suites.get(i).getChildSuites());
        }
        return suites;
    }

    /** The classes that a {@code <test>} lists, and those of its packages. */
    static Collection<XmlClass> classes(XmlTest test) {
        Map<String, XmlClass> classes = new LinkedHashMap<>();
        test.getXmlClasses().forEach(listed -> classes.putIfAbsent(listed.getName(), listed));
        Stream.concat(test.getSuite().getXmlPackages().stream(), test.getXmlPackages().stream())
                .flatMap(listed -> listed.getXmlClasses().stream())
                .forEach(found -> classes.putIfAbsent(found.getName(), found));
        return classes.values();
    }

    /** Applies the build's groups, listeners and policies. */
    void configure(Batch batch) throws ReflectiveOperationException {
        if (!hasGroupExpression()) {
            setGroups(String.join(",", settings.groups));
            setExcludedGroups(String.join(",", settings.excludedGroups));
        }
        for (String name : option(settings, "listeners", "[,;\\s]")) {
            Class<?> listener = batch.load(name);
            if (listener == null) {
                throw new ClassNotFoundException("the build's TestNG listener " + name);
            }
            addListener((ITestNGListener) listener.getDeclaredConstructor().newInstance());
        }
        option(settings, "configFailurePolicy", ",")
                .forEach(policy -> setConfigFailurePolicy(XmlSuite.FailurePolicy.getValidPolicy(policy)));
    }

    private boolean hasGroupExpression() {
        return !hasFiles(settings) && TestNgGroups.hasOperators(settings);
    }

    /** {@code members} give the order of the classes where no file does. */
    void keep(String entry, Set<String> companions, List<String> members) {
        if (!hasFiles(settings)) {
            m_suites.add(suiteOf(members.stream().filter(name -> name.equals(entry) || companions.contains(name))));
        }
        for (XmlSuite suite : all()) {
            for (XmlTest test : suite.getTests()) {
                List<XmlClass> kept = new ArrayList<>(classes(test));
                kept.removeIf(listed -> !listed.getName().equals(entry) && !companions.contains(listed.getName()));
                test.setXmlClasses(kept);
                test.setXmlPackages(new ArrayList<>());
                test.setParallel(XmlSuite.ParallelMode.NONE);
            }
            suite.setXmlPackages(new ArrayList<>());
            boolean isNeeded = suite.getTests().stream().anyMatch(test -> lists(test, entry));
            suite.getTests().removeIf(test -> !isNeeded || test.getXmlClasses().isEmpty());
            suite.setParallel(XmlSuite.ParallelMode.NONE);
            suite.setDataProviderThreadCount(1);
        }
    }

    private XmlSuite suiteOf(Stream<String> names) {
        XmlSuite suite = new XmlSuite();
        option(settings, "groupByInstances", ",").forEach(value -> suite.setGroupByInstances(Boolean.valueOf(value)));
        option(settings, "preserveOrder", ",").forEach(value -> suite.setPreserveOrder(Boolean.valueOf(value)));
        XmlTest test = new XmlTest(suite);
        test.setName("Default test");
        names.forEach(name -> test.getXmlClasses().add(new XmlClass(name, test.getXmlClasses().size(), true)));
        if (hasGroupExpression()) {
            TestNgGroups.use(settings);
            XmlMethodSelector selector = new XmlMethodSelector();
            selector.setName(TestNgGroups.class.getName());
            selector.setPriority(GROUPS_PRIORITY);
            test.getMethodSelectors().add(selector);
        }
        return suite;
    }

    /** The {@code <test>} elements that run a class. */
    List<XmlTest> testsWith(String entry) {
        return all().stream().flatMap(suite -> suite.getTests().stream()).filter(test -> lists(test, entry))
                .collect(Collectors.toList());
    }

    private static boolean lists(XmlTest test, String name) {
        return test.getXmlClasses().stream().anyMatch(listed -> listed.getName().equals(name));
    }
}
