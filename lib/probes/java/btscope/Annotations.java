package btscope;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.type.TypeMirror;

/** Reads annotations by name, since the frameworks' classes are not loaded here. */
final class Annotations {
    private Annotations() {
    }

    static String name(AnnotationMirror annotation) {
        return annotation.getAnnotationType().asElement().toString();
    }

    static AnnotationMirror direct(Element element, String name) {
        return element.getAnnotationMirrors().stream().filter(a -> name(a).equals(name)).findFirst().orElse(null);
    }

    /** The annotations on an element, those they are composed of, and those they repeat. */
    static List<AnnotationMirror> composed(Element element) {
        List<AnnotationMirror> found = new ArrayList<>(element.getAnnotationMirrors());
        Set<String> opened = new HashSet<>();
        for (int i = 0; i < found.size(); i++) {
            AnnotationMirror annotation = found.get(i);
            found.addAll(values(annotation, AnnotationMirror.class));
            if (!name(annotation).startsWith("java.") && opened.add(name(annotation))) {
                found.addAll(annotation.getAnnotationType().asElement().getAnnotationMirrors());
            }
        }
        return found;
    }

    static List<TypeMirror> classes(AnnotationMirror annotation) {
        return values(annotation, TypeMirror.class);
    }

    /** Whether the annotation gives one of its elements a value. */
    static boolean sets(AnnotationMirror annotation, String key) {
        return !values(annotation, key, Object.class).isEmpty();
    }

    private static <T> List<T> values(AnnotationMirror annotation, Class<T> kind) {
        return values(annotation, null, kind);
    }

    /** The values of one element, or of all if {@code key} is null. */
    static <T> List<T> values(AnnotationMirror annotation, String key, Class<T> kind) {
        List<Object> values = new ArrayList<>();
        annotation.getElementValues().forEach((element, value) -> {
            if (key == null || element.getSimpleName().contentEquals(key)) {
                values.add(value);
            }
        });
        List<T> found = new ArrayList<>();
        for (int i = 0; i < values.size(); i++) {
            Object value = ((AnnotationValue) values.get(i)).getValue();
            if (value instanceof List) {
                values.addAll((List<?>) value);
            } else if (kind.isInstance(value)) {
                found.add(kind.cast(value));
            }
        }
        return found;
    }
}
