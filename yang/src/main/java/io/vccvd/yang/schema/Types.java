package io.vccvd.yang.schema;

import com.google.common.collect.RangeSet;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.IdentitySchemaNode;
import org.opendaylight.yangtools.yang.model.api.TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.BitsTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.BooleanTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.EmptyTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.EnumTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.IdentityrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.InstanceIdentifierTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Int64TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.PatternConstraint;
import org.opendaylight.yangtools.yang.model.api.type.RangeConstraint;
import org.opendaylight.yangtools.yang.model.api.type.RangeRestrictedTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.StringTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Uint64TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.UnionTypeDefinition;

/** Turns YANG Tools' type definitions into {@link ValueType}s. */
final class Types {
    /** What to ask for when a value matches no member of these unions. */
    private static final Map<String, String> EXPECTATIONS = Map.of(
            "unicast-address", "expected a unicast IPv4 or IPv6 address",
            "ip-address-no-zone", "expected an IPv4 or IPv6 address",
            "ip-prefix", "expected a prefix such as 192.0.2.0/24");

    private static final Map<String, TextForm> FORMS = Map.of(
            "ipv6-address-no-zone",
            TextForm.ADDRESS,
            "ipv4-prefix",
            TextForm.PREFIX,
            "ipv6-prefix",
            TextForm.PREFIX,
            "mac-address",
            TextForm.LOWER_CASE);

    private final EffectiveModelContext model;
    private final Schema schema;
    private final Map<String, Pattern> patterns = new HashMap<>();

    Types(EffectiveModelContext model, Schema schema) {
        this.model = model;
        this.schema = schema;
    }

    ValueType convert(TypeDefinition<?> type) {
        return switch (type) {
            case BooleanTypeDefinition _ -> new ValueType.Bool();
            case EmptyTypeDefinition _ -> new ValueType.Empty();
            case InstanceIdentifierTypeDefinition _ -> new ValueType.NodePath(schema);
            case StringTypeDefinition text ->
                lineage(text).contains("node-instance-identifier") ? new ValueType.NodePath(schema) : text(text);
            case EnumTypeDefinition enumeration -> {
                Map<String, Integer> values = new LinkedHashMap<>();
                enumeration.getValues().forEach(pair -> values.put(pair.getName(), pair.getValue()));
                yield new ValueType.Enumeration(Collections.unmodifiableMap(values));
            }
            case BitsTypeDefinition bits ->
                new ValueType.Bits(bits.getBits().stream()
                        .map(BitsTypeDefinition.Bit::getName)
                        .toList());
            case IdentityrefTypeDefinition identity ->
                new ValueType.Identity(
                        identity.getIdentities().stream().flatMap(this::derived).collect(Collectors.toSet()));
            case UnionTypeDefinition union ->
                new ValueType.Union(
                        union.getTypes().stream().map(this::convert).toList(),
                        lineage(union).stream()
                                .map(EXPECTATIONS::get)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse(""));
            case RangeRestrictedTypeDefinition<?, ?> number
            when !lineage(number).contains("decimal64") -> {
                RangeConstraint<?> range = number.getRangeConstraint().orElseThrow();
                boolean wide = number instanceof Uint64TypeDefinition || number instanceof Int64TypeDefinition;
                yield new ValueType.Integral(bounds(range.getAllowedRanges(), range.getErrorMessage()), wide);
            }
            default -> throw new IllegalStateException("the type " + type.getQName() + " is not supported");
        };
    }

    private ValueType text(StringTypeDefinition type) {
        // A typedef that only renames another repeats its patterns.
        Set<ValueType.Rule> rules = new LinkedHashSet<>();
        for (StringTypeDefinition level = type; level != null; level = level.getBaseType()) {
            for (PatternConstraint constraint : level.getPatternConstraints()) {
                rules.add(new ValueType.Rule(
                        patterns.computeIfAbsent(constraint.getJavaPatternString(), Pattern::compile),
                        constraint.getModifier().isPresent(),
                        oneLine(constraint
                                .getErrorMessage()
                                .orElse("expected text that matches " + constraint.getRegularExpressionString()))));
            }
        }
        List<String> lineage = lineage(type);
        TextForm form = lineage.stream()
                .map(FORMS::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(TextForm.AS_GIVEN);
        return new ValueType.Text(
                type.getLengthConstraint()
                        .map(length -> bounds(length.getAllowedRanges(), Optional.empty()))
                        .orElse(null),
                List.copyOf(rules),
                form);
    }

    private static ValueType.Bounds bounds(RangeSet<?> ranges, Optional<String> message) {
        return new ValueType.Bounds(
                ranges.asRanges().stream()
                        .flatMap(range -> Stream.<Object>of(range.lowerEndpoint(), range.upperEndpoint()))
                        .map(limit -> new BigInteger(limit.toString()))
                        .toList(),
                message.map(Types::oneLine).orElse(null));
    }

    void addIdentity(IdentitySchemaNode identity) {
        schema.identities.put(nameOf(identity), derived(identity).collect(Collectors.toUnmodifiableSet()));
    }

    private Stream<String> derived(IdentitySchemaNode base) {
        return model.getDerivedIdentities(base).stream()
                .flatMap(identity -> Stream.concat(Stream.of(nameOf(identity)), derived(identity)));
    }

    private String nameOf(IdentitySchemaNode identity) {
        return schema.moduleOf(identity.getQName().getNamespace().toString())
                        .orElseThrow()
                        .name()
                + ":" + identity.getQName().getLocalName();
    }

    /** The names of a type and of those that it is derived from. */
    private static List<String> lineage(TypeDefinition<?> type) {
        List<String> names = new ArrayList<>();
        for (TypeDefinition<?> level = type; level != null; level = level.getBaseType()) {
            names.add(level.getQName().getLocalName());
        }
        return names;
    }

    static String oneLine(String message) {
        return message.replaceAll("\\s+", " ");
    }
}
