package btscope;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** What a method whose source is not in the project may do, judged by its name and its types. */
public final class Library {
    private static final String LOGGERS = ".*\\.(Logger|Log)";
    private static final Pattern UNCHANGEABLE = Pattern.compile(
            "java\\.lang\\.(String|Boolean|Byte|Character|Short|Integer|Long|Float|Double|Class|Void)"
            + "|java\\.math\\..*|java\\.time\\..*|java\\.lang\\.reflect\\..*|java\\.net\\.UR[IL]"
            + "|java\\.util\\.(Locale|UUID|regex\\.Pattern)|java\\.nio\\.charset\\.Charset|" + LOGGERS);
    static final Pattern ASSERTIONS = Pattern.compile(
            "(org\\.)?junit\\..*\\.?(Assert|Assertions|Assume|Assumptions|TestCase)"
            + "|org\\.testng\\.(Assert.*|asserts\\..*|SkipException)"
            + "|org\\.(hamcrest|assertj)\\..*|com\\.google\\.common\\.truth\\..*");
    private static final Pattern MOCKS = Pattern.compile("org\\.(mockito|easymock|powermock|jmock)\\..*|mockit\\..*");
    private static final Pattern READERS = Pattern.compile("(get(?!And)|is|has|contains|to|as|starts|ends|index"
            + "|lastIndex|sub|compare(?!And)|equals|content|codePoint|char|copyOf|unmodifiable|first|last|floor|ceiling"
            + "|descending|head|tail|peek|any|all|none|orElse|can|list|element)(\\p{Upper}.*|string|s)?"
            + "|.*(Value|[iI]terator|[sS]tream)|hashCode|size|length|keySet|keys|values|entrySet|clone|name|ordinal"
            + "|before|after|format|exists|forEach|map|flatMap|filter|collect|count|sorted|findFirst|ifPresent"
            + "|capacity|remaining|available|array|group|groupCount|start|end|item|resolve");
    private static final Pattern CHANGERS = Pattern.compile("(add|put|set|remove|append|insert|push|pop|poll|offer|next"
            + "|read|write|clear|reset|increment|decrement|update|save|delete|register|invalidate|expect|new|perform"
            + "|execute|send|post|persist|with|compute|merge|replace|getAnd|compareAnd)(\\p{Upper}.*)?");
    private static final Pattern COPIES = Pattern.compile(
            "to.*|copyOf.*|clone|of|new.*|.*[iI]terator|.*[sS]tream|getBytes|split|getInstance|getTime|singleton.*");
    /** Using one of these changes it, and whatever it wraps. */
    private static final Pattern CONSUMED = Pattern.compile(".*(InputStream|OutputStream|PrintStream|Reader|Writer"
            + "|Appendable|Channel|Position|Scanner|Thread|Executor.*|Runnable|Callable|Future)"
            + "|java\\.nio\\.\\w*Buffer");
    private static final Pattern FUNCTIONS = Pattern.compile("java\\.util\\.function\\..*");
    private static final Pattern FILLS_ARGUMENTS = Pattern.compile(
            "fill|sort|shuffle|reverse|rotate|swap|copy|setAll|nextBytes|getChars|read.*|drainTo|invoke");
    private static final Pattern CHANGES_SETTINGS = Pattern.compile("(set|clear|reset|(un)?register|(un)?install"
            + "|(add|remove)Provider)(\\p{Upper}.*)?");
    private static final Pattern USES_FILES = Pattern.compile("java\\.(io\\.\\w*File\\w*|nio\\.file\\.Files)");

    private final String owner;
    private final String name;
    private final boolean isFlat;
    private final boolean isStatic;
    private final boolean isConstructor;
    private final boolean isAccessor;
    private final boolean returnsElement;
    private final boolean returnsNothing;
    private final List<String> parameters = new ArrayList<>();
    private Summary summary;

    /** {@code isFlat} says that the call copies only values that cannot change, such as the bytes of an array. */
    Library(ExecutableElement method, boolean isFlat) {
        this.isFlat = isFlat;
        owner = method.getEnclosingElement().toString();
        name = method.getSimpleName().toString();
        isStatic = method.getModifiers().contains(Modifier.STATIC);
        isConstructor = method.getKind() == ElementKind.CONSTRUCTOR;
        isAccessor = method.getEnclosingElement().getKind() == ElementKind.RECORD && method.getParameters().isEmpty();
        TypeMirror result = method.getReturnType();
        returnsElement = result.getKind() == TypeKind.TYPEVAR || nameOf(result).equals("java.lang.Object");
        returnsNothing = result.getKind() == TypeKind.VOID;
        method.getParameters().forEach(parameter -> parameters.add(nameOf(parameter.asType())));
    }

    /** Whether a method with this name is likely to change its receiver. */
    public static boolean isNamedAsChanger(CharSequence name) {
        return CHANGERS.matcher(name).matches();
    }

    boolean isNamedAsReader() {
        return READERS.matcher(name).matches();
    }

    /** Whether no statement can change a value of this type. */
    static boolean isUnchangeable(TypeMirror type) {
        if (type instanceof DeclaredType declared) {
            Element element = declared.asElement();
            return UNCHANGEABLE.matcher(element.toString()).matches() || element.getKind() == ElementKind.ENUM
                    && element.getEnclosedElements().stream().noneMatch(Library::isChangeableField);
        }
        return type == null || type.getKind().isPrimitive() || type.getKind() == TypeKind.VOID;
    }

    /** Whether it is an array or a collection of values that cannot change. */
    static boolean isFlat(TypeMirror type) {
        return type instanceof ArrayType array ? isUnchangeable(array.getComponentType())
                : type instanceof DeclaredType declared && nameOf(type).startsWith("java.util.")
                        && !declared.getTypeArguments().isEmpty()
                        && declared.getTypeArguments().stream().allMatch(Library::isUnchangeable);
    }

    private static boolean isChangeableField(Element member) {
        return member.getKind() == ElementKind.FIELD && !member.getModifiers().contains(Modifier.STATIC)
                && (!member.getModifiers().contains(Modifier.FINAL) || !(member.asType().getKind().isPrimitive()
                        || UNCHANGEABLE.matcher(nameOf(member.asType())).matches()));
    }

    private static String nameOf(TypeMirror type) {
        return type instanceof DeclaredType declared ? declared.asElement().toString() : "";
    }

    /** A call to such a method is judged here even if the project overrides it, as it does {@code toString}. */
    boolean isOfJdk() {
        return owner.startsWith("java.") || owner.startsWith("javax.") || owner.startsWith("org.w3c.");
    }

    Summary summary() {
        if (summary == null) {
            summary = new Summary();
            describe();
        }
        return summary;
    }

    private void describe() {
        Set<Place> arguments = new HashSet<>();
        parameters.forEach(type -> arguments.add(Place.parameter(arguments.size() + 1)));
        summary.reads.add(Place.THIS);
        summary.reads.addAll(arguments);
        describeResult(arguments);
        if (ASSERTIONS.matcher(owner).matches()) {
            boolean assumes = name.startsWith("assum") || name.equals("abort") || owner.endsWith("SkipException");
            summary.traits.add(assumes ? Frame.Trait.GUARDS : Frame.Trait.CHECKS);
            if (!isStatic && name.equals("assertAll")) {
                summary.traits.add(Frame.Trait.CONCLUDES);
            }
        } else if (MOCKS.matcher(owner).matches()) {
            boolean verifies = name.startsWith("verify") || name.startsWith("should") || name.equals("assertIsSatisfied");
            boolean matches = owner.contains("Matchers") || name.matches("times|never|atLeast.*|atMost.*|only|mock|spy");
            if (verifies || !matches) {
                summary.traits.add(verifies ? Frame.Trait.VERIFIES : Frame.Trait.STUBS);
            }
        } else if (owner.matches(LOGGERS) && returnsNothing) {
            summary.traits.add(Frame.Trait.LOGS);
        } else if (!UNCHANGEABLE.matcher(owner).matches() || name.matches("invoke|set.*|getChars")) {
            describeChanges(arguments);
        }
    }

    private void describeResult(Set<Place> arguments) {
        Set<Place> elements = withElements(arguments);
        if (isConstructor) {
            summary.link(Place.THIS, Place.ELEMENTS, isFlat || owner.startsWith("java.lang.String") ? Set.of() : elements);
            return;
        }
        elements.add(Place.THIS.step(Place.ELEMENTS));
        if (returnsElement && !name.equals("clone")) {
            // The argument of get or remove is a key, and not what comes back.
            summary.returned.addAll(isStatic || !name.matches("get|remove|put") ? elements : Set.of(Place.THIS.step(Place.ELEMENTS)));
            summary.returned.addAll(owner.endsWith(".Entry") ? Set.of(Place.THIS) : Set.of());
            if (isStatic || !owner.startsWith("java.util.")) {
                summary.returned.add(Place.RESULT);
            }
            if (!owner.startsWith("java.util.")) {
                arguments.forEach(argument -> summary.returned.add(argument.below()));
                summary.returned.add(Place.THIS.below());
            }
        } else {
            summary.returned.add(Place.RESULT);
            summary.link(Place.RESULT, Place.ELEMENTS, isFlat ? Set.of() : elements);
            if (name.matches(".*([iI]terator|[sS]tream|Reader|Writer)")) {
                summary.link(Place.RESULT, Place.OUTER, Set.of(Place.THIS));
            } else if (!COPIES.matcher(name).matches()) {
                summary.returned.addAll(isStatic ? arguments : Set.of(Place.THIS));
            }
        }
    }

    private static Set<Place> withElements(Set<Place> values) {
        Set<Place> all = new HashSet<>(values);
        values.forEach(value -> all.add(value.step(Place.ELEMENTS)));
        return all;
    }

    private void describeChanges(Set<Place> arguments) {
        boolean isConsumed = CONSUMED.matcher(owner).matches();
        boolean parses = owner.startsWith("java.text.") && name.startsWith("parse");
        boolean isReader = isAccessor || parses || !isNamedAsChanger(name) && (isConsumed
                ? name.matches("to.*|is.*|size|get\\w+") : READERS.matcher(name).matches() || !isOfJdk() && !returnsNothing);
        if (FUNCTIONS.matcher(owner).matches()) {
            summary.traits.add(Frame.Trait.CALLS_BACK);
            return;
        } else if (!isReader && !isStatic && !isConstructor) {
            change(Place.THIS, isConsumed || !isOfJdk());
            if (owner.endsWith("Iterator") && !name.matches("next.*|previous.*")) {
                change(Place.THIS.step(Place.OUTER), false);
            }
            boolean copiesText = name.matches("append|insert|replace|print.*|write|read.*");
            summary.link(Place.THIS, Place.ELEMENTS, copiesText ? Set.of() : name.endsWith("All") ? withElements(arguments) : arguments);
        }
        for (int i = 0; i < parameters.size() && !isConstructor; i++) {
            boolean isFilled = FILLS_ARGUMENTS.matcher(name).matches() && !parameters.get(i).endsWith("Comparator")
                    || name.equals("arraycopy") && i == 2
                    || i == 0 && (isStatic && name.equals("addAll") || owner.contains(".reflect.") && name.startsWith("set"))
                    || parameters.get(i).matches("java.lang.StringBu\\w+") && name.equals("format");
            boolean isUnknown = !isOfJdk() && !isReader && returnsNothing;
            if (isFilled || isUnknown || CONSUMED.matcher(parameters.get(i)).matches()) {
                change(Place.parameter(i + 1), !isFilled || name.equals("invoke"));
            }
        }
        if (name.matches("sleep\\w*|await\\w*|parkNanos")) {
            summary.traits.add(Frame.Trait.WAITS);
        }
        if (!isOfJdk() || owner.startsWith("java.lang.Thread") || owner.startsWith("java.util.concurrent.")) {
            summary.traits.add(Frame.Trait.UNSURE);
        }
        if (name.equals("arraycopy") && !isFlat) {
            summary.link(Place.parameter(3), Place.ELEMENTS, Set.of(Place.parameter(1).step(Place.ELEMENTS)));
        }
        if (isStatic && CHANGES_SETTINGS.matcher(name).matches() && !owner.matches(".*\\.(reflect\\..*|Arrays)")) {
            summary.writes.add(Place.SETTINGS);
        }
        if (USES_FILES.matcher(owner).matches()) {
            summary.reads.add(Place.FILES);
            if (isConstructor ? owner.matches(".*(Output|Writer|Random).*") : !isReader && !name.startsWith("read")) {
                summary.writes.add(Place.FILES);
            }
        }
    }

    private void change(Place place, boolean deeply) {
        summary.writes.add(place);
        if (deeply) {
            summary.writes.add(place.below());
        }
    }
}
