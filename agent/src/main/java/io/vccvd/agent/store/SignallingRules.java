package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validated;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** What must be unique across tunnels: a signalled name for each peer, a control connection, and a port's protocol. */
final class SignallingRules {
    private static final SchemaNode PSEUDOWIRE = Schema.get().node("pseudowires/pseudowire");
    private static final SchemaNode TUNNEL = Schema.get().node("tunnels/tunnel");

    private static final List<SchemaNode> RIDERS = leaves(PSEUDOWIRE, "tunnel");
    private static final List<SchemaNode> PW_ID = leaves(PSEUDOWIRE, "pw-id");
    private static final List<SchemaNode> FEC_129 =
            leaves(PSEUDOWIRE, "ldp/fec129/agi", "ldp/fec129/saii", "ldp/fec129/taii");
    private static final List<SchemaNode> ADDRESSES = leaves(TUNNEL, "local-address", "remote-address");
    private static final List<SchemaNode> MPLS_PORT = leaves(TUNNEL, "local-address", "mpls-udp/local-port");
    private static final List<SchemaNode> L2TP_PORT = leaves(TUNNEL, "local-address", "l2tpv3-udp/local-port");

    static final List<List<SchemaNode>> INDEXED = List.of(PW_ID, FEC_129, ADDRESSES, MPLS_PORT, L2TP_PORT);

    private final Validated after;

    private SignallingRules(Validated after) {
        this.after = after;
    }

    private static List<SchemaNode> leaves(SchemaNode list, String... paths) {
        return Stream.of(paths).map(list::descendant).toList();
    }

    /** Looks at the entries that changed, and at the pseudowires of a tunnel that has another peer. */
    static void check(Validated after, List<Difference> differences) throws DataException {
        SignallingRules rules = new SignallingRules(after);
        Set<DataPath> pseudowires = new LinkedHashSet<>();
        Set<DataPath> tunnels = new LinkedHashSet<>();
        for (Difference difference : differences) {
            if (difference.after() instanceof Container entry && difference.isEntryOf(TUNNEL)) {
                tunnels.add(difference.path());
                rules.checkPort(difference.path(), entry);
                if (difference.before() instanceof Container old
                        && !old.text("remote-address").equals(entry.text("remote-address"))) {
                    pseudowires.addAll(after.index().holders(RIDERS, entry.key()));
                }
            } else if (difference.after() instanceof Container entry
                    && difference.isEntryOf(PSEUDOWIRE)
                    && (entry.has("ldp") || entry.has("l2tp"))) {
                pseudowires.add(difference.path());
                if (entry.has("l2tp")) {
                    tunnels.add(DataPath.entry(TUNNEL, entry.text("tunnel")));
                }
            }
        }
        rules.checkConnections(tunnels);
        rules.checkNames(pseudowires);
    }

    private void checkPort(DataPath path, Container tunnel) throws DataException {
        List<SchemaNode> own = tunnel.has("mpls-udp") ? MPLS_PORT : L2TP_PORT;
        List<String> socket = values(tunnel, own);
        List<DataPath> rivals = after.index().holders(own.equals(MPLS_PORT) ? L2TP_PORT : MPLS_PORT, socket);
        if (socket.size() == own.size() && !rivals.isEmpty()) {
            throw Rules.notUnique(
                    path.descendant(own.getLast()),
                    "a port carries either MPLS or L2TPv3, and port " + socket.getLast() + " of " + socket.getFirst(),
                    rivals.getFirst());
        }
    }

    /** Two tunnels between one socket and one peer could not tell whose a new control connection is. */
    private void checkConnections(Set<DataPath> changed) throws DataException {
        Map<List<String>, DataPath> owners = new HashMap<>();
        List<DataPath> tunnels = withPeers(changed, _ -> ADDRESSES);
        for (DataPath path : tunnels.size() > 1 ? tunnels : List.<DataPath>of()) {
            Container tunnel = entryAt(path);
            if ((tunnel.has("l2tpv3-udp") || tunnel.has("l2tpv3-ip")) && signals(tunnel)) {
                List<String> ends = new ArrayList<>(values(tunnel, ADDRESSES));
                tunnel.optional("l2tpv3-udp/local-port").ifPresent(ends::add);
                DataPath owner = owners.putIfAbsent(ends, path);
                if (owner != null) {
                    throw Rules.notUnique(
                            path,
                            "only one of two tunnels with the same ends can signal, and the control connection to "
                                    + tunnel.text("remote-address"),
                            owner);
                }
            }
        }
    }

    private boolean signals(Container tunnel) {
        return after.index().holders(RIDERS, tunnel.key()).stream()
                .anyMatch(rider -> entryAt(rider).has("l2tp"));
    }

    private void checkNames(Set<DataPath> changed) throws DataException {
        Map<String, DataPath> owners = new HashMap<>();
        for (DataPath path : withPeers(changed, entry -> entry.has("ldp/fec129") ? FEC_129 : PW_ID)) {
            Container pseudowire = entryAt(path);
            Optional<String> name = signalledName(pseudowire);
            if (name.isPresent()) {
                String peer = " towards "
                        + entryAt(DataPath.entry(TUNNEL, pseudowire.text("tunnel")))
                                .text("remote-address");
                DataPath owner = owners.putIfAbsent(name.get() + peer, path);
                if (owner != null) {
                    throw pseudowire.has("ldp/fec129")
                            ? Rules.notUnique(path.descendant(FEC_129.getFirst().parent()), "this FEC" + peer, owner)
                            : Rules.notUnique(path.descendant(PW_ID.getFirst()), name.get() + peer, owner);
                }
            }
        }
    }

    private static Optional<String> signalledName(Container pseudowire) {
        if (pseudowire.has("ldp/fec129")) {
            List<String> parts = values(pseudowire, FEC_129);
            return Optional.of(String.join(
                    " ",
                    Identifiers.distinguisher(parts.get(0)),
                    Identifiers.attachment(parts.get(1)),
                    Identifiers.attachment(parts.get(2))));
        }
        return Stream.of("ldp", "l2tp")
                .filter(pseudowire::has)
                .map(protocol -> protocol.toUpperCase(Locale.ROOT) + "'s PW ID " + pseudowire.text("pw-id"))
                .findAny();
    }

    /** The entries that have some leaves' values in common with those that changed, and then those: the later is at fault. */
    private List<DataPath> withPeers(Set<DataPath> changed, Function<Container, List<SchemaNode>> leavesOf) {
        Set<List<String>> seen = new HashSet<>();
        Set<DataPath> entries = new LinkedHashSet<>();
        for (DataPath path : changed) {
            Container entry = entryAt(path);
            List<SchemaNode> leaves = leavesOf.apply(entry);
            if (seen.add(values(entry, leaves))) {
                entries.addAll(after.index().holders(leaves, values(entry, leaves)));
            }
        }
        entries.removeAll(changed);
        entries.addAll(changed);
        return List.copyOf(entries);
    }

    private Container entryAt(DataPath path) {
        return path.find(after.root()).orElseThrow();
    }

    private static List<String> values(Container entry, List<SchemaNode> leaves) {
        return leaves.stream().flatMap(leaf -> entry.optional(leaf).stream()).toList();
    }
}
