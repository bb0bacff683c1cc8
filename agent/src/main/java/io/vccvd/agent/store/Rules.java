package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validated;
import io.vccvd.yang.validate.Validator;
import io.vccvd.yang.validate.ValueIndex;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Everything that makes a configuration valid: the modules' constraints, and the few that they state only in words. */
public final class Rules {
    private static final Schema SCHEMA = Schema.get();
    private static final SchemaNode USER = SCHEMA.node("system/user");
    private static final SchemaNode TUNNEL = SCHEMA.node("tunnels/tunnel");

    /** The leaves that hold a label on which packets arrive. Tunnels may share one; nothing else may. */
    private static final List<SchemaNode> IN_LABELS = List.of(
            SCHEMA.node("pseudowires/pseudowire/static-mpls/in-label"),
            SCHEMA.node("tunnels/tunnel/mpls-udp/in-label"),
            SCHEMA.node("tunnels/tunnel/mpls-ethernet/in-label"),
            SCHEMA.node("mpls-tp/lsp/toward-a/in-label"),
            SCHEMA.node("mpls-tp/lsp/toward-z/in-label"));

    private static final Validator VALIDATOR = new Validator(
            SCHEMA,
            Stream.concat(
                            Stream.concat(IN_LABELS.stream(), InterfaceRules.INDEXED.stream())
                                    .map(List::of),
                            SignallingRules.INDEXED.stream())
                    .toList());

    private Rules() {}

    /** Checks {@code after}, which differs from {@code before} by exactly these differences. */
    public static Validated check(Validated before, Container after, List<Difference> differences)
            throws DataException {
        Validated result = VALIDATOR.validate(before, after, differences);
        for (Difference difference : differences) {
            if (difference.after() instanceof Container entry
                    && !difference.path().key().isEmpty()) {
                checkLabels(difference.path(), entry, result.index());
                Identifiers.check(difference.path(), entry);
                if (difference.isEntryOf(USER)) {
                    checkKeys(difference.path(), entry);
                }
            }
        }
        GroupRules.check(result, differences);
        InterfaceRules.check(result, differences);
        LdpRules.check(after, differences, IN_LABELS);
        MplsTpRules.check(result, differences);
        SignallingRules.check(result, differences);
        SwitchRules.check(result, differences);
        TargetRules.check(after, differences);
        return result;
    }

    /** Takes {@code after} as it is, for a configuration that was valid when it was stored. */
    static Validated accept(Validated before, Container after, List<Difference> differences) {
        return VALIDATOR.accept(before, after, differences);
    }

    /** Checks a whole configuration. */
    public static Validated check(Container root) throws DataException {
        Validated empty = Validated.empty(SCHEMA);
        return check(empty, root, Difference.between(empty.root(), root));
    }

    /** Refuses a change that would lock every administrator out. */
    static void checkAdministratorRemains(Container before, Container after) throws DataException {
        if (hasAdministrator(before) && !hasAdministrator(after)) {
            throw DataError.of(
                            ErrorTag.OPERATION_FAILED,
                            "this would remove the last administrator who can log in; add another first")
                    .appTag("last-administrator")
                    .at(DataPath.root(SCHEMA).descendant(USER))
                    .exception();
        }
    }

    private static boolean hasAdministrator(Container root) {
        return root.list("system/user").stream()
                .anyMatch(user ->
                        user.text("role").equals("admin") && (user.has("password") || user.has("authorized-key")));
    }

    private static void checkLabels(DataPath path, Container entry, ValueIndex index) throws DataException {
        for (SchemaNode leaf : IN_LABELS) {
            Optional<String> label = leaf.isWithin(entry.schema()) ? entry.optional(leaf) : Optional.empty();
            for (SchemaNode other : label.isEmpty() ? List.<SchemaNode>of() : IN_LABELS) {
                boolean shared = other.equals(leaf) || (leaf.isWithin(TUNNEL) && other.isWithin(TUNNEL));
                List<DataPath> holders = shared ? List.of() : index.holders(List.of(other), List.of(label.get()));
                if (!holders.isEmpty()) {
                    throw notUnique(path.descendant(leaf), "in-label " + label.get(), holders.getFirst());
                }
            }
        }
    }

    static DataException notUnique(DataPath place, String what, DataPath holder) {
        return DataError.of(ErrorTag.OPERATION_FAILED, what + " is already used by " + holder.describe())
                .appTag("data-not-unique")
                .at(place)
                .info("non-unique", place)
                .info(DataError.MENTIONS, holder)
                .exception();
    }

    /** An error at a node of a named entry. */
    static DataException fault(Container entry, SchemaNode node, String tag, String message) {
        return DataError.of(ErrorTag.OPERATION_FAILED, message)
                .appTag(tag)
                .at(DataPath.entry(entry.schema(), entry.text("name")).descendant(node))
                .exception();
    }

    private static void checkKeys(DataPath path, Container user) throws DataException {
        for (String line : user.values("authorized-key")) {
            if (AuthorizedKeys.parse(line).isEmpty()) {
                throw DataError.of(
                                ErrorTag.INVALID_VALUE,
                                "expected the content of a .pub file, without options: an Ed25519 or ECDSA key, or an RSA key of 2048 bits or more")
                        .at(path.child(USER.child("authorized-key")))
                        .exception();
            }
        }
    }
}
