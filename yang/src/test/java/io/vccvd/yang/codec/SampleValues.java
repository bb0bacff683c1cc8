package io.vccvd.yang.codec;

import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import com.google.common.collect.ImmutableSet;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.common.Empty;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.impl.codec.TypeDefinitionAwareCodec;
import org.opendaylight.yangtools.yang.model.api.ContainerSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.IdentitySchemaNode;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.type.BitsTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.BooleanTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.EmptyTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.EnumTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.IdentityrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.InstanceIdentifierTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.LeafrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.RangeRestrictedTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.StringTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.UnionTypeDefinition;
import org.opendaylight.yangtools.yang.model.util.SchemaInferenceStack;

/** The values worth trying for a leaf, made from YANG Tools' idea of its type and none of ours. */
final class SampleValues {
    private static final List<String> AWKWARD = List.of(
            "",
            " ",
            " two  spaces ",
            "\ttab\t",
            "\nline\n  feed\n",
            "carriage\r\nreturn\r",
            "<a b=\"c\">&amp;]]>",
            "<!-- x --> <?y?>",
            "it's",
            "\"'\\/\\n",
            "{\"a\": [1,]} // b",
            "007",
            "true",
            "null",
            "sys:x",
            "e\u0301\u00e9\u00a0\u201cq\u201d",
            "\u0085\u007f\u2028\u2029",
            "\ufeff\u200b\u202e\ufffd\u3000",
            "\ud83d\ude00\u65e5\udbff\udffd");

    /**
     * YANG Tools takes these typedefs for plain strings. It does not know their canonical forms, so they are given in those,
     * nor that NACM's path has prefixes, so that names no node.
     */
    private static final Map<String, List<String>> CANONICAL = Map.of(
            "ipv6-address", List.of("::1", "2001:db8::1:0:0:1", "fdff:1:2:3:4:5:6:ffff"),
            "ipv4-prefix", List.of("0.0.0.0/0", "192.0.2.128/25", "255.255.255.255/32"),
            "ipv6-prefix", List.of("::/0", "2001:db8::/32", "::1/128"),
            "mac-address", List.of("00:00:00:00:00:00", "02:ab:cd:ef:99:ff"),
            "node-instance-identifier", List.of("/"));

    private static final int LONGEST = 9000;
    private static final int MOST_IDENTITIES = 20;
    private static final int MATCHES_KEPT = 6;

    /** Most of them fail another pattern of the type. */
    private static final int MATCHES_MADE = 100;

    private final Random random;
    private final Map<String, List<String>> matches = new HashMap<>();

    SampleValues(Random random) {
        this.random = random;
    }

    /** The values for the leaf or leaf-list that a stack has entered. */
    List<Object> of(SchemaInferenceStack leaf) {
        List<Object> values =
                new ArrayList<>(of(((TypedDataSchemaNode) leaf.currentStatement()).getType(), leaf).stream()
                        .distinct()
                        .toList());
        Collections.shuffle(values, random);
        return values;
    }

    private List<?> of(TypeDefinition<?> type, SchemaInferenceStack leaf) {
        List<?> values = switch (type) {
            case LeafrefTypeDefinition leafref -> of(leaf.resolveLeafref(leafref), leaf);
            case UnionTypeDefinition union ->
                union.getTypes().stream()
                        .flatMap(member -> of(member, leaf).stream())
                        // YANG Tools would write bits within a union as a Java collection.
                        .map(value -> value instanceof Set<?> ? Facts.text(value) : value)
                        .toList();
            case BooleanTypeDefinition _ -> List.of(true, false);
            case EmptyTypeDefinition _ -> List.of(Empty.value());
            case EnumTypeDefinition names ->
                names.getValues().stream().map(pair -> pair.getName()).toList();
            case BitsTypeDefinition bits ->
                subsets(bits.getBits().stream().map(bit -> bit.getName()).toList());
            case IdentityrefTypeDefinition reference -> identities(reference);
            case InstanceIdentifierTypeDefinition _ -> pathsFor(((DataSchemaNode) leaf.currentStatement()).getQName());
            case StringTypeDefinition text ->
                strings(text).filter(value -> fits(text, value)).toList();
            case RangeRestrictedTypeDefinition<?, ?> number ->
                numbers(number)
                        .map(TypeDefinitionAwareCodec.from(number)::deserialize)
                        .toList();
            default -> List.of();
        };
        if (values.isEmpty()) {
            throw new IllegalStateException(
                    "no sample of " + type.getQName() + " for " + leaf.toSchemaNodeIdentifier());
        }
        return values;
    }

    /** YANG Tools' codec checks the patterns of one typedef, and not those that it inherits. */
    private static boolean fits(StringTypeDefinition type, String value) {
        try {
            TypeDefinitionAwareCodec.from(type).deserialize(value);
            return type.getBaseType() == null || fits(type.getBaseType(), value);
        } catch (IllegalArgumentException _) {
            return false;
        }
    }

    /** None, all, and each by itself. */
    private static List<ImmutableSet<String>> subsets(List<String> bits) {
        return Stream.concat(
                        Stream.of(ImmutableSet.<String>of(), ImmutableSet.copyOf(bits)),
                        bits.stream().map(ImmutableSet::of))
                .toList();
    }

    private List<QName> identities(IdentityrefTypeDefinition reference) {
        List<QName> all = new ArrayList<>(reference.getIdentities().stream()
                .flatMap(SampleValues::derived)
                .sorted()
                .toList());
        Collections.shuffle(all, random);
        return all.stream().limit(MOST_IDENTITIES).toList();
    }

    private static Stream<QName> derived(IdentitySchemaNode base) {
        return YangTools.MODEL.getDerivedIdentities(base).stream()
                .flatMap(identity -> Stream.concat(Stream.of(identity.getQName()), derived(identity)));
    }

    /** The ends of each range, and a number between them. */
    private Stream<String> numbers(RangeRestrictedTypeDefinition<?, ?> type) {
        return type.getRangeConstraint().orElseThrow().getAllowedRanges().asRanges().stream()
                .flatMap(range -> {
                    BigInteger low = new BigInteger(range.lowerEndpoint().toString());
                    BigInteger high = new BigInteger(range.upperEndpoint().toString());
                    BigInteger step =
                            new BigInteger(64, random).mod(high.subtract(low).add(BigInteger.ONE));
                    return Stream.of(low, high, low.add(step));
                })
                .map(BigInteger::toString);
    }

    /** Awkward text, the shortest and the longest, and matches of each pattern. The type refuses many of them. */
    private Stream<String> strings(StringTypeDefinition type) {
        List<StringTypeDefinition> lineage = Stream.iterate(type, Objects::nonNull, StringTypeDefinition::getBaseType)
                .toList();
        Optional<List<String>> canonical = lineage.stream()
                .map(level -> CANONICAL.get(level.getQName().getLocalName()))
                .filter(Objects::nonNull)
                .findFirst();
        if (canonical.isPresent()) {
            return canonical.get().stream();
        }
        Stream<String> extremes = type.getLengthConstraint().stream()
                .flatMap(length -> length.getAllowedRanges().asRanges().stream())
                .flatMap(range -> Stream.of(range.lowerEndpoint(), range.upperEndpoint()))
                .filter(length -> length <= LONGEST)
                .flatMap(length -> Stream.of("x".repeat(length), "\ud835\udc65".repeat(length)));
        Stream<String> matching = lineage.stream()
                .flatMap(level -> level.getPatternConstraints().stream())
                .flatMap(pattern -> matches.computeIfAbsent(pattern.getJavaPatternString(), this::match).stream()
                        .filter(value -> fits(type, value))
                        .limit(MATCHES_KEPT));
        return Stream.of(AWKWARD.stream(), extremes, matching).flatMap(texts -> texts);
    }

    private List<String> match(String pattern) {
        RgxGenProperties options = new RgxGenProperties();
        RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(options, 6);
        RgxGen generator = RgxGen.parse(options, pattern);
        return Stream.generate(() -> generator.generate(random))
                .limit(MATCHES_MADE)
                .toList();
    }

    /** YANG Tools would write a path into the leaf's own module with an empty prefix, which XML does not allow. */
    private List<YangInstanceIdentifier> pathsFor(QName leaf) {
        return paths(YangTools.MODEL, SchemaInferenceStack.of(YangTools.MODEL), YangInstanceIdentifier.of()).stream()
                .filter(path ->
                        !path.getLastPathArgument().getNodeType().getModule().equals(leaf.getModule()))
                .toList();
    }

    /** A path to an entry of each list that has keys. */
    private List<YangInstanceIdentifier> paths(
            DataNodeContainer parent, SchemaInferenceStack stack, YangInstanceIdentifier path) {
        List<YangInstanceIdentifier> found = new ArrayList<>();
        for (DataSchemaNode child : parent.getChildNodes().stream()
                .sorted(Comparator.comparing(DataSchemaNode::getQName))
                .toList()) {
            QName name = child.getQName();
            stack.enterSchemaTree(name);
            if (child instanceof ContainerSchemaNode container) {
                found.addAll(paths(container, stack, path.node(name)));
            } else if (child instanceof ListSchemaNode list
                    && !list.getKeyDefinition().isEmpty()) {
                YangInstanceIdentifier entry = path.node(name).node(someKey(list, stack));
                found.add(entry);
                found.addAll(paths(list, stack, entry));
            }
            stack.exit();
        }
        return found;
    }

    private NodeIdentifierWithPredicates someKey(ListSchemaNode list, SchemaInferenceStack stack) {
        Map<QName, Object> key = new LinkedHashMap<>();
        for (QName leaf : list.getKeyDefinition()) {
            stack.enterSchemaTree(leaf);
            // YANG Tools would write these with backslashes, which XPath's literals do not have.
            key.put(
                    leaf,
                    of(stack).stream()
                            .filter(value -> !value.toString().matches("(?s).*[\"\\\\\t\n].*"))
                            .findFirst()
                            .orElseThrow());
            stack.exit();
        }
        return NodeIdentifierWithPredicates.of(list.getQName(), key);
    }
}
