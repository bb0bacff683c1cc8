package io.vccvd.tests.released;

import static java.util.stream.Collectors.joining;

import io.vccvd.tests.lab.Lab;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What a program can compile and link against (The Java Language Specification, chapter 13). */
final class JavaTypes {
    private final Inventory inventory = new Inventory();

    private JavaTypes() {}

    static Inventory of(ClassLoader loader, List<String> classNames) {
        JavaTypes types = new JavaTypes();
        classNames.stream()
                .<Class<?>>map(name -> Lab.io(() -> Class.forName(name, false, loader)))
                .filter(JavaTypes::isVisible)
                .forEach(types::describe);
        return types.inventory;
    }

    private void describe(Class<?> type) {
        String subject = name(type);
        String kind = type.isInterface() ? "interface" : type.isEnum() ? "enum" : type.isRecord() ? "record" : "class";
        inventory.promise(subject, kind + typeParameters(type));
        if (Modifier.isProtected(type.getModifiers())) {
            inventory.demand(subject, "a subclass");
        }
        supertypes(type)
                .filter(parent -> isVisible(raw(parent)) && isOwnChoice(type, raw(parent)))
                .map(JavaTypes::name)
                .sorted()
                .forEach(parent -> inventory.promise(subject, "is a " + parent));
        if (isExtensible(type)) {
            inventory.promise(subject, "can be extended");
        }
        if (type.isRecord()) {
            List<RecordComponent> components = List.of(type.getRecordComponents());
            components.forEach(
                    part -> inventory.promise(subject, "component " + components.indexOf(part) + " " + part.getName()));
        }
        members(type).forEach(member -> describe(type, member));
    }

    private void describe(Class<?> type, Member member) {
        String subject = name(type) + "#" + signature(member);
        int modifiers = member.getModifiers();
        String binding = Modifier.isStatic(modifiers) ? "static " : "";
        switch (member) {
            case Field field -> {
                inventory.promise(subject, binding + "field of " + name(field.getGenericType()));
                if (field.isEnumConstant()) {
                    Enum<?> constant = (Enum<?>) Lab.io(() -> field.get(null));
                    inventory.promise(subject, "ordinal " + constant.ordinal());
                } else if (!Modifier.isFinal(modifiers)) {
                    inventory.promise(subject, "can be assigned");
                }
            }
            case Method method -> {
                inventory.promise(
                        subject, binding + "method of " + name(method.getGenericReturnType()) + details(method));
                if (isExtensible(type) && !Modifier.isFinal(modifiers) && !Modifier.isStatic(modifiers)) {
                    inventory.promise(subject, "can be overridden");
                }
                if (isExtensible(type) && Modifier.isAbstract(modifiers)) {
                    inventory.demand(name(type), "an implementation of " + signature(method));
                }
            }
            default -> {
                inventory.promise(subject, "constructor" + details((Executable) member));
                if (!Modifier.isAbstract(type.getModifiers())) {
                    inventory.promise(subject, "makes an instance");
                }
            }
        }
        if (Modifier.isProtected(modifiers)) {
            inventory.demand(subject, "a subclass");
        }
    }

    /** Inherited members count as the type's own, so that one may move to a supertype. */
    private static Stream<Member> members(Class<?> type) {
        Stream<Member> forSubclasses = Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(owner -> Stream.<Member>concat(
                        Stream.of(owner.getDeclaredFields()), Stream.of(owner.getDeclaredMethods())))
                .filter(member -> isExtensible(type) && Modifier.isProtected(member.getModifiers()));
        return Stream.of(
                        Stream.<Member>of(type.getDeclaredConstructors()),
                        Stream.<Member>of(type.getFields()),
                        Stream.<Member>of(type.getMethods()),
                        forSubclasses)
                .flatMap(members -> members)
                .filter(member -> isVisible(member.getModifiers()) && !isInternal((AnnotatedElement) member))
                .filter(member -> Modifier.isAbstract(member.getModifiers())
                        || Objects.equals(member.getDeclaringClass().getClassLoader(), type.getClassLoader()))
                .filter(member -> !signature(member).matches("toString\\(\\)|hashCode\\(\\)|equals\\(Object\\)"))
                .sorted((one, other) -> one.toString().compareTo(other.toString()));
    }

    /** What every class, enum or record has depends on the JDK. */
    private static boolean isOwnChoice(Class<?> type, Class<?> parent) {
        return !parent.isAssignableFrom(type.isEnum() ? Enum.class : type.isRecord() ? Record.class : Object.class);
    }

    private static boolean isExtensible(Class<?> type) {
        return !type.isSealed()
                && !Modifier.isFinal(type.getModifiers())
                && (type.isInterface()
                        || Stream.of(type.getDeclaredConstructors()).anyMatch(one -> isVisible(one.getModifiers())));
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && !isInternal(type)
                && !isInternal(type.getPackage())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    /** The annotation is known by its name, since the library has a class loader of its own. */
    private static boolean isInternal(AnnotatedElement element) {
        return Stream.of(element.getDeclaredAnnotations())
                .anyMatch(mark -> mark.annotationType().getName().equals("io.vccvd.dataplane.Internal"));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static Stream<Type> supertypes(Class<?> type) {
        return Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(raw(parent))));
    }

    private static Class<?> raw(Type type) {
        return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
    }

    private static String signature(Member member) {
        return member instanceof Executable code
                ? (code instanceof Method ? code.getName() : "new")
                        + Stream.of(code.getGenericParameterTypes())
                                .map(JavaTypes::name)
                                .collect(joining(", ", "(", ")"))
                : member.getName();
    }

    /** A checked exception that goes breaks a caller's catch clause, just as a new one breaks the call. */
    private static String details(Executable code) {
        return typeParameters(code)
                + (code.isVarArgs() ? " with varargs" : "")
                + Stream.of(code.getExceptionTypes())
                        .filter(thrown -> !RuntimeException.class.isAssignableFrom(thrown)
                                && !Error.class.isAssignableFrom(thrown))
                        .map(thrown -> " throws " + name(thrown))
                        .sorted()
                        .collect(joining());
    }

    private static String typeParameters(GenericDeclaration declaration) {
        return Stream.of(declaration.getTypeParameters())
                .map(variable -> Stream.of(variable.getBounds())
                        .map(JavaTypes::name)
                        .collect(joining(" & ", " <" + variable + " extends ", ">")))
                .collect(joining());
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\b(io\\.vccvd\\.dataplane|java\\.lang)\\.", "");
    }
}
