package btscope;

import btscope.Frame.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** Turns calls into terms. Methods go by name, since each compilation has elements of its own. */
final class Calls {
    /** Whoever overrides these must leave them without effects that a caller could see. */
    private static final Set<String> HARMLESS_BY_CONTRACT = Set.of("equals/1", "hashCode/0", "isEmpty/0", "length/0", "size/0");

    /** Every method that the project calls or refers to. */
    final Set<String> called = new HashSet<>();

    private final Map<String, Library> library = new HashMap<>();
    private final Map<TypeElement, Program.Lineage> lineages = new HashMap<>();
    private final Map<String, Place> staticFields = new HashMap<>();
    /** By static field, the top-level class that declares it. */
    private final Map<Place, String> homes = new HashMap<>();
    private Frameworks frameworks;
    private Elements elements;
    private Types types;

    /** A compilation starts. */
    void use(Elements newElements, Types newTypes) {
        frameworks = new Frameworks(newElements, newTypes);
        lineages.clear();
        elements = newElements;
        types = newTypes;
    }

    Frameworks frameworks() {
        return frameworks;
    }

    Place staticField(VariableElement field) {
        String owner = name((TypeElement) field.getEnclosingElement());
        Place place = staticFields.computeIfAbsent(owner + "." + field.getSimpleName(), key -> new Place(Place.Kind.STATIC));
        homes.put(place, topLevel(owner));
        return place;
    }

    static String topLevel(String binaryName) {
        return binaryName.split("\\$", 2)[0];
    }

    /** The key of all the static initialisers of a class. */
    static String initialiser(String binaryName) {
        return binaryName + "#<clinit>";
    }

    /** A use of a class that sets off its initialiser. That matters if it leaves a mark elsewhere, as by registering itself. */
    Term initialising(TypeElement type) {
        String name = name(type);
        String home = topLevel(name);
        String key = initialiser(name);
        return frame -> {
            Program.Call call = frame.program.call(key, null);
            if (call != null) {
                frame.initialised.addAll(call.summary.initialised);
                if (call.summary.writes.stream().anyMatch(place -> place.root != Place.CONSOLE && !home.equals(homes.get(place.root)))) {
                    frame.initialised.add(name);
                }
            }
            return Set.of();
        };
    }

    String key(ExecutableElement method) {
        StringBuilder key = new StringBuilder(name((TypeElement) method.getEnclosingElement()));
        key.append('#').append(method.getSimpleName());
        method.getParameters().forEach(parameter -> key.append(' ').append(types.erasure(parameter.asType())));
        return key.toString();
    }

    String name(TypeElement type) {
        return elements.getBinaryName(type).toString();
    }

    Program.Lineage lineage(TypeElement type) {
        return lineages.computeIfAbsent(type, key -> new Program.Lineage(name(type),
                frameworks.hierarchy(type).stream().map(this::name).collect(Collectors.toSet())));
    }

    List<String> overridden(ExecutableElement method) {
        return frameworks.overridden(method).stream().map(this::key).toList();
    }

    /**
     * A call of the method.
     *
     * @param operands the receiver and the arguments
     * @param declared the receiver's declared type, or null if the call is not virtual
     * @param isFlat see {@link Library#Library}
     * @param leading the receiver's variable, if the call is the first thing that a top-level statement does
     */
    Term call(ExecutableElement method, List<Term> operands, TypeMirror declared, boolean isFlat, Place leading) {
        Program.Lineage receiver = receiver(method, declared);
        String key = key(method);
        String owner = name((TypeElement) method.getEnclosingElement());
        Library guess = library.computeIfAbsent(key + isFlat, unused -> new Library(method, isFlat));
        Place made = new Place(Place.Kind.NEW);
        boolean isAbstract = method.getModifiers().contains(Modifier.ABSTRACT);
        Place field = new Place(Place.Kind.VARIABLE);
        boolean setsOff = !guess.isOfJdk()
                && (method.getModifiers().contains(Modifier.STATIC) || method.getKind() == ElementKind.CONSTRUCTOR);
        Term initialising = setsOff ? initialising((TypeElement) method.getEnclosingElement()) : frame -> Set.of();
        called.add(key);
        return frame -> {
            initialising.in(frame);
            boolean isOverwriting = frame.isTest && leading != null && overwrite(frame, leading, key, receiver, field);
            List<Set<Place>> arguments = new ArrayList<>();
            Set<Place> offered = new HashSet<>();
            for (Term operand : operands) {
                frame.offered = offered;
                arguments.add(operand.in(frame));
                offered.addAll(arguments.get(arguments.size() - 1));
            }
            if (isAbstract && !guess.isOfJdk() && frame.program.lambdaTypes.contains(owner)) {
                frame.traits.add(Frame.Trait.CALLS_BACK);
            }
            Program.Call known = guess.isOfJdk() ? null : frame.program.call(key, receiver);
            Set<Place> result = (known == null ? guess.summary() : known.summary).apply(frame, arguments, made);
            if (isOverwriting) {
                frame.writes.removeAll(arguments.get(0));
            }
            return result;
        };
    }

    private Program.Lineage receiver(ExecutableElement method, TypeMirror declared) {
        Element type = declared == null ? null : types.asElement(types.erasure(declared));
        return declared == null ? null : lineage((TypeElement) (type instanceof TypeElement ? type : method.getEnclosingElement()));
    }

    /** Tells, once the program is complete, whether a call gives a value and changes nothing that existed before it. */
    Predicate<Program> harmless(ExecutableElement method, TypeMirror declared) {
        boolean isVoid = method.getReturnType().getKind() == TypeKind.VOID;
        if (isVoid || HARMLESS_BY_CONTRACT.contains(method.getSimpleName() + "/" + method.getParameters().size())) {
            return program -> !isVoid;
        }
        Program.Lineage receiver = receiver(method, declared);
        String key = key(method);
        String owner = name((TypeElement) method.getEnclosingElement());
        boolean isAbstract = method.getModifiers().contains(Modifier.ABSTRACT);
        Library guess = library.computeIfAbsent(key + false, unused -> new Library(method, false));
        return program -> {
            Program.Call known = program.call(key, receiver);
            if (isAbstract && program.lambdaTypes.contains(owner) && !guess.isOfJdk()
                    || known != null && !known.summary.isHarmless(false)) {
                return false;
            }
            return known != null && !guess.isOfJdk() || guess.summary().isHarmless(guess.isNamedAsReader());
        };
    }

    /** If the method is a plain setter of one known object, the field counts as a variable that is overwritten. */
    private static boolean overwrite(Frame frame, Place variable, String method, Program.Lineage receiver, Place field) {
        Program.Call call = frame.program.call(method, receiver);
        Set<Place> objects = frame.peek(variable);
        Place object = objects.size() == 1 ? objects.iterator().next() : null;
        if (call == null || call.setField() == null || object == null || object.kind != Place.Kind.NEW || !object.isRoot()
                || frame.heap.isCoarse()) {
            return false;
        }
        frame.overwrite(object, call.setField(), field);
        return true;
    }
}
