package io.vccvd.agent.managed.state;

import static java.util.stream.Collectors.joining;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.yang.schema.TextForm;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Java's constants as YANG spells them. */
public final class CanonicalForm {
    private static final ClassValue<List<String>> NAMES = new ClassValue<>() {
        @Override
        protected List<String> computeValue(Class<?> type) {
            return Stream.of(type.getEnumConstants())
                    .map(value ->
                            ((Enum<?>) value).name().toLowerCase(Locale.ROOT).replace('_', '-'))
                    .toList();
        }
    };

    private CanonicalForm() {}

    public static String of(Enum<?> value) {
        return value == BfdState.ADMIN_DOWN
                ? "adminDown"
                : NAMES.get(value.getDeclaringClass()).get(value.ordinal());
    }

    /** A value of a bits type. */
    public static String of(List<? extends Enum<?>> values) {
        return values.stream().map(CanonicalForm::of).collect(joining(" "));
    }

    public static <E extends Enum<E>> E parse(Class<E> type, String name) {
        return type.getEnumConstants()[NAMES.get(type).indexOf(name)];
    }

    public static <E extends Enum<E>> Set<E> parseBits(Class<E> type, String names) {
        Set<E> values = EnumSet.noneOf(type);
        Stream.of(names.split(" ", -1)).filter(name -> !name.isEmpty()).forEach(name -> values.add(parse(type, name)));
        return values;
    }

    /** An address in its canonical form (RFC 5952). */
    public static String of(InetAddress address) {
        return TextForm.of(address);
    }

    public static String of(InetSocketAddress address) {
        return (address.getAddress() instanceof Inet6Address ? "[%s]:%d" : "%s:%d")
                .formatted(of(address.getAddress()), address.getPort());
    }
}
