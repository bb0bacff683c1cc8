package io.vccvd.agent.mib;

import static io.vccvd.agent.mib.RowEditor.Stage.CHECK;
import static io.vccvd.agent.mib.RowEditor.Stage.FIRST;
import static io.vccvd.agent.mib.RowEditor.Stage.MAIN;
import static io.vccvd.agent.mib.RowEditor.custom;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** vccvdTunnelTable. */
final class TunnelMib implements RowEditor.Policy {
    private static final int LOCAL_ADDRESS = 4;
    private static final int REMOTE_ADDRESS = 5;
    private static final int ENCAPSULATION = 6;

    /** In the order of their numbers, from 1. */
    private static final List<String> ENCAPSULATIONS =
            List.of("mpls-udp", "mpls-ethernet", "l2tpv3-udp", "l2tpv3-ip", "mpls-tp");

    private static final HexFormat MAC = HexFormat.ofDelimiter(":");

    private final ConcurrentNavigableMap<Long, Container> rows = new ConcurrentSkipListMap<>();

    void declare(Mib mib, ManagedObjects objects) {
        RowEditor editor = new RowEditor(objects, Indexes.Kind.TUNNEL, this);
        mib.scalars(VccvdMib.SCALARS, editor::nextIndex).column(5, Smi::unsigned);
        editor.table(mib, VccvdMib.TUNNEL_ENTRY, Rows.numbered(rows))
                .writable(2, entry -> text(entry.text("name")), editor.leaf("name", Syntax.TEXT))
                .writable(
                        3,
                        entry -> integer(entry.text("local-address").contains(":") ? 2 : 1),
                        custom(
                                Syntax.enumeration("ipv4", "ipv6"),
                                CHECK,
                                (row, version) -> RowChange.require(
                                        row.entry().text("local-address").contains(":") == version.equals("ipv6"))))
                .writable(
                        LOCAL_ADDRESS,
                        entry -> addressOf(entry.optional("local-address")),
                        editor.leaf("local-address", Syntax.ADDRESS))
                .writable(
                        REMOTE_ADDRESS,
                        entry -> addressOf(entry.optional("remote-address")),
                        editor.leaf("remote-address", Syntax.ADDRESS))
                .writable(
                        ENCAPSULATION,
                        entry -> integer(ENCAPSULATIONS.indexOf(encapsulation(entry)) + 1),
                        custom(
                                Syntax.enumeration(ENCAPSULATIONS.toArray(String[]::new)),
                                FIRST,
                                TunnelMib::setEncapsulation))
                .writable(
                        7, entry -> number(entry, "local-port"), setting("local-port", Syntax.unsigned(0, 0xFFFF), "0"))
                .writable(
                        8,
                        entry -> number(entry, "remote-port"),
                        setting("remote-port", Syntax.unsigned(0, 0xFFFF), "0"))
                .writable(
                        9,
                        entry -> text(settings(entry, "out-label")
                                .map(found -> String.join(" ", found.values("out-label")))
                                .orElse("")),
                        custom(TunnelMib::labels, MAIN, TunnelMib::setLabels))
                .writable(
                        10,
                        entry -> number(entry, "in-label"),
                        setting("in-label", Syntax.unsigned(0, LabelEntry.MAX_LABEL), "0"))
                .writable(
                        11,
                        entry -> text(value(entry, "interface").orElse("")),
                        setting("interface", Syntax.text(0, 15), ""))
                .writable(
                        12,
                        entry -> addressOf(value(entry, "next-hop")),
                        setting(
                                "next-hop",
                                value -> Syntax.octetsOfSize(value, 0, 4, 16).length == 0
                                        ? ""
                                        : Syntax.ADDRESS.toText(value),
                                ""))
                .writable(
                        13,
                        entry -> new OctetString(
                                MAC.parseHex(value(entry, "next-hop-mac").orElse(""))),
                        setting("next-hop-mac", value -> MAC.formatHex(Syntax.octetsOfSize(value, 0, 6)), ""))
                .column(14, entry -> integer(objects.engine().isTunnelUp(entry.text("name")) ? 1 : 2))
                .rowStatus(15, _ -> true)
                .writable(16, entry -> text(value(entry, "lsp").orElse("")), setting("lsp", Syntax.TEXT, ""));
    }

    void committed(Commit commit) {
        for (Difference tunnel : commit.entries(Pseudowires.TUNNELS)) {
            if (tunnel.after() == null) {
                rows.remove(commit.before()
                        .indexes()
                        .numberOf(Indexes.Kind.TUNNEL, tunnel.path().key().getFirst()));
            }
        }
        for (Difference tunnel : commit.entries(Pseudowires.TUNNELS)) {
            if (tunnel.after() instanceof Container entry) {
                rows.put(commit.after().indexes().numberOf(Indexes.Kind.TUNNEL, entry.text("name")), entry);
            }
        }
    }

    @Override
    public String defaultName(long index) {
        return "tunnel-" + index;
    }

    @Override
    public boolean isComplete(Map<OID, Variable> values) {
        return IntStream.of(LOCAL_ADDRESS, REMOTE_ADDRESS, ENCAPSULATION)
                .allMatch(column -> values.containsKey(below(VccvdMib.TUNNEL_ENTRY, column)));
    }

    @Override
    public boolean isActive(Container entry) {
        return true;
    }

    /** Any column but the name may change while a tunnel is active, so it never needs to be out of service. */
    @Override
    public void setInService(RowChange row, boolean inService) {
        if (!inService) {
            throw new SnmpError(PDU.wrongValue);
        }
    }

    /** Transport labels are kept. L2TP's control settings, which SNMP cannot see, may not be lost this way. */
    private static void setEncapsulation(RowChange row, String name) {
        Container before = row.entry();
        row.change(before.schema().child(name), entry -> entry.child(name, _ -> {}));
        if (!before.has(name) && ENCAPSULATIONS.stream().anyMatch(before::has)) {
            Container old = before.child(encapsulation(before));
            RowChange.require(!(old.schema().findChild("control") != null && old.has("control")));
            if (settings(row.entry(), "out-label").isPresent()) {
                setLabels(
                        row,
                        settings(before, "out-label")
                                .map(found -> String.join(" ", found.values("out-label")))
                                .orElse(""));
                row.set(name + "/in-label", value(before, "in-label"));
            }
        }
    }

    /** A leaf of whichever encapsulation the tunnel has. Where that has no such leaf, only the absent value is right. */
    private static RowEditor.Assignment setting(String leaf, Syntax syntax, String absent) {
        return custom(syntax, MAIN, (row, text) -> {
            Optional<String> value = Optional.of(text).filter(_ -> !text.equals(absent));
            if (settings(row.entry(), leaf).isPresent()) {
                String path = encapsulation(row.entry()) + "/";
                for (SchemaNode rival :
                        row.entry().schema().descendant(path + leaf).rivals()) {
                    RowChange.require(value.isEmpty()
                            || !row.wasSet(path + rival.name())
                            || !row.entry().has(path + rival.name()));
                }
                row.set(path + leaf, value);
            } else {
                RowChange.require(value.isEmpty());
            }
        });
    }

    private static String labels(Variable value) {
        SchemaNode leaf = Schema.get().node(Pseudowires.TUNNELS + "/mpls-udp/out-label");
        List<String> labels = Stream.of(Syntax.TEXT.toText(value).split(" ", -1))
                .filter(word -> !word.isEmpty())
                .map(word -> Syntax.TEXT.valueFor(leaf, text(word)))
                .toList();
        if (Set.copyOf(labels).size() < labels.size() || labels.size() > leaf.maxElements()) {
            throw new SnmpError(PDU.wrongValue);
        }
        return String.join(" ", labels);
    }

    private static void setLabels(RowChange row, String labels) {
        if (settings(row.entry(), "out-label").isPresent()) {
            String path = encapsulation(row.entry()) + "/out-label";
            row.change(
                    row.entry().schema().descendant(path),
                    entry -> entry.setAll(path, labels.isEmpty() ? List.of() : List.of(labels.split(" ", -1))));
        } else {
            RowChange.require(labels.isEmpty());
        }
    }

    private static String encapsulation(Container entry) {
        return ENCAPSULATIONS.stream().filter(entry::has).findAny().orElseThrow();
    }

    /** The encapsulation's container, if it has a child of this name. */
    private static Optional<Container> settings(Container entry, String child) {
        return Optional.of(entry.child(encapsulation(entry)))
                .filter(found -> found.schema().findChild(child) != null);
    }

    private static Optional<String> value(Container entry, String leaf) {
        return settings(entry, leaf).flatMap(found -> found.optional(leaf));
    }

    private static Variable number(Container entry, String leaf) {
        return unsigned(value(entry, leaf).map(Long::valueOf).orElse(0L));
    }

    private static Variable addressOf(Optional<String> literal) {
        return literal.map(InetAddress::ofLiteral).map(Smi::address).orElse(text(""));
    }
}
