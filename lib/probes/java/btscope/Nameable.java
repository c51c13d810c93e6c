package btscope;

import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.type.WildcardType;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** Decides whether a type can be written as the type of a field of one class. */
final class Nameable {
    private final Elements elements;
    private final Types types;
    private final TypeElement owner;

    Nameable(Elements elements, Types types, TypeElement owner) {
        this.elements = elements;
        this.types = types;
        this.owner = owner;
    }

    boolean test(TypeMirror type) {
        switch (type.getKind()) {
            case ARRAY:
                return test(((ArrayType) type).getComponentType());
            case WILDCARD:
                WildcardType wildcard = (WildcardType) type;
                TypeMirror bound = wildcard.getExtendsBound() != null ? wildcard.getExtendsBound() : wildcard.getSuperBound();
                return bound == null || test(bound);
            case TYPEVAR:
                Element variable = ((TypeVariable) type).asElement();
                return variable.getEnclosingElement() instanceof TypeElement
                        && ((TypeElement) variable.getEnclosingElement()).getTypeParameters().contains(variable);
            case DECLARED:
                DeclaredType declared = (DeclaredType) type;
                return isVisible((TypeElement) declared.asElement())
                        && declared.getTypeArguments().stream().allMatch(this::test)
                        && (declared.getEnclosingType().getKind() == TypeKind.NONE
                                || ((DeclaredType) declared.getEnclosingType()).getTypeArguments().stream().allMatch(this::test));
            default:
                return type.getKind().isPrimitive();
        }
    }

    private boolean isVisible(TypeElement type) {
        if (type.getNestingKind() == NestingKind.LOCAL || type.getNestingKind() == NestingKind.ANONYMOUS) {
            return false;
        }
        Element outer = type.getEnclosingElement();
        boolean inherited = outer instanceof TypeElement && isInsideSubclassOf(outer);
        if (outer instanceof TypeElement && !inherited && !isVisible((TypeElement) outer)) {
            return false;
        }
        if (type.getModifiers().contains(Modifier.PRIVATE)) {
            return outermost(type).equals(outermost(owner));
        }
        return type.getModifiers().contains(Modifier.PUBLIC)
                || elements.getPackageOf(type).equals(elements.getPackageOf(owner))
                || (inherited && type.getModifiers().contains(Modifier.PROTECTED));
    }

    private boolean isInsideSubclassOf(Element parent) {
        for (Element type = owner; type instanceof TypeElement; type = type.getEnclosingElement()) {
            if (types.isSubtype(types.erasure(type.asType()), types.erasure(parent.asType()))) {
                return true;
            }
        }
        return false;
    }

    private static Element outermost(Element type) {
        return type.getEnclosingElement() instanceof TypeElement ? outermost(type.getEnclosingElement()) : type;
    }
}
