package io.vccvd.agent.store;

import io.vccvd.agent.store.AccessRules.Branch;
import io.vccvd.agent.store.AccessRules.Rule;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.YangModule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one user may do under one configuration (RFC 8341 §3.4). An administrator's session is a recovery session. One
 * thread uses an instance.
 */
public final class Access {
    private static final Set<String> DENIED_BY_DEFAULT = Set.of("kill-session", "delete-config");

    private static final int FEW_RULES = 4;

    /** Whether all below a node is of its module and is no secret, so that one decision holds for all of it. */
    private static final Map<SchemaNode, Boolean> UNIFORM = new ConcurrentHashMap<>();

    /**
     * The rules that bear on one node.
     *
     * @param open the branches whose paths go on below it
     * @param matching the branches whose rules apply to it
     */
    private record Scope(List<Branch> open, List<Branch> matching) {}

    private record Question(Branch branch, YangModule module, String operation) {}

    private final boolean unrestricted;
    private final Container nacm;
    private final String user;
    private final AccessRules rules;

    /** The rule-lists that are for this user. */
    private final BitSet lists = new BitSet();

    private final Scope top;
    private final boolean readsByDefault;
    private final Map<Question, Optional<Rule>> answers = new HashMap<>();
    private long rulesTried;

    private Access(boolean unrestricted, Container nacm, String user) {
        this.unrestricted = unrestricted;
        this.nacm = nacm;
        this.user = user;
        rules = unrestricted ? AccessRules.NONE : AccessRules.of(nacm);
        top = new Scope(List.of(rules.paths), List.of(rules.untyped, rules.paths));
        readsByDefault = permitsByDefault("read-default");
        Set<String> groups = unrestricted
                ? Set.of()
                : nacm.list("groups/group").stream()
                        .filter(group -> group.values("user-name").contains(user))
                        .map(group -> group.text("name"))
                        .collect(Collectors.toSet());
        for (int list = 0; !groups.isEmpty() && list < rules.groups.size(); list++) {
            lists.set(
                    list,
                    rules.groups.get(list).stream().anyMatch(group -> group.equals("*") || groups.contains(group)));
        }
    }

    public static Access of(Origin origin, Container running) {
        Container nacm = running.child("nacm");
        boolean admin = running.list("system/user")
                .get(origin.user())
                .filter(user -> user.text("role").equals("admin"))
                .isPresent();
        return new Access(origin.trusted() || admin || !nacm.flag("enable-nacm"), nacm, origin.user());
    }

    /** §3.4.4. */
    public boolean mayInvoke(SchemaNode rpc) {
        if (unrestricted || rpc.name().equals("close-session")) {
            return true;
        }
        return decide(named(rules.operations, rpc), rpc, "exec")
                .orElseGet(() -> !DENIED_BY_DEFAULT.contains(rpc.name()) && permitsByDefault("exec-default"));
    }

    /** §3.4.6. */
    public boolean mayReceive(SchemaNode notification) {
        return unrestricted
                || decide(named(rules.notifications, notification), notification, "read")
                        .orElse(readsByDefault);
    }

    private List<Branch> named(Map<String, Branch> byName, SchemaNode node) {
        return Stream.of(rules.untyped, byName.get("*"), byName.get(node.name()))
                .filter(Objects::nonNull)
                .toList();
    }

    /** An action also needs every node above it to be readable (§3.1.3). */
    public boolean mayExecute(DataPath action) {
        return maySee(action.parent()) && permits(action, "exec");
    }

    /** Whether a node and all those above it can be read. */
    public boolean maySee(DataPath path) {
        return unrestricted || path.steps().stream().allMatch(this::mayRead);
    }

    /** A tree without what cannot be read. Filters are applied to this, so they cannot probe what is hidden. */
    public Container readable(Container tree) {
        return unrestricted ? tree : readable(tree, top, true);
    }

    /** A configuration without the entries of outermost lists that cannot be read, whose state need not be gathered. */
    public Container withoutHiddenEntries(Container configuration) {
        return unrestricted ? configuration : readable(configuration, top, false);
    }

    private Container readable(Container node, Scope scope, boolean inDetail) {
        boolean uniform = isUniform(node.schema());
        if (uniform && scope.open.isEmpty()) {
            return node;
        }
        return node.map(child -> uniform && !isNamed(child.schema(), scope) ? child : readable(child, scope, inDetail));
    }

    private @Nullable DataNode readable(DataNode child, Scope parent, boolean inDetail) {
        SchemaNode schema = child.schema();
        if (child instanceof EntryList list) {
            return list.view(entry -> readableEntry(entry, below(parent, schema, entry.key()), inDetail));
        }
        if (inDetail && child instanceof DataNode.LeafList leaves) {
            return new DataNode.LeafList(
                    schema,
                    leaves.values().stream()
                            .filter(value -> permits(below(parent, schema, List.of(value)), schema, "read"))
                            .toList());
        }
        Scope scope = below(parent, schema, List.of());
        if (!permits(scope, schema, "read")) {
            return inDetail ? null : child;
        }
        return child instanceof Container container ? readable(container, scope, inDetail) : child;
    }

    /** An entry that would lose a key goes too. */
    private Optional<Container> readableEntry(Container entry, Scope scope, boolean inDetail) {
        SchemaNode list = entry.schema();
        return Optional.of(entry)
                .filter(_ -> permits(scope, list, "read"))
                .map(_ -> inDetail ? readable(entry, scope, true) : entry)
                .filter(kept -> list.keys().stream().allMatch(key -> kept.get(key) != null));
    }

    private static boolean isUniform(SchemaNode node) {
        Boolean known = UNIFORM.get(node);
        if (known == null) {
            known = node.children().stream()
                    .allMatch(
                            child -> !child.startsModule() && child.isSecret() == node.isSecret() && isUniform(child));
            UNIFORM.put(node, known);
        }
        return known;
    }

    private static boolean isNamed(SchemaNode child, Scope parent) {
        for (Branch branch : parent.open) {
            if (branch.leadsTo(child)) {
                return true;
            }
        }
        return false;
    }

    private Scope below(Scope parent, SchemaNode child, List<String> key) {
        if (parent.open.isEmpty()) {
            return parent;
        }
        List<Branch> reached = new ArrayList<>(0);
        parent.open.forEach(branch -> branch.follow(child, key, user, reached));
        List<Branch> matching = parent.matching;
        for (Branch branch : reached) {
            if (!branch.rules.isEmpty()) {
                matching = new ArrayList<>(matching);
                matching.add(branch);
            }
        }
        reached.removeIf(Branch::isEnd);
        return new Scope(reached, matching);
    }

    private Scope scopeOf(DataPath path) {
        return path.above() == null ? top : below(scopeOf(path.parent()), path.schema(), path.key());
    }

    /** How many times a rule has been looked at, which is what the number of rules costs. */
    long rulesTried() {
        return rulesTried;
    }

    /**
     * Refuses an edit that names what the user can neither read nor write, whatever it would change. Otherwise its
     * success or failure would tell whether a guess at a secret was right.
     */
    void checkNamed(Edit edit, DataPath path, Container root) throws DataException {
        for (Edit child : unrestricted ? List.<Edit>of() : edit.children()) {
            boolean entry = child.schema().kind() == SchemaNode.Kind.LIST
                    || child.schema().kind() == SchemaNode.Kind.LEAF_LIST;
            DataPath place = path.child(child.schema(), entry ? child.key() : List.of());
            if (!mayRead(place)
                    && !child.schema().isStructural()
                    && Stream.of("create", "update", "delete").noneMatch(operation -> permits(place, operation))) {
                throw denied(place, "write");
            }
            boolean overwrites = child.schema().kind() == SchemaNode.Kind.LEAF
                    && !child.operation().deletes()
                    && !mayRead(place)
                    && path.find(root)
                            .filter(parent -> parent.get(child.schema()) != null)
                            .isPresent();
            if (overwrites) {
                check(place, "update");
            }
            checkNamed(child, place, root);
        }
    }

    /** Whether no rule applies to this user, who may then read secrets too. */
    public boolean isUnrestricted() {
        return unrestricted;
    }

    /** §3.2.5: only what really changes needs permission. */
    void checkChange(Container before, Container after) throws DataException {
        for (Difference difference : unrestricted ? List.<Difference>of() : Difference.inDetail(before, after)) {
            DataPath path = difference.path();
            if (path.schema().kind() == SchemaNode.Kind.LEAF_LIST) {
                checkValues(path, values(difference.before()), values(difference.after()));
            } else {
                check(path, difference.before() == null ? "create" : difference.after() == null ? "delete" : "update");
            }
        }
    }

    private void checkValues(DataPath leaves, List<String> before, List<String> after) throws DataException {
        Set<String> old = new HashSet<>(before);
        Set<String> now = new HashSet<>(after);
        for (String value : Stream.concat(before.stream(), after.stream()).toList()) {
            if (old.contains(value) != now.contains(value)) {
                check(
                        leaves.parent().child(leaves.schema(), List.of(value)),
                        now.contains(value) ? "create" : "delete");
            }
        }
        if (!before.stream()
                .filter(now::contains)
                .toList()
                .equals(after.stream().filter(old::contains).toList())) {
            check(leaves, "update");
        }
    }

    /** The errors, with the names of entries that the user cannot read taken out. */
    DataException censor(DataException failure) {
        return new DataException(failure.errors().stream().map(this::censor).toList());
    }

    private DataError censor(DataError error) {
        if (error.path().isPresent() && !maySee(error.path().get())) {
            return DataError.of(error.tag(), "the change conflicts with configuration that this user cannot read");
        }
        String cause = error.cause();
        for (Map.Entry<String, Object> info : error.info()) {
            if (info.getValue() instanceof DataPath other && !maySee(other)) {
                cause = cause.replace(other.describe(), "another entry");
            }
        }
        return new DataError(error.tag(), cause, error.path(), error.line(), error.appTag(), error.info());
    }

    private void check(DataPath path, String operation) throws DataException {
        if (!permits(path, operation)) {
            throw denied(path, operation);
        }
    }

    /** The error names only as much of the path as the user can read. */
    private DataException denied(DataPath path, String operation) {
        DataPath shown = path;
        while (!maySee(shown)) {
            shown = shown.parent();
        }
        return DataError.of(
                        ErrorTag.ACCESS_DENIED,
                        "this user may not " + operation + (shown.equals(path) ? " it" : " what this edit names"))
                .at(shown)
                .exception();
    }

    private boolean mayRead(DataPath path) {
        return permits(path, "read");
    }

    private boolean permits(DataPath path, String operation) {
        return unrestricted || permits(scopeOf(path), path.schema(), operation);
    }

    /** §3.4.5. */
    private boolean permits(Scope scope, SchemaNode node, String operation) {
        return decide(scope.matching, node, operation).orElseGet(() -> switch (operation) {
            case "read" -> !node.isSecret() && readsByDefault;
            case "exec" -> !node.isWriteProtected() && permitsByDefault("exec-default");
            default -> !node.isWriteProtected() && permitsByDefault("write-default");
        });
    }

    private Optional<Boolean> decide(List<Branch> branches, SchemaNode node, String operation) {
        Rule first = null;
        for (Branch branch : branches) {
            Rule rule =
                    firstRule(new Question(branch, node.module(), operation)).orElse(null);
            first = rule != null && (first == null || rule.rank() < first.rank()) ? rule : first;
        }
        return first == null ? Optional.empty() : Optional.of(first.permit());
    }

    /** Only the answers of branches with many rules are kept: there may be a branch for each entry of a list. */
    private Optional<Rule> firstRule(Question question) {
        return question.branch.rules.size() > FEW_RULES
                ? answers.computeIfAbsent(question, this::search)
                : search(question);
    }

    private Optional<Rule> search(Question question) {
        for (Rule rule : question.branch.rules) {
            rulesTried++;
            if (lists.get(rule.list()) && rule.covers(question.module.name(), question.operation)) {
                return Optional.of(rule);
            }
        }
        return Optional.empty();
    }

    private boolean permitsByDefault(String leaf) {
        return nacm.text(leaf).equals("permit");
    }

    private static List<String> values(@Nullable DataNode node) {
        return node instanceof DataNode.LeafList leaves ? leaves.values() : List.of();
    }
}
