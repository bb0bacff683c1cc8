package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.counter32;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.mibs.BfdStdMib;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** BFD-STD-MIB (RFC 7331). A session is made by giving a pseudowire a BFD type, and has its pwIndex. Those of LSPs can only be read. */
public final class BfdMib {
    public static final String SWITCH = "snmp/notifications/bfd";

    private static final int ENABLED = 1;
    private static final int ADMIN_DOWN = 3;
    private static final int SINGLE_HOP = 1;
    private static final int ASYNCHRONOUS_WITHOUT_ECHO = 2;

    private final Uptime uptime;
    private final RowEditor editor;
    private final Rows<BfdRow> sessions;

    BfdMib(ManagedObjects objects, RowEditor editor) {
        this.editor = editor;
        uptime = objects.uptime();
        sessions = Rows.numbered(objects.pseudowires().byIndex())
                .map((ManagedPseudowire row) -> BfdRow.of(row))
                .and(Rows.numbered(objects.lsps().byIndex())
                        .map((ManagedLsp row) -> BfdRow.of(row))
                        .shifted(ManagedLsp.SESSION_INDEX_OFFSET));
    }

    void declare(Mib mib, ManagedObjects objects, SecondIndexes indexes, Rows<Long> lspsByDiscriminator) {
        mib.scalars(BfdStdMib.SCALARS, () -> objects.datastore().running().system())
                .constant(1, integer(ENABLED))
                .constant(2, integer(1))
                .writable(3, system -> truth(system.flag(SWITCH)), SetRequest.leaf("system/" + SWITCH, Syntax.TRUTH))
                .constant(4, unsigned(0));
        declareSessions(mib.table(BfdStdMib.SESS_ENTRY, sessions));
        declarePerformance(mib.table(BfdStdMib.SESS_PERF_ENTRY, sessions));
        mib.table(
                        BfdStdMib.SESS_DISC_MAP_ENTRY,
                        indexes.by(pseudowire -> pseudowire
                                        .status()
                                        .bfd()
                                        .map(bfd -> new OID(new int[] {bfd.localDiscriminator()})))
                                .map(pseudowire -> Optional.of(pseudowire.index()))
                                .and(lspsByDiscriminator))
                .column(1, Smi::unsigned);
        mib.table(
                        BfdStdMib.SESS_IP_MAP_ENTRY,
                        indexes.by(pseudowire -> BfdRow.of(pseudowire).map(BfdMib::ipIndex)))
                .column(1, pseudowire -> unsigned(pseudowire.index()));
    }

    /** The value of IANAbfdSessStateTC, which is one more than the code on the wire. */
    public static int stateNumber(BfdState state) {
        return state.ordinal() + 1;
    }

    private void declareSessions(Mib.Table<BfdRow> table) {
        table.constant(2, unsigned(1))
                .constant(3, integer(SINGLE_HOP))
                .column(4, session -> unsigned(session.bfd().localDiscriminator()))
                .column(5, session -> unsigned(session.bfd().remoteDiscriminator()))
                .column(6, session -> unsigned(session.sourcePort() != 0 ? session.destinationPort() : 0))
                .column(7, session -> unsigned(session.sourcePort()))
                .constant(8, unsigned(0))
                .writable(
                        9,
                        session -> integer(session.parameters().adminDown() ? ADMIN_DOWN : ENABLED),
                        leaf("admin-down", Syntax.enumeration("false", "", "true")))
                .column(10, session -> integer(operStatus(session.bfd().state())))
                .column(11, session -> integer(stateNumber(session.bfd().state())))
                .column(12, session -> truth(session.bfd().remoteHeard()))
                .column(
                        BfdStdMib.DIAG,
                        session -> integer(lastDiagnostic(session).code()))
                .constant(14, integer(ASYNCHRONOUS_WITHOUT_ECHO))
                .column(15, session -> truth(session.isSeamless()))
                .constant(16, truth(false))
                .constant(17, truth(false))
                .column(18, session -> integer(session.ifIndex()))
                .column(19, session -> addressType(session.localAddress()))
                .column(20, session -> address(session.localAddress()))
                .column(21, session -> addressType(session.remoteAddress()))
                .column(22, session -> address(session.remoteAddress()))
                .writable(23, session -> truth(session.checksTtl()), leaf("ttl-check", Syntax.TRUTH))
                .column(24, session -> unsigned(session.checksTtl() ? 255 : 0))
                .writable(
                        25,
                        session -> unsigned(session.parameters().desiredMinTx()),
                        leaf("desired-min-tx-interval", Syntax.UNSIGNED))
                .writable(
                        26,
                        session -> unsigned(session.parameters().requiredMinRx()),
                        leaf("required-min-rx-interval", Syntax.UNSIGNED))
                .constant(27, unsigned(0))
                .writable(
                        28,
                        session -> unsigned(session.parameters().multiplier()),
                        leaf("local-multiplier", Syntax.UNSIGNED))
                .column(29, session -> unsigned(session.bfd().transmitInterval()))
                .constant(30, unsigned(0))
                .column(
                        31,
                        session -> unsigned(
                                session.bfd().remoteHeard()
                                        ? session.bfd().remoteMultiplier()
                                        : session.parameters().multiplier()))
                .column(32, session -> truth(session.authentication().isPresent()))
                .column(
                        33,
                        session -> integer(session.authentication()
                                .map(settings -> settings.type().code())
                                .orElse(-1)))
                .column(
                        34,
                        session -> integer(session.authentication()
                                .map(BfdAuthentication::sendKey)
                                .orElse(-1)))
                // The key is never given out.
                .constant(35, text(""))
                .constant(36, integer(RowStatus.NON_VOLATILE))
                .constant(37, integer(RowStatus.ACTIVE));
    }

    private void declarePerformance(Mib.Table<BfdRow> table) {
        List<Counter> counters = List.of(Counter.BFD_IN, Counter.BFD_OUT, Counter.BFD_DROPPED);
        for (int i = 0; i < counters.size(); i++) {
            Counter counter = counters.get(i);
            table.column(1 + i, session -> counter32(session.counters().get(counter)))
                    .constant(5 + i, counter32(0))
                    .column(14 + i, session -> counter64(session.counters().get(counter)))
                    .constant(17 + i, counter64(0));
        }
        table.column(4, session -> stamp(session.lastDrop()))
                .constant(8, ticks(0))
                .column(9, session -> stamp(session.history().lastUp()))
                .column(10, session -> stamp(session.history().lastFailure()))
                .column(
                        11,
                        session -> integer(
                                session.history().lastFailureDiagnostic().code()))
                .column(12, session -> counter32(session.history().ups()))
                .column(13, session -> ticks(uptime.ticksAt(session.discontinuity())));
    }

    /** A session's columns can be set in the PDU that creates its pseudowire, since they have the same index. */
    private Mib.Setter leaf(String name, Syntax syntax) {
        RowEditor.Assignment leaf = editor.leaf("vccv/bfd/" + name, syntax);
        Mib.Setter setter = editor.setter(leaf.then(RowEditor.Stage.CHECK, row -> {
            if (!row.entry().optional("vccv/cv-types").orElse("").contains("bfd")) {
                throw new SnmpError(PDU.inconsistentName);
            }
        }));
        return (request, index, value) -> {
            if (sessions.get(index) instanceof BfdRow.OfLsp) {
                throw new SnmpError(PDU.notWritable);
            }
            setter.stage(request, index, value);
        };
    }

    private Variable stamp(OptionalLong time) {
        return ticks(time.isPresent() ? uptime.ticksAt(time.getAsLong()) : 0);
    }

    /** RFC 7331 defines bfdSessDiag by the last fall from Up, so it outlasts the recovery. */
    private static Diagnostic lastDiagnostic(BfdRow session) {
        Diagnostic present = session.bfd().diagnostic();
        return present == Diagnostic.NONE ? session.history().lastDownDiagnostic() : present;
    }

    private static int operStatus(BfdState state) {
        return switch (state) {
            case UP -> 1;
            case DOWN, INIT -> 2;
            case ADMIN_DOWN -> ADMIN_DOWN;
        };
    }

    private static OID ipIndex(BfdRow session) {

        return new OID(new int[] {session.ifIndex()})
                .append(SecondIndex.addressIndex(session.localAddress()))
                .append(SecondIndex.addressIndex(session.remoteAddress()));
    }
}
