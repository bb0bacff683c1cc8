package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What LDP's settings and the rest of the configuration must agree on. */
final class LdpRules {
    private static final SchemaNode LDP = Schema.get().node("ldp");
    private static final SchemaNode PSEUDOWIRE = Schema.get().node("pseudowires/pseudowire");
    private static final SchemaNode TUNNEL = Schema.get().node("tunnels/tunnel");

    private static final SchemaNode LSP = Schema.get().node("mpls-tp/lsp");

    private LdpRules() {}

    /** Looks at the pseudowires and LSPs that changed or, if LDP's settings or a tunnel did, at every entry. */
    static void check(Container root, List<Difference> differences, List<SchemaNode> inLabels) throws DataException {
        boolean all = differences.stream()
                .anyMatch(difference ->
                        difference.path().schema().isWithin(LDP) || (root.has("ldp") && difference.isEntryOf(TUNNEL)));
        if (all && root.has("ldp")) {
            checkFamilies(root.child("ldp"));
        }
        Stream<Container> entries = all
                ? Stream.of("tunnels/tunnel", "mpls-tp/lsp", "pseudowires/pseudowire")
                        .flatMap(list -> root.list(list).stream())
                : differences.stream()
                        .filter(difference -> difference.isEntryOf(PSEUDOWIRE) || difference.isEntryOf(LSP))
                        .flatMap(difference ->
                                difference.after() instanceof Container entry ? Stream.of(entry) : Stream.empty());
        for (Container entry : entries.toList()) {
            if (entry.schema().equals(PSEUDOWIRE) && entry.has("ldp")) {
                checkSignalled(root, entry);
            }
            for (SchemaNode leaf : root.has("ldp") ? inLabels : List.<SchemaNode>of()) {
                if (leaf.isWithin(entry.schema())) {
                    checkLabel(root.child("ldp/label-range"), entry, leaf);
                }
            }
        }
    }

    private static boolean isIpv6(String address) {
        return address.contains(":");
    }

    /** Why LDP has no transport address in the family of an address, if it has none. */
    private static Optional<String> lacksFamily(Container ldp, String address) {
        if (isIpv6(address)) {
            return Optional.of("LDP does not run over IPv6: configure /ldp/ipv6 with a transport-address")
                    .filter(_ -> !ldp.has("ipv6"));
        }
        return Optional.of("LDP does not run over IPv4: change /ldp/ipv6/mode").filter(_ -> isIpv6Only(ldp));
    }

    private static boolean isIpv6Only(Container ldp) {
        return ldp.has("ipv6") && ldp.text("ipv6/mode").equals("ipv6-only");
    }

    private static void checkFamilies(Container ldp) throws DataException {
        for (String leaf : List.of("transport-address", "interface")) {
            if (isIpv6Only(ldp) && ldp.has(leaf)) {
                throw familyIsOff(leaf, "this is for IPv4, and /ldp/ipv6/mode is ipv6-only: use /ldp/ipv6/" + leaf);
            }
        }
        for (String peer : ldp.values("targeted-peer")) {
            Optional<String> lack = lacksFamily(ldp, peer);
            if (lack.isPresent()) {
                throw familyIsOff("targeted-peer", peer + " cannot be reached, since " + lack.get());
            }
        }
    }

    private static DataException familyIsOff(String leaf, String message) {
        return DataError.of(ErrorTag.OPERATION_FAILED, message)
                .appTag("family-is-off")
                .at(DataPath.root(Schema.get()).child(LDP).child(LDP.child(leaf)))
                .exception();
    }

    private static void checkSignalled(Container root, Container pseudowire) throws DataException {
        SchemaNode node = PSEUDOWIRE.child("ldp");
        if (!root.has("ldp")) {
            throw Rules.fault(pseudowire, node, "ldp-is-off", "LDP is not running: configure /ldp with an lsr-id");
        }
        String local = root.list("tunnels/tunnel")
                .get(pseudowire.text("tunnel"))
                .orElseThrow()
                .text("local-address");
        Container ldp = root.child("ldp");
        Optional<String> lack = lacksFamily(ldp, local);
        if (lack.isPresent()) {
            throw Rules.fault(
                    pseudowire,
                    node,
                    "not-the-transport-address",
                    "its tunnel's local-address is " + local + ", and " + lack.get());
        }
        String transport = isIpv6(local)
                ? ldp.text("ipv6/transport-address")
                : ldp.optional("transport-address").orElse(ldp.text("lsr-id"));
        if (!local.equals(transport)) {
            throw Rules.fault(
                    pseudowire,
                    node,
                    "not-the-transport-address",
                    "its tunnel's local-address, " + local + ", is not LDP's transport address, " + transport);
        }
    }

    private static void checkLabel(Container range, Container entry, SchemaNode leaf) throws DataException {
        int label = entry.optional(leaf).map(Integer::valueOf).orElse(0);
        if (label >= range.integer("first") && label <= range.integer("last")) {
            throw Rules.fault(
                    entry,
                    leaf,
                    "label-in-ldp-range",
                    "in-label %d lies in LDP's label-range, %s to %s"
                            .formatted(label, range.text("first"), range.text("last")));
        }
    }
}
