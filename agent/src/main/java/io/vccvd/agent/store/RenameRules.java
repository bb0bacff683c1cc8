package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Refuses a rename, or a rollback of one, that would silently lose something which goes by the pseudowire's name. */
final class RenameRules {
    /** The top-level containers whose lists have a pseudowire's name as a key, and the names of such keys. */
    private static final Set<String> CONTAINERS = Set.of("pseudowires", "alarms");

    private static final Set<String> KEYS = Set.of("name", "resource");

    /** What an access rule decides, whichever pseudowire it names. */
    private record Effect(
            String ruleList, List<InstancePath.Step> path, String module, String operations, String action) {}

    /** An access rule that can apply to a pseudowire, and the one that it names, if any. */
    private record Rule(DataPath place, Optional<String> pseudowire, Effect effect) {}

    private RenameRules() {}

    static void check(Commit commit, Container candidate) throws DataException {
        Map<String, String> renames =
                commit.before().indexes().renamesTo(commit.after().indexes());
        // A rollback that restores the access rules too restores those that went with the old names.
        List<Rule> rules = renames.isEmpty() || commit.touches("nacm")
                ? List.of()
                : rulesIn(commit.after().root().child("nacm"));
        for (Map.Entry<String, String> rename : renames.entrySet()) {
            checkCandidate(commit.before().root(), candidate, rename.getKey());
            checkCandidate(commit.before().root(), candidate, rename.getValue());
            checkAccess(rules, rename.getKey(), rename.getValue());
        }
    }

    /** Uncommitted changes would be lost with the old entry, or be merged into the new one. */
    private static void checkCandidate(Container running, Container candidate, String name) throws DataException {
        EntryList entries = running.list(Indexes.Kind.PSEUDOWIRE.list());
        if (!entries.get(name)
                .equals(candidate.list(Indexes.Kind.PSEUDOWIRE.list()).get(name))) {
            throw DataError.of(ErrorTag.IN_USE, "the candidate has changes to it; commit or discard them first")
                    .at(DataPath.entry(entries.schema(), name))
                    .exception();
        }
    }

    /**
     * Rules are not rewritten: whoever renames need not have the right to, and the commit log's past stays under the old
     * name, where the old rule must go on guarding it.
     */
    private static void checkAccess(List<Rule> rules, String oldName, String newName) throws DataException {
        Optional<Rule> naming = rules.stream()
                .filter(rule -> rule.pseudowire.equals(Optional.of(oldName)))
                .findFirst();
        if (naming.isPresent() && !effectsOn(oldName, rules).equals(effectsOn(newName, rules))) {
            throw DataError.of(
                            ErrorTag.OPERATION_FAILED,
                            "it names " + DataError.quote(oldName) + ", which would come under other access rules as "
                                    + DataError.quote(newName) + "; first give both names the same rules, side by side")
                    .at(naming.get().place)
                    .exception();
        }
    }

    /** In their order, since the first rule that matches decides. */
    private static List<Effect> effectsOn(String name, List<Rule> rules) {
        return rules.stream()
                .filter(rule -> rule.pseudowire.map(name::equals).orElse(true))
                .map(Rule::effect)
                .toList();
    }

    private static List<Rule> rulesIn(Container nacm) {
        List<Rule> rules = new ArrayList<>();
        for (Container list : nacm.list("rule-list").stream().toList()) {
            DataPath place = DataPath.entry(list.schema(), list.text("name"));
            list.list("rule").stream()
                    .filter(rule -> !rule.has("rpc-name") && !rule.has("notification-name"))
                    .forEachOrdered(rule -> read(place, rule).ifPresent(rules::add));
        }
        return rules;
    }

    private static Optional<Rule> read(DataPath list, Container rule) {
        List<InstancePath.Step> path = new ArrayList<>(
                InstancePath.of(rule.optional("path").orElse("/"), Schema.get()).steps());
        if (!path.isEmpty() && !CONTAINERS.contains(path.getFirst().node().name())) {
            return Optional.empty();
        }
        Optional<String> pseudowire = Optional.empty();
        if (path.size() > 1) {
            Map<SchemaNode, String> keys = new HashMap<>(path.get(1).keys());
            pseudowire = keys.keySet().stream()
                    .filter(key -> KEYS.contains(key.name()))
                    .findAny()
                    .map(key -> keys.put(key, ""));
            path.set(1, new InstancePath.Step(path.get(1).node(), keys));
        }
        return Optional.of(new Rule(
                list.child(rule.schema(), rule.key()),
                pseudowire,
                new Effect(
                        list.key().getFirst(),
                        path,
                        rule.text("module-name"),
                        rule.text("access-operations"),
                        rule.text("action"))));
    }
}
