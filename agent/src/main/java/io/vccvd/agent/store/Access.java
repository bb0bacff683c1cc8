package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one user may do under one configuration (RFC 8341 §3.4). An administrator's session is a recovery session. */
public final class Access {
    private record Rule(
            String module,
            Optional<String> rpc,
            Optional<String> notification,
            Optional<InstancePath> path,
            String operations,
            boolean permit) {
        static Rule of(Container rule) {
            return new Rule(
                    rule.text("module-name"),
                    rule.optional("rpc-name"),
                    rule.optional("notification-name"),
                    rule.optional("path").map(text -> InstancePath.of(text, Schema.get())),
                    rule.text("access-operations"),
                    rule.text("action").equals("permit"));
        }

        boolean covers(String moduleName, String operation) {
            return isOrAny(module, moduleName) && (operations.equals("*") || operations.contains(operation));
        }

        boolean isUntyped() {
            return rpc.isEmpty() && notification.isEmpty() && path.isEmpty();
        }
    }

    private static final Set<String> DENIED_BY_DEFAULT = Set.of("kill-session", "delete-config");

    private final boolean unrestricted;
    private final Container nacm;
    private final List<Rule> rules;

    private Access(boolean unrestricted, Container nacm, List<Rule> rules) {
        this.unrestricted = unrestricted;
        this.nacm = nacm;
        this.rules = rules;
    }

    public static Access of(Origin origin, Container running) {
        Container nacm = running.child("nacm");
        boolean admin = running.list("system/user")
                .get(origin.user())
                .filter(user -> user.text("role").equals("admin"))
                .isPresent();
        if (origin.trusted() || admin || !nacm.flag("enable-nacm")) {
            return new Access(true, nacm, List.of());
        }
        Set<String> groups = nacm.list("groups/group").stream()
                .filter(group -> group.values("user-name").contains(origin.user()))
                .map(group -> group.text("name"))
                .collect(Collectors.toSet());
        List<Rule> rules = nacm.list("rule-list").stream()
                .filter(list -> !groups.isEmpty()
                        && list.values("group").stream().anyMatch(group -> group.equals("*") || groups.contains(group)))
                .flatMap(list -> list.list("rule").stream())
                .map(Rule::of)
                .toList();
        return new Access(false, nacm, rules);
    }

    /** §3.4.4. */
    public boolean mayInvoke(SchemaNode rpc) {
        if (unrestricted || rpc.name().equals("close-session")) {
            return true;
        }
        return decide(
                        rpc,
                        "exec",
                        rule -> rule.rpc
                                .filter(name -> isOrAny(name, rpc.name()))
                                .isPresent())
                .orElseGet(() -> !DENIED_BY_DEFAULT.contains(rpc.name()) && permitsByDefault("exec-default"));
    }

    /** §3.4.6. */
    public boolean mayReceive(SchemaNode notification) {
        return unrestricted
                || decide(
                                notification,
                                "read",
                                rule -> rule.notification
                                        .filter(name -> isOrAny(name, notification.name()))
                                        .isPresent())
                        .orElseGet(() -> permitsByDefault("read-default"));
    }

    /** An action also needs every node above it to be readable (§3.1.3). */
    public boolean mayExecute(DataPath action) {
        return action.parent().steps().stream().allMatch(this::mayRead) && permits(action, "exec");
    }

    /** Whether a node and all those above it can be read. */
    public boolean maySee(DataPath path) {
        return unrestricted || path.steps().stream().allMatch(this::mayRead);
    }

    /** A tree without what cannot be read. Filters are applied to this, so they cannot probe what is hidden. */
    public Container readable(Container tree) {
        return unrestricted ? tree : Trees.prune(tree, DataPath.root(Schema.get()), (path, _) -> mayRead(path));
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

    boolean isUnrestricted() {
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
        for (String value : Stream.concat(before.stream(), after.stream()).toList()) {
            if (before.contains(value) != after.contains(value)) {
                check(
                        leaves.parent().child(leaves.schema(), List.of(value)),
                        after.contains(value) ? "create" : "delete");
            }
        }
        if (!before.stream()
                .filter(after::contains)
                .toList()
                .equals(after.stream().filter(before::contains).toList())) {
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

    /** §3.4.5. */
    private boolean permits(DataPath path, String operation) {
        SchemaNode node = path.schema();
        return unrestricted
                || decide(
                                node,
                                operation,
                                rule -> rule.path
                                        .filter(prefix -> isBelow(path, prefix))
                                        .isPresent())
                        .orElseGet(() -> switch (operation) {
                            case "read" -> !node.isSecret() && permitsByDefault("read-default");
                            case "exec" -> !node.isWriteProtected() && permitsByDefault("exec-default");
                            default -> !node.isWriteProtected() && permitsByDefault("write-default");
                        });
    }

    private Optional<Boolean> decide(SchemaNode node, String operation, Predicate<Rule> names) {
        for (Rule rule : rules) {
            if (rule.covers(node.module().name(), operation) && (rule.isUntyped() || names.test(rule))) {
                return Optional.of(rule.permit);
            }
        }
        return Optional.empty();
    }

    private boolean permitsByDefault(String leaf) {
        return nacm.text(leaf).equals("permit");
    }

    private static boolean isBelow(DataPath path, InstancePath prefix) {
        List<InstancePath.Step> steps = path.toInstancePath().steps();
        return steps.size() >= prefix.steps().size()
                && IntStream.range(0, prefix.steps().size())
                        .allMatch(i -> steps.get(i)
                                        .node()
                                        .equals(prefix.steps().get(i).node())
                                && steps.get(i)
                                        .keys()
                                        .entrySet()
                                        .containsAll(
                                                prefix.steps().get(i).keys().entrySet()));
    }

    private static boolean isOrAny(String pattern, String name) {
        return pattern.equals("*") || pattern.equals(name);
    }

    private static List<String> values(@Nullable DataNode node) {
        return node instanceof DataNode.LeafList leaves ? leaves.values() : List.of();
    }
}
