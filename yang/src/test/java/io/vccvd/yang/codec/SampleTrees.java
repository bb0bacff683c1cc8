package io.vccvd.yang.codec;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.common.Ordering;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerChild;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;
import org.opendaylight.yangtools.yang.data.spi.node.ImmutableNodes;
import org.opendaylight.yangtools.yang.model.api.CaseSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ChoiceSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ContainerSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.LeafListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.LeafSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.util.SchemaInferenceStack;

/**
 * Makes YANG Tools' trees for one kind of document, from the schema alone. Their values fit their types, but they do not
 * keep to {@code must}, {@code unique} and {@code mandatory}, which no codec looks at. Each leaf takes its values in turn,
 * and each choice its cases, so that a few dozen trees hold them all.
 */
final class SampleTrees {
    private static final NormalizedNode.BuilderFactory NODES = ImmutableNodes.builderFactory();
    private static final int MOST_ENTRIES = 3;

    /** The values of a leaf or the cases of a choice, and how many have been taken. */
    private static final class Round {
        final List<?> items;
        int taken;

        Round(List<?> items) {
            this.items = items;
        }

        Object next() {
            return items.get(taken++ % items.size());
        }

        boolean isComplete() {
            return taken >= items.size();
        }
    }

    private final YangTools.Document document;
    private final boolean withState;
    private final Random random;
    private final SampleValues values;
    private final SchemaInferenceStack stack;
    private final Map<List<QName>, Round> rounds = new HashMap<>();

    /** The chance that a node of the present tree exists, where its parent does. */
    private double density;

    /** The nodes that the present tree leaves out, since all in them has been tried. */
    private Predicate<List<QName>> skipped = _ -> false;

    SampleTrees(YangTools.Document document, boolean withState, long seed) {
        this.document = document;
        this.withState = withState;
        random = new Random(seed);
        values = new SampleValues(random);
        stack = SchemaInferenceStack.ofInference(document.place());
    }

    /** Whether every leaf and choice that has been in a tree has had each of its values and cases. */
    boolean hasTriedEverything() {
        return rounds.values().stream().allMatch(Round::isComplete);
    }

    /** A tree in which each node exists with this chance, where its parent does. */
    ContainerNode random(double nodeDensity) {
        density = nodeDensity;
        skipped = _ -> false;
        return container(document.name(), document.theirs());
    }

    /** A tree with only the nodes that have values or cases left to try. It must follow a full one. */
    ContainerNode untried() {
        Set<List<QName>> open = new HashSet<>();
        Set<List<QName>> met = new HashSet<>();
        rounds.forEach((path, round) -> {
            for (int length = 1; length <= path.size(); length++) {
                met.add(path.subList(0, length));
                if (!round.isComplete()) {
                    open.add(path.subList(0, length));
                }
            }
        });
        density = 1;
        skipped = path -> met.contains(path) && !open.contains(path);
        return container(document.name(), document.theirs());
    }

    private ContainerNode container(QName name, DataNodeContainer schema) {
        return NODES.newContainerBuilder()
                .withNodeIdentifier(new NodeIdentifier(name))
                .withValue(children(schema))
                .build();
    }

    private List<DataContainerChild> children(DataNodeContainer parent) {
        List<QName> keys = parent instanceof ListSchemaNode list ? list.getKeyDefinition() : List.of();
        List<DataContainerChild> children = new ArrayList<>();
        // Sorted, since the order of the modules, and so the use of the seed, would differ between runs.
        for (DataSchemaNode child : parent.getChildNodes().stream()
                .sorted(Comparator.comparing(DataSchemaNode::getQName))
                .toList()) {
            stack.enterSchemaTree(child.getQName());
            boolean allowed = withState || child.effectiveConfig().orElse(true);
            if (keys.contains(child.getQName())
                    || (allowed && !skipped.test(here()) && random.nextDouble() < density)) {
                node(child).ifPresent(children::add);
            }
            stack.exit();
        }
        return children;
    }

    /** Nothing for {@code anyxml}, which our tree does not hold. */
    private Optional<DataContainerChild> node(DataSchemaNode schema) {
        QName name = schema.getQName();
        NodeIdentifier id = new NodeIdentifier(name);
        return Optional.ofNullable(
                switch (schema) {
                    case LeafSchemaNode _ -> ImmutableNodes.leafNode(name, value());
                    case ContainerSchemaNode container -> container(name, container);
                    case ChoiceSchemaNode choice -> choice(id, choice);
                    case LeafListSchemaNode leaves -> {
                        var set = NODES.newLeafSetBuilder(leaves.isUserOrdered() ? Ordering.USER : Ordering.SYSTEM);
                        set.withNodeIdentifier(id);
                        several().forEach(_ -> set.withChildValue(value()));
                        yield set.build();
                    }
                    case ListSchemaNode list
                    when list.getKeyDefinition().isEmpty() ->
                        NODES.newUnkeyedListBuilder()
                                .withNodeIdentifier(id)
                                .withValue(several()
                                        .map(_ -> NODES.newUnkeyedListEntryBuilder()
                                                .withNodeIdentifier(id)
                                                .withValue(children(list))
                                                .build())
                                        .toList())
                                .build();
                    case ListSchemaNode list -> keyedList(id, list);
                    default -> null;
                });
    }

    private DataContainerChild choice(NodeIdentifier id, ChoiceSchemaNode choice) {
        CaseSchemaNode chosen =
                (CaseSchemaNode) rounds.computeIfAbsent(here(), _ -> new Round(List.copyOf(choice.getCases())))
                        .next();
        stack.enterSchemaTree(chosen.getQName());
        List<DataContainerChild> members = children(chosen);
        stack.exit();
        return NODES.newChoiceBuilder()
                .withNodeIdentifier(id)
                .withValue(members)
                .build();
    }

    private DataContainerChild keyedList(NodeIdentifier id, ListSchemaNode list) {
        var entries = NODES.newMapBuilder(list.isUserOrdered() ? Ordering.USER : Ordering.SYSTEM);
        entries.withNodeIdentifier(id);
        several().forEach(_ -> {
            List<DataContainerChild> children = children(list);
            Map<QName, Object> key = new LinkedHashMap<>();
            for (QName leaf : list.getKeyDefinition()) {
                children.stream()
                        .filter(child -> child.name().getNodeType().equals(leaf))
                        .forEach(child -> key.put(leaf, child.body()));
            }
            entries.withChild(NODES.newMapEntryBuilder()
                    .withNodeIdentifier(NodeIdentifierWithPredicates.of(list.getQName(), key))
                    .withValue(children)
                    .build());
        });
        return entries.build();
    }

    private Stream<Integer> several() {
        return Stream.iterate(0, n -> n + 1).limit(1 + random.nextInt(MOST_ENTRIES));
    }

    private List<QName> here() {
        return stack.toSchemaNodeIdentifier().getNodeIdentifiers();
    }

    private Object value() {
        return rounds.computeIfAbsent(here(), _ -> new Round(values.of(stack))).next();
    }
}
