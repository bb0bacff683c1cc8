package io.vccvd.yang.query;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subtree filter (RFC 6241 §6). List entries keep their keys, so that what is selected stays valid data. */
public final class SubtreeFilter {
    private SubtreeFilter() {}

    /** What the children of a {@code filter} element select from a tree. */
    public static Container apply(Element filter, Container tree) {
        Container nothing = Container.empty(tree.schema());
        return filter.children().isEmpty() ? nothing : select(filter, tree).orElse(nothing);
    }

    /** Whether a filter lets a notification through (RFC 5277 §3.6). */
    public static boolean matches(Element filter, Container notification) {
        return filter.children(notification.schema().name())
                .anyMatch(node -> isIn(node, notification.schema())
                        && select(node, notification).isPresent());
    }

    /** Applies one sibling set. */
    private static Optional<Container> select(Element filter, Container data) {
        Container.Builder matched = Container.builder(data.schema());
        Map<SchemaNode, List<Element>> others = new LinkedHashMap<>();
        boolean onlyMatches = true;
        for (Element node : filter.children()) {
            DataNode child = counterpart(node, data);
            if (!isContentMatch(node)) {
                onlyMatches = false;
                if (child != null) {
                    others.computeIfAbsent(child.schema(), _ -> new ArrayList<>())
                            .add(node);
                }
            } else if (child == null || !match(node, child, matched)) {
                return Optional.empty();
            }
        }
        if (onlyMatches) {
            return Optional.of(data);
        }
        others.forEach((schema, nodes) ->
                selectChild(nodes, requireNonNull(data.get(schema))).ifPresent(matched::put));
        if (matched.build().children().isEmpty()) {
            return Optional.empty();
        }
        data.schema().keys().forEach(key -> matched.put(requireNonNull(data.get(key))));
        return Optional.of(matched.build());
    }

    private static Optional<? extends DataNode> selectChild(List<Element> nodes, DataNode child) {
        if (nodes.stream().anyMatch(node -> node.children().isEmpty())) {
            return Optional.of(child);
        }
        return switch (child) {
            case Container container -> selectAll(nodes, container);
            case EntryList list -> Optional.of(selectEntries(nodes, list));
            case DataNode.Leaf _, DataNode.LeafList _ -> Optional.empty();
        };
    }

    private static Optional<Container> selectAll(List<Element> nodes, Container data) {
        return nodes.stream().flatMap(node -> select(node, data).stream()).reduce(Trees::union);
    }

    /** A filter that names its entries by key goes straight to them. */
    private static EntryList selectEntries(List<Element> nodes, EntryList list) {
        Map<List<String>, List<Element>> byKey =
                nodes.stream().collect(Collectors.groupingBy(node -> key(node, list.schema())));
        List<Element> unkeyed = byKey.getOrDefault(List.of(), List.of());
        if (unkeyed.isEmpty() && !list.schema().isUserOrdered()) {
            return EntryList.of(
                    list.schema(),
                    byKey.entrySet().stream()
                            .flatMap(
                                    named -> list
                                            .get(named.getKey())
                                            .flatMap(entry -> selectAll(named.getValue(), entry))
                                            .stream()));
        }
        return list.view(entry -> selectAll(
                Stream.concat(unkeyed.stream(), byKey.getOrDefault(entry.key(), List.of()).stream())
                        .toList(),
                entry));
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

    private static boolean match(Element node, DataNode child, Container.Builder matched) {
        SchemaNode schema = child.schema();
        if (child instanceof DataNode.Leaf leaf && leaf.value().strip().equals(wanted(node, schema))) {
            matched.put(leaf);
            return true;
        }
        if (child instanceof DataNode.LeafList leaves && leaves.values().contains(wanted(node, schema))) {
            List<String> earlier = matched.get(schema) instanceof DataNode.LeafList some ? some.values() : List.of();
            matched.put(new DataNode.LeafList(
                    schema,
                    leaves.values().stream()
                            .filter(value -> earlier.contains(value) || value.equals(wanted(node, schema)))
                            .toList()));
            return true;
        }
        return false;
    }

    private static String wanted(Element node, SchemaNode leaf) {
        try {
            return leaf.type().canonical(node.text().strip(), node.prefixesFor(leaf));
        } catch (InvalidValueException _) {
            return node.text().strip();
        }
    }
}
