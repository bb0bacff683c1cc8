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
import io.vccvd.yang.validate.ValueIndex;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What depends on which node this is, and the tunnels' references to LSPs, which two modules cannot state in a circle. */
final class MplsTpRules {
    private static final SchemaNode MPLS_TP = Schema.get().node("mpls-tp");
    private static final SchemaNode LSP = MPLS_TP.child("lsp");
    private static final SchemaNode TUNNEL = Schema.get().node("tunnels/tunnel");
    private static final List<String> ENDS = List.of("a", "z");

    private MplsTpRules() {}

    /** Looks at the LSPs that changed or, if the node's settings did, at all of them. */
    static void check(Validated after, List<Difference> differences) throws DataException {
        Container node = after.root().child("mpls-tp");
        List<Difference> own = differences.stream()
                .filter(difference -> difference.path().schema().isWithin(MPLS_TP))
                .toList();
        Stream<Container> lsps = own.stream().allMatch(difference -> difference.isEntryOf(LSP))
                ? own.stream()
                        .flatMap(difference ->
                                difference.after() instanceof Container entry ? Stream.of(entry) : Stream.empty())
                : node.list("lsp").stream();
        for (Container lsp : lsps.toList()) {
            checkRole(node, lsp);
            checkMepIds(lsp, after.index());
        }
        if (!own.isEmpty() || differences.stream().anyMatch(difference -> difference.isEntryOf(TUNNEL))) {
            for (Container tunnel : after.root().list("tunnels/tunnel").stream()
                    .filter(entry -> entry.has("mpls-tp"))
                    .toList()) {
                checkCarrier(node, tunnel);
            }
        }
    }

    private static void checkRole(Container node, Container lsp) throws DataException {
        Optional<String> end = endAt(node, lsp);
        if (end.isPresent() && lsp.has("toward-" + end.get())) {
            throw Rules.fault(
                    lsp,
                    LSP.child("toward-" + end.get()),
                    "side-beyond-the-end",
                    "this node is the " + end.get() + "-end, so the LSP goes no further that way");
        }
        for (String feature : List.of("cc-cv", "schedule", "measurement")) {
            if (end.isEmpty() && lsp.has(feature)) {
                throw Rules.fault(
                        lsp,
                        LSP.child(feature),
                        "not-an-end",
                        "it runs at the ends, and this node, %s::%s, is neither"
                                .formatted(node.text("global-id"), node.text("node-id")));
            }
        }
        if (lsp.has("schedule") && !node.flag("route-verification/enabled")) {
            throw Rules.fault(lsp, LSP.child("schedule"), "verification-is-off", "it needs route-verification/enabled");
        }
    }

    /** The module keeps the A ends apart, and the Z ends. One LSP's A end must not be another's Z end either. */
    private static void checkMepIds(Container lsp, ValueIndex index) throws DataException {
        for (String end : ENDS) {
            List<String> values = mepId(end).stream()
                    .map(leaf -> lsp.optional(leaf).orElseThrow())
                    .toList();
            List<DataPath> holders = index.holders(mepId(end.equals("a") ? "z" : "a"), values);
            if (!holders.isEmpty()) {
                throw Rules.notUnique(
                        DataPath.entry(LSP, lsp.text("name")).child(LSP.child(end + "-end")),
                        "the MEP-ID " + String.join("::", values),
                        holders.getFirst());
            }
        }
    }

    private static List<SchemaNode> mepId(String end) {
        return Stream.of(end + "-end/global-id", end + "-end/node-id", end + "-end/tunnel-number", "lsp-number")
                .map(LSP::descendant)
                .toList();
    }

    private static void checkCarrier(Container node, Container tunnel) throws DataException {
        String name = tunnel.text("mpls-tp/lsp");
        Optional<Container> lsp = node.list("lsp").get(name);
        if (lsp.isEmpty()) {
            throw DataError.of(ErrorTag.DATA_MISSING, "there is no LSP " + DataError.quote(name))
                    .appTag("instance-required")
                    .at(DataPath.entry(TUNNEL, tunnel.text("name")).descendant(TUNNEL.descendant("mpls-tp/lsp")))
                    .exception();
        }
        if (endAt(node, lsp.get()).isEmpty()) {
            throw Rules.fault(
                    tunnel,
                    TUNNEL.descendant("mpls-tp/lsp"),
                    "not-an-end",
                    "the LSP " + DataError.quote(name) + " does not end at this node");
        }
    }

    private static Optional<String> endAt(Container node, Container lsp) {
        return ENDS.stream()
                .filter(end -> Stream.of("global-id", "node-id")
                        .allMatch(leaf -> lsp.text(end + "-end/" + leaf).equals(node.text(leaf))))
                .findAny();
    }
}
