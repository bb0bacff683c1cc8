package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Every rule of one NACM configuration, in a tree that has the shape of the rules' paths. Finding the rules for a node
 * costs a look-up at each level of its path, however many rules there are. It does not change once it is built.
 */
final class AccessRules {
    /**
     * One rule.
     *
     * @param rank its place among all rules: the lowest that matches decides
     * @param list the place of its rule-list
     */
    record Rule(int rank, int list, String module, String operations, boolean permit) {
        boolean covers(String moduleName, String operation) {
            return (module.equals("*") || module.equals(moduleName))
                    && (operations.equals("*") || operations.contains(operation));
        }
    }

    /** What a step of a path asks of one key. */
    private enum Wanted {
        ANY,
        VALUE,
        USER
    }

    /** The end of a path, or of the start that some paths share. */
    static final class Branch {
        /** The rules that end here, by rank. */
        final List<Rule> rules = new ArrayList<>(1);

        /** For each child, and for each way of naming its keys, the branch of each set of values. */
        private final Map<SchemaNode, Map<List<Wanted>, Map<List<String>, Branch>>> below = new HashMap<>(2);

        boolean leadsTo(SchemaNode child) {
            return below.containsKey(child);
        }

        boolean isEnd() {
            return below.isEmpty();
        }

        /** Adds the branches that match one instance of a child. */
        void follow(SchemaNode child, List<String> key, String user, List<Branch> matches) {
            below.getOrDefault(child, Map.of()).forEach((form, branches) -> {
                List<String> values = new ArrayList<>(key.size());
                for (int i = 0; i < form.size(); i++) {
                    Wanted wanted = form.get(i);
                    if (wanted != Wanted.ANY
                            && (key.isEmpty() || (wanted == Wanted.USER && !user.equals(key.get(i))))) {
                        return;
                    }
                    if (wanted == Wanted.VALUE) {
                        values.add(key.get(i));
                    }
                }
                Optional.ofNullable(branches.get(values)).ifPresent(matches::add);
            });
        }

        private Branch grow(InstancePath.Step step) {
            SchemaNode node = step.node();
            List<Wanted> form = new ArrayList<>();
            List<String> values = new ArrayList<>();
            for (SchemaNode key : node.kind() == SchemaNode.Kind.LEAF_LIST ? List.of(node) : node.keys()) {
                String value = step.keys().get(key);
                form.add(value == null ? Wanted.ANY : value.equals(InstancePath.USER) ? Wanted.USER : Wanted.VALUE);
                if (value != null && form.getLast() == Wanted.VALUE) {
                    values.add(value);
                }
            }
            return below.computeIfAbsent(node, _ -> new HashMap<>(2))
                    .computeIfAbsent(List.copyOf(form), _ -> new HashMap<>(2))
                    .computeIfAbsent(List.copyOf(values), _ -> new Branch());
        }
    }

    static final AccessRules NONE = new AccessRules(Container.empty(Schema.get().node("nacm")));

    /** The rules last built. Every request asks for them, and they change only when NACM is edited. */
    private static volatile @Nullable AccessRules latest;

    /** The rules that name no path, operation or notification. */
    final Branch untyped = new Branch();

    /** The root of the rules that have a path. */
    final Branch paths = new Branch();

    /** The rules for each name of an operation or of a notification, and for {@code *}. */
    final Map<String, Branch> operations = new HashMap<>();

    final Map<String, Branch> notifications = new HashMap<>();

    /** The groups that each rule-list is for. */
    final List<List<String>> groups = new ArrayList<>();

    private final Container nacm;
    private int count;

    private AccessRules(Container nacm) {
        this.nacm = nacm;
        nacm.list("rule-list").stream().forEachOrdered(list -> {
            list.list("rule").stream().forEachOrdered(this::add);
            groups.add(list.values("group"));
        });
    }

    @SuppressWarnings("ReferenceEquality") // an unchanged subtree is the same object in the next configuration
    static AccessRules of(Container nacm) {
        AccessRules known = latest;
        if (known == null || known.nacm != nacm) {
            known = new AccessRules(nacm);
            latest = known;
        }
        return known;
    }

    private void add(Container rule) {
        Branch branch = rule.optional("path")
                .map(this::branchAt)
                .or(() -> rule.optional("rpc-name").map(name -> operations.computeIfAbsent(name, _ -> new Branch())))
                .or(() -> rule.optional("notification-name")
                        .map(name -> notifications.computeIfAbsent(name, _ -> new Branch())))
                .orElse(untyped);
        branch.rules.add(new Rule(
                count++,
                groups.size(),
                rule.text("module-name"),
                rule.text("access-operations"),
                rule.text("action").equals("permit")));
    }

    private Branch branchAt(String path) {
        Branch branch = paths;
        for (InstancePath.Step step : InstancePath.of(path, Schema.get()).steps()) {
            branch = branch.grow(step);
        }
        return branch;
    }
}
