package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which format a record of the journal needs. A directory keeps the first for as long as a release that knows only that
 * one could read it, so that an upgrade can be undone.
 *
 * <p>The resource {@code format-1.txt} lists that release's schema nodes, each with its {@link #rulesOf rules}. Data
 * needs the newest format if it has a node or a name that is not listed, lacks a node that was mandatory, or has a node
 * that has lost another of its rules. So a change to a module needs no change here; a rule of {@link Rules} that is
 * relaxed does.
 */
final class StateFormat {
    static final int FIRST = 1;
    static final int NEWEST = 2;

    /** The first format's reader spends a step on each pair of ordered siblings, and gives a record this many. */
    private static final long ORDER_STEPS = 4000L * 4000 / 2;

    private static final String MANDATORY = "mandatory";
    private static final String NAME = "=";

    /** A privacy key that was changed by SET names its cipher, which the first format's reader does not expect. */
    private static final Pattern CHANGED_KEY = Pattern.compile("\\$key\\$sha-[0-9]+\\+");

    /** What the first format allows of a node. */
    private record Allowed(boolean mandatory, Set<String> names, boolean rulesStand) {}

    private static final Map<String, List<String>> LISTED = readList();
    private static final Map<SchemaNode, Optional<Allowed>> ALLOWED = new ConcurrentHashMap<>();

    private long orderSteps;

    private StateFormat() {}

    /** The oldest format that can hold a record of these differences. */
    static int of(List<Difference> differences) {
        StateFormat record = new StateFormat();
        return differences.stream().allMatch(record::fits) && record.orderSteps <= ORDER_STEPS ? FIRST : NEWEST;
    }

    private boolean fits(Difference difference) {
        SchemaNode schema = difference.path().schema();
        DataNode after = difference.after();
        // An ordered list is written as the removal of all its entries, and then its new ones.
        spendOnOrder(orderedIn(difference.before()) + orderedIn(after));
        if (!difference.path().steps().stream().allMatch(step -> stands(step.schema()))) {
            return false;
        }
        if (after == null) {
            return !isOptionalNow(schema);
        }
        // A container outside the lists comes empty, and its children are differences of their own.
        return schema.kind() == SchemaNode.Kind.CONTAINER
                ? schema.children().stream().noneMatch(StateFormat::isOptionalNow)
                : fits(after);
    }

    private boolean fits(DataNode node) {
        return stands(node.schema())
                && switch (node) {
                    case Container container -> childrenFit(container);
                    case EntryList list -> list.stream().allMatch(this::fits);
                    case DataNode.LeafList leaves ->
                        leaves.values().stream().allMatch(value -> fits(node.schema(), value));
                    case DataNode.Leaf leaf -> fits(node.schema(), leaf.value());
                };
    }

    private boolean childrenFit(Container container) {
        long ordered = 0;
        for (SchemaNode child : container.schema().children()) {
            DataNode node = container.get(child);
            if (node == null ? container.isInUse(child) && isOptionalNow(child) : !fits(node)) {
                return false;
            }
            ordered += orderedIn(node);
        }
        spendOnOrder(ordered);
        return true;
    }

    private static boolean fits(SchemaNode leaf, String value) {
        Set<String> names = allowed(leaf).map(Allowed::names).orElse(Set.of());
        if (leaf.type() instanceof ValueType.NodePath) {
            return !value.contains("$USER")
                    && InstancePath.of(value, Schema.get()).steps().stream().allMatch(StateFormat::fits);
        }
        if (leaf.name().equals("priv-password")) {
            return !CHANGED_KEY.matcher(value).lookingAt();
        }
        return names.isEmpty()
                || value.isEmpty()
                || namesOf(leaf.type().memberFor(value, Schema.get())).isEmpty()
                || names.containsAll(List.of(value.split(" ", -1)));
    }

    private static boolean fits(InstancePath.Step step) {
        return allowed(step.node()).isPresent()
                && step.keys().entrySet().stream()
                        .allMatch(key -> stands(key.getKey()) && fits(key.getKey(), key.getValue()));
    }

    private static long orderedIn(@Nullable DataNode node) {
        return switch (node) {
            case DataNode.LeafList leaves -> leaves.values().size();
            case EntryList list when list.schema().isUserOrdered() -> list.size();
            case null, default -> 0;
        };
    }

    private void spendOnOrder(long siblings) {
        orderSteps += siblings * (siblings - 1) / 2;
    }

    private static boolean stands(SchemaNode node) {
        return allowed(node).filter(Allowed::rulesStand).isPresent();
    }

    private static boolean isOptionalNow(SchemaNode node) {
        return !node.isMandatory() && allowed(node).filter(Allowed::mandatory).isPresent();
    }

    private static Optional<Allowed> allowed(SchemaNode node) {
        return ALLOWED.computeIfAbsent(
                node, _ -> Optional.ofNullable(LISTED.get(node.toString())).map(listed -> compare(listed, node)));
    }

    private static Allowed compare(List<String> listed, SchemaNode node) {
        Set<String> rules = rulesOf(node);
        return new Allowed(
                listed.contains(MANDATORY),
                listed.stream()
                        .filter(rule -> rule.startsWith(NAME))
                        .map(rule -> rule.substring(NAME.length()))
                        .collect(Collectors.toSet()),
                listed.stream()
                        .allMatch(rule -> rule.equals(MANDATORY) || rule.startsWith(NAME) || rules.contains(rule)));
    }

    /** What constrains a node: whether it is mandatory, the names that its value may have, and a hash of each other rule. */
    static Set<String> rulesOf(SchemaNode node) {
        Set<String> words = new TreeSet<>();
        List<String> rules = new ArrayList<>();
        if (node.kind() == SchemaNode.Kind.LEAF || node.kind() == SchemaNode.Kind.LEAF_LIST) {
            if (node.isConfig() || node.isKey()) {
                namesOf(node.type()).forEach(name -> words.add(NAME + name));
                rules.add(describe(node.type()));
            }
        }
        if (node.isConfig()) {
            rules.add("%s %d..%d %s".formatted(node.kind(), node.minElements(), node.maxElements(), node.target()));
            node.musts().forEach(must -> rules.add("must " + must.expression().replaceAll("\\s+", " ")));
            node.uniques().forEach(leaves -> rules.add("unique " + leaves));
            if (node.equals(TagRules.PSEUDOWIRE)) {
                rules.add("unique " + TagRules.WITHOUT_OUTER_TAG);
            }
            node.rivals().forEach(rival -> rules.add("not with " + rival));
            node.choices().stream().filter(choice -> choice.mandatory()).forEach(choice -> rules.add(choice.name()));
            if (node.isMandatory()) {
                words.add(MANDATORY);
            }
        }
        rules.forEach(rule -> words.add(Integer.toHexString(rule.hashCode())));
        return words;
    }

    private static Collection<String> namesOf(ValueType type) {
        return switch (type) {
            case ValueType.Enumeration enumeration -> enumeration.values().keySet();
            case ValueType.Bits bits -> bits.names();
            case ValueType.Identity identity -> identity.allowed();
            case ValueType.Union union ->
                union.members().stream()
                        .flatMap(member -> namesOf(member).stream())
                        .toList();
            default -> List.of();
        };
    }

    private static String describe(ValueType type) {
        return switch (type) {
            case ValueType.Integral integral -> "number " + integral.range();
            case ValueType.Text text ->
                "text " + text.length()
                        + text.rules().stream()
                                .map(rule -> rule.inverted() + rule.pattern().pattern())
                                .sorted()
                                .toList();
            case ValueType.Union union ->
                union.members().stream().map(StateFormat::describe).toList().toString();
            default -> type.getClass().getSimpleName();
        };
    }

    /** Each line has a node's name, indented by its depth, and then its rules. */
    private static Map<String, List<String>> readList() {
        Map<String, List<String>> listed = new HashMap<>();
        List<String> above = new ArrayList<>(List.of(""));
        try (InputStream in = requireNonNull(StateFormat.class.getResourceAsStream("format-1.txt"))) {
            new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .forEach(line -> {
                        List<String> words = List.of(line.strip().split(" ", -1));
                        int depth = line.length() - line.stripLeading().length();
                        above.subList(depth + 1, above.size()).clear();
                        above.add(above.getLast() + "/" + words.getFirst());
                        listed.put(above.getLast(), words.subList(1, words.size()));
                    });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return listed;
    }
}
