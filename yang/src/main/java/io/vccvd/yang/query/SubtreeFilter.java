package io.vccvd.yang.query;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A subtree filter (RFC 6241 §6). List entries keep their keys, so that what is selected stays valid data. They are
 * filtered only as they are read, so a selection holds none of them.
 */
public final class SubtreeFilter {
    /** A filter of up to this weight costs little more than sending the data that it is applied to. */
    private static final long LIGHT = 256;

    /** What is kept for a list entry that the filter names. */
    private static final long ENTRY_BYTES = 512;

    /** Pays for the work; nobody does once a filter is known to be affordable. */
    private final LongConsumer meter;

    private SubtreeFilter(LongConsumer meter) {
        this.meter = meter;
    }

    /** What the children of a {@code filter} element select from a tree. */
    public static Container apply(Element filter, Container tree, Budget budget) throws DataException {
        if (weight(filter) > LIGHT) {
            // A reply cannot be refused once it has begun, so a heavy filter is tried first.
            var _ = Budget.run(() -> {
                budget.hold(ENTRY_BYTES * containments(filter));
                return count(new SubtreeFilter(budget::spend).selectFrom(filter, tree));
            });
        }
        return new SubtreeFilter(_ -> {}).selectFrom(filter, tree);
    }

    /** Whether a filter lets a notification through (RFC 5277 §3.6). */
    public static boolean matches(Element filter, Container notification, Budget budget) throws DataException {
        List<Element> nodes = filter.children(notification.schema().name())
                .filter(node -> isIn(node, notification.schema()))
                .toList();
        return Budget.run(() ->
                new SubtreeFilter(budget::spend).select(nodes, notification).isPresent());
    }

    private static long weight(Element node) {
        return price(node)
                + node.children().stream().mapToLong(SubtreeFilter::weight).sum();
    }

    private static long containments(Element node) {
        return (node.children().isEmpty() ? 0 : 1)
                + node.children().stream()
                        .mapToLong(SubtreeFilter::containments)
                        .sum();
    }

    private static long price(Element node) {
        return 1L + node.text().length() / 16;
    }

    /** Reads all of a tree. */
    private static long count(DataNode node) {
        return switch (node) {
            case Container container ->
                container.children().stream().mapToLong(SubtreeFilter::count).sum();
            case EntryList list -> list.stream().mapToLong(SubtreeFilter::count).sum();
            default -> 1;
        };
    }

    private Container selectFrom(Element filter, Container tree) {
        Container nothing = Container.empty(tree.schema());
        return filter.children().isEmpty()
                ? nothing
                : select(List.of(filter), tree).orElse(nothing);
    }

    /** All that any of some sibling sets selects. */
    private Optional<Container> select(List<Element> filters, Container data) {
        Container.Builder matched = Container.builder(data.schema());
        Map<SchemaNode, List<Element>> others = new LinkedHashMap<>();
        Map<SchemaNode, Set<String>> values = new LinkedHashMap<>();
        for (Element filter : filters) {
            if (!contentMatches(filter, data)) {
                continue;
            }
            if (filter.children().stream().allMatch(SubtreeFilter::isContentMatch)) {
                return Optional.of(data);
            }
            for (Element node : filter.children()) {
                DataNode child = counterpart(node, data);
                if (child != null && isContentMatch(node)) {
                    values.computeIfAbsent(child.schema(), _ -> new HashSet<>()).add(wanted(node, child.schema()));
                } else if (child != null) {
                    others.computeIfAbsent(child.schema(), _ -> new ArrayList<>())
                            .add(node);
                }
            }
        }
        values.forEach((schema, wanted) -> matched.put(only(wanted, requireNonNull(data.get(schema)))));
        others.forEach((schema, nodes) ->
                selectChild(nodes, requireNonNull(data.get(schema))).ifPresent(matched::put));
        if (matched.build().children().isEmpty()) {
            return Optional.empty();
        }
        data.schema().keys().forEach(key -> matched.put(requireNonNull(data.get(key))));
        return Optional.of(matched.build());
    }

    private boolean contentMatches(Element filter, Container data) {
        meter.accept(1);
        for (Element node : filter.children()) {
            meter.accept(price(node));
            if (isContentMatch(node) && !hasValue(counterpart(node, data), node)) {
                return false;
            }
        }
        return true;
    }

    private boolean hasValue(@Nullable DataNode child, Element node) {
        if (child instanceof DataNode.LeafList leaves) {
            meter.accept(leaves.values().size() / 16);
            return leaves.values().contains(wanted(node, child.schema()));
        }
        return child instanceof DataNode.Leaf leaf && leaf.value().strip().equals(wanted(node, child.schema()));
    }

    private static DataNode only(Set<String> values, DataNode child) {
        return child instanceof DataNode.LeafList leaves
                ? new DataNode.LeafList(
                        child.schema(),
                        leaves.values().stream().filter(values::contains).toList())
                : child;
    }

    private Optional<? extends DataNode> selectChild(List<Element> nodes, DataNode child) {
        if (nodes.stream().anyMatch(node -> node.children().isEmpty())) {
            return Optional.of(child);
        }
        return switch (child) {
            case Container container -> select(nodes, container);
            case EntryList list -> Optional.of(selectEntries(nodes, list));
            case DataNode.Leaf _, DataNode.LeafList _ -> Optional.empty();
        };
    }

    /** A filter that names its entries by key goes straight to them. */
    private EntryList selectEntries(List<Element> nodes, EntryList list) {
        nodes.forEach(node -> meter.accept(weight(node)));
        Map<List<String>, List<Element>> byKey =
                nodes.stream().collect(Collectors.groupingBy(node -> key(node, list.schema())));
        List<Element> unkeyed = byKey.getOrDefault(List.of(), List.of());
        return (unkeyed.isEmpty() ? Entries.named(list, byKey.keySet()) : list).view(entry -> {
            List<Element> keyed = entry.key().isEmpty() ? null : byKey.get(entry.key());
            return select(
                    keyed == null
                            ? unkeyed
                            : Stream.concat(unkeyed.stream(), keyed.stream()).toList(),
                    entry);
        });
    }

    /** The whole key that a filter node matches on, or none. */
    private static List<String> key(Element node, SchemaNode list) {
        List<String> key = list.keys().stream()
                .flatMap(
                        leaf -> node
                                .child(leaf.name())
                                .filter(SubtreeFilter::isContentMatch)
                                .map(match -> wanted(match, leaf))
                                .stream())
                .toList();
        return key.size() == list.keys().size() ? key : List.of();
    }

    private static boolean isContentMatch(Element node) {
        return node.children().isEmpty() && !node.text().isBlank();
    }

    /** Data has no attributes, so a node with an attribute match selects nothing (§6.2.2). */
    private static @Nullable DataNode counterpart(Element node, Container data) {
        SchemaNode schema = data.schema().findChild(node.name());
        return schema != null && node.attributes().isEmpty() && isIn(node, schema) ? data.get(schema) : null;
    }

    /** Clients that give no namespace inherit the protocol's own from the elements above. That is a wildcard too. */
    private static boolean isIn(Element node, SchemaNode schema) {
        String namespace = node.namespace();
        return namespace.isEmpty()
                || namespace.equals(Element.NETCONF)
                || namespace.equals(schema.module().namespace());
    }

    private static String wanted(Element node, SchemaNode leaf) {
        try {
            return leaf.type().canonical(node.text().strip(), node.prefixesFor(leaf));
        } catch (InvalidValueException _) {
            return node.text().strip();
        }
    }
}
