package btjvm;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Surefire's {@code groups} and {@code excludedGroups} as they apply to JUnit 4's categories. */
final class Categories {
    private final Settings settings;
    private final Batch batch;

    Categories(Settings settings, Batch batch) {
        this.settings = settings;
        this.batch = batch;
    }

    boolean admit(Run run) {
        if (settings.groups.isEmpty() && settings.excludedGroups.isEmpty()) {
            return true;
        }
        List<Class<?>> categories = new ArrayList<>();
        categories.addAll(of(batch.load(batch.entry)));
        categories.addAll(of(batch.load(run.className)));
        batch.methods(run.className, run.name).stream().limit(1).forEach(method -> categories.addAll(of(method)));
        return (settings.groups.isEmpty() || anyHolds(settings.groups, categories))
                && !anyHolds(settings.excludedGroups, categories);
    }

    private boolean anyHolds(List<String> expressions, List<Class<?>> categories) {
        return expressions.stream()
                .flatMap(expression -> Stream.of(expression.split(",|\\|\\||\\sOR\\s")))
                .map(choice -> Stream.of(choice.split("&&|\\sAND\\s")))
                .anyMatch(terms -> terms.allMatch(term -> holds(term.trim(), categories)));
    }

    private boolean holds(String term, List<Class<?>> categories) {
        String name = term.replaceFirst("^(!|NOT\\s)\\s*", "");
        Class<?> named = batch.load(name.replaceFirst("\\.class$", ""));
        boolean present = categories.stream()
                .anyMatch(given -> named != null ? named.isAssignableFrom(given) : given.getName().endsWith(name));
        return present == name.equals(term);
    }

    private static List<Class<?>> of(AnnotatedElement element) {
        Annotation category = element == null
                ? null : Classes.annotation(element, "org.junit.experimental.categories.Category");
        try {
            return category == null ? Collections.emptyList()
                    : Arrays.asList((Class<?>[]) category.annotationType().getMethod("value").invoke(category));
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
