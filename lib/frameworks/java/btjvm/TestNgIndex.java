package btjvm;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.testng.annotations.Factory;
import org.testng.annotations.Listeners;
import org.testng.annotations.Test;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/**
 * The classes that the build gives to TestNG, and how they are tied to each other.
 *
 * <p>bt runs one class at a time, and TestNG knows only suites. So a class runs with its <em>companions</em>: the classes
 * whose tests it depends on, and those that bring listeners or configuration for the whole suite.
 */
final class TestNgIndex {
    private static final String ANNOTATIONS = "org.testng.annotations.";

    private final Map<String, Member> members = new LinkedHashMap<>();
    private final List<Section> sections = new ArrayList<>();
    private final Map<String, Set<String>> companions = new HashMap<>();

    /** What the annotations of one class say. */
    private static final class Member {
        boolean isEntry;
        final Set<String> lineage = new HashSet<>();
        final Set<String> groups = new HashSet<>();
        final Set<String> neededGroups = new HashSet<>();
        /** Only those that are written with their class. */
        final Set<String> neededMethods = new HashSet<>();
        /** Its listeners, and its methods that run around the suite. */
        final Set<String> forSuite = new HashSet<>();
        /** Its methods that run around a {@code <test>} or a group. */
        final Set<String> forSection = new HashSet<>();
    }

    /** A {@code <test>} element, or all classes if the build has no suite files. */
    private static final class Section {
        final Set<String> classes = new LinkedHashSet<>();
        final Map<String, String> groupDependencies = new HashMap<>();
        Set<String> suite = classes;
    }

    TestNgIndex(Settings settings, ClassLoader loader) {
        if (TestNgSuites.hasFiles(settings)) {
            readFiles(settings, loader);
        } else {
            sections.add(new Section());
            sections.get(0).classes.addAll(settings.chosenClasses());
        }
        for (Section section : sections) {
            section.classes.forEach(name -> members.computeIfAbsent(name, key -> read(name, loader)));
        }
    }

    private void readFiles(Settings settings, ClassLoader loader) {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(loader);
        try {
            for (XmlSuite suite : new TestNgSuites(settings).all()) {
                Set<String> inSuite = new LinkedHashSet<>();
                for (XmlTest test : suite.getTests()) {
                    Section section = new Section();
                    TestNgSuites.classes(test).stream().map(XmlClass::getName).forEach(section.classes::add);
                    section.groupDependencies.putAll(test.getXmlDependencyGroups());
                    section.suite = inSuite;
                    inSuite.addAll(section.classes);
                    sections.add(section);
                }
            }
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    private static Member read(String name, ClassLoader loader) {
        Member member = new Member();
        try {
            Class<?> type = Class.forName(name, false, loader);
            if (Classes.standsAlone(type)) {
                member.isEntry = hasFactory(type) || isMadeByTestNg(type)
                        && (hasTests(type) || Stream.of(type.getClasses()).anyMatch(TestNgIndex::hasTests));
                read(type, member);
                Stream.of(type.getClasses()).filter(TestNgIndex::hasTests).forEach(nested -> read(nested, member));
            }
        } catch (ClassNotFoundException | LinkageError broken) {
            // Running it reports the cause.
            return new Member();
        }
        return member;
    }

    private static void read(Class<?> type, Member member) {
        List<AnnotatedElement> elements = new ArrayList<>(Classes.methods(type));
        Classes.lineage(type).forEach(elements::add);
        Classes.lineage(type).map(Class::getName).forEach(member.lineage::add);
        for (AnnotatedElement element : elements) {
            for (Annotation mark : element.getAnnotations()) {
                String kind = mark.annotationType().getName();
                if (mark instanceof Listeners) {
                    Stream.of(((Listeners) mark).value()).map(Class::getName).forEach(member.forSuite::add);
                } else if (kind.startsWith(ANNOTATIONS)) {
                    member.groups.addAll(strings(mark, "groups"));
                    member.neededGroups.addAll(strings(mark, "dependsOnGroups"));
                    strings(mark, "dependsOnMethods").stream().filter(it -> it.contains(".")).forEach(member.neededMethods::add);
                    if (kind.matches(".*\\.(Before|After)(Suite|Test|Groups)")) {
                        (kind.endsWith("Suite") ? member.forSuite : member.forSection).add(element.toString());
                    }
                }
            }
        }
    }

    private static List<String> strings(Annotation mark, String element) {
        try {
            return Arrays.asList((String[]) mark.annotationType().getMethod(element).invoke(mark));
        } catch (ReflectiveOperationException hasNone) {
            return Collections.emptyList();
        }
    }

    static boolean hasTests(Class<?> type) {
        return Classes.lineage(type).anyMatch(owner -> owner.isAnnotationPresent(Test.class))
                || Classes.methods(type).stream().anyMatch(method -> method.isAnnotationPresent(Test.class));
    }

    static boolean hasFactory(Class<?> type) {
        return Stream.concat(Stream.<AnnotatedElement>of(type.getDeclaredConstructors()), Classes.methods(type).stream())
                .anyMatch(element -> element.isAnnotationPresent(Factory.class));
    }

    /** Any other class runs only as the product of a factory. */
    private static boolean isMadeByTestNg(Class<?> type) {
        return Stream.of(type.getDeclaredConstructors())
                .anyMatch(constructor -> constructor.getParameterCount() == 0 || constructor.getAnnotations().length > 0);
    }

    /** TestNG reads the names of groups and methods as regular expressions. */
    static boolean matches(String pattern, String name) {
        try {
            return name.equals(pattern) || name.matches(pattern.replace("$", "\\$"));
        } catch (PatternSyntaxException onlyAName) {
            return false;
        }
    }

    /** Whether a test depends on a method of a class, by one of the qualified patterns that TestNG gives for it. */
    static boolean names(String pattern, Class<?> type, Method method) {
        return Stream.concat(Classes.lineage(type), Stream.of(method.getDeclaringClass()))
                .anyMatch(owner -> matches(pattern, owner.getName() + "." + method.getName()));
    }

    boolean isEntry(String name) {
        return members.containsKey(name) && members.get(name).isEntry;
    }

    List<String> members() {
        return new ArrayList<>(members.keySet());
    }

    Set<String> companions(String entry) {
        return companions.computeIfAbsent(entry, key -> {
            Set<String> found = new HashSet<>();
            sections.stream().filter(section -> section.classes.contains(entry))
                    .forEach(section -> found.addAll(needed(entry, section)));
            found.remove(entry);
            return found;
        });
    }

    private List<String> needed(String entry, Section section) {
        Member own = members.get(entry);
        List<String> needed = new ArrayList<>(Collections.singleton(entry));
        // Many classes may inherit one method, and one of them is enough to run it.
        Set<String> present = new HashSet<>(own.forSuite);
        present.addAll(own.forSection);
        for (String name : section.classes) {
            if (present.addAll(members.get(name).forSuite) | present.addAll(members.get(name).forSection)) {
                needed.add(name);
            }
        }
        section.suite.stream().filter(name -> present.addAll(members.get(name).forSuite)).forEach(needed::add);
        for (int i = 0; i < needed.size(); i++) {
            Member dependant = members.get(needed.get(i));
            Set<String> groups = neededGroups(dependant, section);
            if (!groups.isEmpty() || !dependant.neededMethods.isEmpty()) {
                needed.addAll(section.classes.stream().filter(name -> !needed.contains(name))
                        .filter(name -> serves(members.get(name), groups, dependant.neededMethods)).collect(Collectors.toList()));
            }
        }
        return needed;
    }

    private static Set<String> neededGroups(Member dependant, Section section) {
        Set<String> groups = new HashSet<>(dependant.neededGroups);
        dependant.groups.stream().filter(section.groupDependencies::containsKey)
                .forEach(group -> Collections.addAll(groups, section.groupDependencies.get(group).trim().split("\\s+")));
        return groups;
    }

    private static boolean serves(Member other, Collection<String> groups, Collection<String> methods) {
        return groups.stream().anyMatch(pattern -> other.groups.stream().anyMatch(group -> matches(pattern, group)))
                || methods.stream().anyMatch(pattern -> other.lineage.stream().anyMatch(owner -> pattern.startsWith(owner + ".")));
    }
}
