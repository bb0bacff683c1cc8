package io.vccvd.agent.mib;

import static io.vccvd.agent.mib.RowEditor.Stage.CHECK;
import static io.vccvd.agent.mib.RowEditor.Stage.MAIN;
import static io.vccvd.agent.mib.RowEditor.custom;
import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter32;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.OperStatus;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.ValueType;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** PW-STD-MIB (RFC 5601): its scalars, pwTable and the mapping tables. */
public final class PwMib {
    public static final String UP_DOWN_SWITCH = "snmp/notifications/pseudowire-up-down";
    public static final String DELETED_SWITCH = "snmp/notifications/pseudowire-deleted";

    private static final int OUTBOUND_LABEL = 30;
    private static final int INBOUND_LABEL = 31;

    private static final int STATUS_INDICATION = 1;
    private static final int VCCV = 2;
    private static final int FCS_RETENTION_DISABLED = 1 << 3;
    private static final int LONGEST_QUARTER = 899;

    private final Uptime uptime;
    private final RowEditor editor;

    PwMib(Uptime uptime, RowEditor editor) {
        this.uptime = uptime;
        this.editor = editor;
    }

    void declare(Mib mib, ManagedObjects objects, SecondIndexes indexes) {
        // This counter has no discontinuity time, so clearing the counters leaves it alone.
        Counters totals = objects.engine().sinceStart();
        mib.scalars(PwStdMib.OBJECTS, () -> objects.datastore().running().system())
                .column(1, _ -> unsigned(editor.nextIndex()))
                .column(
                        6,
                        _ -> counter32(Stream.of(Discard.values())
                                .mapToLong(totals::get)
                                .sum()))
                .writable(
                        9,
                        system -> truth(system.flag(UP_DOWN_SWITCH)),
                        SetRequest.leaf("system/" + UP_DOWN_SWITCH, Syntax.TRUTH))
                .writable(
                        10,
                        system -> truth(system.flag(DELETED_SWITCH)),
                        SetRequest.leaf("system/" + DELETED_SWITCH, Syntax.TRUTH))
                .writable(
                        11,
                        system -> unsigned(system.number("snmp/notifications/rate")),
                        SetRequest.leaf("system/snmp/notifications/rate", Syntax.UNSIGNED));
        RowEditor.Table<ManagedPseudowire> table = editor.table(
                mib, PwStdMib.PW_ENTRY, Rows.numbered(objects.pseudowires().byIndex()));
        declareSettings(table);
        declareState(table);
        declareAbsentFeatures(table);
        PwSignallingColumns.declare(mib, objects, indexes, table);
        mib.table(
                        PwStdMib.INDEX_MAPPING_ENTRY,
                        indexes.by(row -> Optional.of(typeAndId(row).append(peer(row)))))
                .column(5, row -> unsigned(row.index()));
        mib.table(
                        PwStdMib.PEER_MAPPING_ENTRY,
                        indexes.by(row -> Optional.of(peer(row).append(typeAndId(row)))))
                .column(5, row -> unsigned(row.index()));
    }

    /** The bindings that name a pseudowire, then those of the cause. */
    public static List<VariableBinding> about(long index, PseudowireStatus status, VariableBinding... cause) {
        InetAddress peer = status.tunnel().remoteAddress();
        return Stream.concat(
                        Stream.of(
                                binding(
                                        PwStdMib.NAME,
                                        index,
                                        text(status.config().name())),
                                binding(
                                        PwStdMib.ID,
                                        index,
                                        unsigned(status.config().pwId())),
                                binding(PwStdMib.PEER_ADDR_TYPE, index, addressType(peer)),
                                binding(PwStdMib.PEER_ADDR, index, address(peer))),
                        Stream.of(cause))
                .toList();
    }

    public static VariableBinding binding(int column, long index, Variable value) {
        return new VariableBinding(below(PwStdMib.PW_ENTRY, column, index), value);
    }

    /** The editor of every table that is indexed by pwIndex. */
    static RowEditor editor(ManagedObjects objects) {
        return new RowEditor(objects, Indexes.Kind.PSEUDOWIRE, new RowEditor.Policy() {
            @Override
            public String defaultName(long index) {
                return "pw-" + index;
            }

            @Override
            public boolean isComplete(Map<OID, Variable> values) {
                IntPredicate has = column -> values.containsKey(below(PwStdMib.PW_ENTRY, column));
                boolean tunnel = has.test(PwStdMib.PEER_ADDR)
                        || values.containsKey(below(VccvdMib.PW_CONFIG_ENTRY, PwConfigMib.TUNNEL));
                return tunnel
                        && IntStream.of(PwStdMib.ID, OUTBOUND_LABEL, INBOUND_LABEL)
                                .allMatch(has);
            }

            @Override
            public boolean isActive(Container entry) {
                return entry.flag("enabled") && entry.flag("in-service");
            }

            @Override
            public void setInService(RowChange row, boolean inService) {
                row.change(
                        row.entry().schema().child("in-service"),
                        entry -> entry.set("in-service", Optional.of(false).filter(_ -> !inService)));
            }
        });
    }

    public static Variable faults(Faults faults) {
        return bits(faults.mask() & 0x1F);
    }

    private void declareSettings(RowEditor.Table<ManagedPseudowire> table) {
        ValueType.Enumeration types =
                (ValueType.Enumeration) editor.list.child("pw-type").type();
        Syntax type = value -> types.nameOf(Integer.parseInt(Syntax.INTEGER.toText(value)))
                .orElseThrow(() -> new SnmpError(PDU.wrongValue));
        table.writable(
                        PwStdMib.TYPE,
                        row -> integer(config(row).pwType()),
                        editor.leaf("pw-type", type).whileInactive())
                .writable(
                        3,
                        row -> integer(PwSignallingColumns.owner(config(row).setup())),
                        custom(
                                Syntax.enumeration("manual"),
                                CHECK,
                                (row, _) -> RowChange.require(
                                        !row.entry().has("ldp") && !row.entry().has("l2tp"))))
                .writable(
                        4,
                        row -> integer(config(row).setup().isMpls() ? 1 : 2),
                        custom(
                                Syntax.enumeration("mpls", "l2tp"),
                                CHECK,
                                (row, psn) -> RowChange.require(isMpls(row) == psn.equals("mpls"))))
                .writable(
                        PwStdMib.PEER_ADDR_TYPE,
                        row -> addressType(row.status().tunnel().remoteAddress()),
                        custom(
                                Syntax.enumeration("ipv4", "ipv6"),
                                CHECK,
                                (row, version) -> RowChange.require(
                                        tunnelOf(row).text("remote-address").contains(":") == version.equals("ipv6"))))
                .writable(
                        PwStdMib.PEER_ADDR,
                        row -> address(row.status().tunnel().remoteAddress()),
                        custom(Syntax.ADDRESS, RowEditor.Stage.PEER, PwMib::choosePeer)
                                .whileInactive())
                .writable(
                        PwStdMib.ID,
                        row -> unsigned(config(row).pwId()),
                        editor.leaf("pw-id", Syntax.UNSIGNED).whileInactive())
                .writable(
                        17,
                        row -> truth(config(row).controlWord()),
                        editor.leaf("control-word", Syntax.TRUTH).whileInactive())
                .writable(
                        18,
                        row -> unsigned(config(row).mtu()),
                        editor.leaf("mtu", Syntax.UNSIGNED).whileInactive())
                .writable(
                        OUTBOUND_LABEL,
                        row -> PwSignallingColumns.label(row.status().outbound()),
                        label("out-label", "remote-session-id"))
                .writable(
                        INBOUND_LABEL,
                        row -> PwSignallingColumns.label(row.status().inbound()),
                        label("in-label", "local-session-id"))
                .writable(PwStdMib.NAME, row -> text(row.name()), editor.leaf("name", Syntax.TEXT))
                .writable(
                        33,
                        row -> text(row.config().optional("description").orElse("")),
                        editor.optionalLeaf("description", Syntax.TEXT, ""))
                .writable(37, row -> truth(row.config().flag("enabled")), editor.leaf("enabled", Syntax.TRUTH))
                .rowStatus(44, row -> row.config().flag("in-service"))
                .writable(
                        45,
                        _ -> integer(RowStatus.NON_VOLATILE),
                        custom(Syntax.enumeration("", "", "nonVolatile"), CHECK, (_, _) -> {}))
                .writable(
                        46, row -> truth(row.config().flag("vccv/enabled")), editor.leaf("vccv/enabled", Syntax.TRUTH));
    }

    private void declareState(RowEditor.Table<ManagedPseudowire> table) {
        table.column(11, row -> integer(row.ifIndex()))
                .column(20, row -> capabilities(row, config(row).capabilities()))
                .column(25, row -> capabilities(row, row.status().remote()))
                .column(34, row -> ticks(uptime.ticksAt(row.status().createdAt())))
                .column(35, row -> upTime(row.status()))
                .column(36, row -> ticks(uptime.ticksAt(row.status().changedAt())))
                .column(
                        PwStdMib.OPER_STATUS,
                        row -> integer(OperStatus.of(row.status()).pwNumber()))
                .column(PwStdMib.LOCAL_STATUS, row -> faults(row.status().localFaults()))
                .column(PwStdMib.REMOTE_STATUS, row -> faults(row.status().remoteFaults()))
                .column(
                        42,
                        row -> integer((int) Math.min(
                                LONGEST_QUARTER,
                                row.performance()
                                        .quarters()
                                        .current(row.traffic(), uptime.clock().nanos())
                                        .seconds())))
                .column(43, row -> integer(row.performance().quarters().past().size()));
    }

    /** Priorities, stitching, groups, fragmentation, FCS retention and our own interface description. */
    private static void declareAbsentFeatures(RowEditor.Table<ManagedPseudowire> table) {
        IntStream.of(5, 6).forEach(column -> table.constant(column, integer(0)));
        IntStream.of(10, 13, 26).forEach(column -> table.constant(column, unsigned(0)));
        table.constant(19, truth(false))
                .constant(27, bits(1))
                .constant(28, integer(1))
                .constant(29, bits(FCS_RETENTION_DISABLED));
    }

    private Variable upTime(PseudowireStatus status) {
        return ticks(status.isUp() ? uptime.ticks() - uptime.ticksAt(status.changedAt()) : 0);
    }

    private static Variable capabilities(ManagedPseudowire row, Capabilities vccv) {
        boolean status = config(row).statusRefresh().isPresent()
                || row.status()
                        .negotiation()
                        .terms()
                        .filter(Terms::statusSignalled)
                        .isPresent()
                || row.status().selection().bfd().filter(CvType::signalsStatus).isPresent();
        return bits((status ? STATUS_INDICATION : 0) | (vccv.ccMask() == 0 ? 0 : VCCV));
    }

    /** The column holds a label or a session ID, according to the tunnel. */
    private static RowEditor.Assignment label(String mpls, String l2tp) {
        return custom(
                        Syntax.UNSIGNED,
                        MAIN,
                        (row, number) -> row.set(
                                isMpls(row) ? "static-mpls/" + mpls : "static-l2tp/" + l2tp, Optional.of(number)))
                .whileInactive();
    }

    /** Unless its tunnel goes there already, the pseudowire takes the only one that does. */
    private static void choosePeer(RowChange row, String address) {
        List<String> tunnels = row.root().list(Pseudowires.TUNNELS).stream()
                .filter(tunnel -> tunnel.text("remote-address").equals(address))
                .map(tunnel -> tunnel.text("name"))
                .toList();
        if (row.entry().optional("tunnel").filter(tunnels::contains).isEmpty()) {
            RowChange.require(tunnels.size() == 1 && !row.wasSet("tunnel"));
            row.set("tunnel", Optional.of(tunnels.getFirst()));
        }
    }

    static boolean isMpls(RowChange row) {
        return !tunnelOf(row).has("l2tpv3-udp") && !tunnelOf(row).has("l2tpv3-ip");
    }

    private static Container tunnelOf(RowChange row) {
        return row.entry()
                .optional("tunnel")
                .flatMap(row.root().list(Pseudowires.TUNNELS)::get)
                .orElseThrow(() -> new SnmpError(PDU.inconsistentValue));
    }

    private static OID typeAndId(ManagedPseudowire row) {
        return below(new OID(), config(row).pwType(), config(row).pwId());
    }

    private static OID peer(ManagedPseudowire row) {
        return SecondIndex.addressIndex(row.status().tunnel().remoteAddress());
    }

    private static PseudowireConfig config(ManagedPseudowire row) {
        return row.status().config();
    }
}
