package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.Defect;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.smi.Variable;

/** VCCVD-MIB's tables of capabilities, counters and statuses. */
public final class VccvMib {
    private VccvMib() {}

    static void declare(Mib mib, ManagedObjects objects, Notifier notifier) {
        Rows<ManagedPseudowire> rows = Rows.numbered(objects.pseudowires().byIndex());
        mib.table(VccvdMib.CAPABILITY_ENTRY, rows)
                .column(1, row -> bits(row.status().local().ccMask()))
                .column(2, row -> bits(row.status().local().cvMask()))
                .column(3, row -> bits(row.status().remote().ccMask() & 0x0F))
                .column(4, row -> bits(row.status().remote().cvMask()))
                .column(5, row -> bits(row.status().selection().asMasks().ccMask()))
                .column(6, row -> bits(row.status().selection().asMasks().cvMask()))
                .column(7, row -> unsigned(row.status().bfd().isPresent() ? row.index() : 0));

        Mib.Table<ManagedPseudowire> counters = mib.table(VccvdMib.COUNTER_ENTRY, rows)
                .column(1, row -> counter64(row.count(Counter.VCCV_IN)))
                .column(2, row -> counter64(row.count(Counter.VCCV_OUT)));
        List<Discard> reasons =
                Stream.of(Discard.values()).filter(Discard::perPseudowire).toList();
        reasons.forEach(reason ->
                counters.column(VccvdMib.FIRST_DISCARD + reasons.indexOf(reason), row -> counter64(row.count(reason))));

        mib.table(VccvdMib.STATUS_ENTRY, rows)
                .column(VccvdMib.DOWN_REASON, row -> downReason(row.status().downReason()))
                .column(
                        2,
                        row -> integer(row.status()
                                .bfd()
                                .map(BfdStatus::defect)
                                .orElse(Defect.NONE)
                                .ordinal()))
                .column(
                        VccvdMib.BFD_DIAG,
                        row -> integer(row.status()
                                .bfd()
                                .map(BfdStatus::diagnostic)
                                .orElse(Diagnostic.NONE)
                                .code()))
                .column(
                        4,
                        row -> integer(row.status()
                                .bfd()
                                .map(BfdStatus::remoteDiagnostic)
                                .orElse(Diagnostic.NONE)
                                .code()))
                .column(5, row -> counter64(row.counters().bfdHistory().failures()))
                .column(6, row -> ticks(objects.uptime().ticksAt(row.discontinuity())))
                .column(VccvdMib.UNEXPECTED_SOURCE, VccvMib::unexpectedSource);

        mib.table(VccvdMib.DISCARD_ENTRY, Rows.listed(List.of(Discard.values())))
                .column(2, reason -> counter64(objects.engine().totals().get(reason)));
        mib.scalars(VccvdMib.SCALARS, objects::engine)
                .column(6, engine -> counter64(engine.pauses()))
                .column(7, engine -> ticks(objects.uptime().ticksAt(engine.discontinuity())));

        mib.scalars(VccvdMib.SCALARS, () -> notifier)
                .column(VccvdMib.HELD_BACK, source -> counter64(source.heldBack()))
                .column(2, source -> counter64(source.undelivered()));
    }

    public static Variable downReason(Optional<DownReason> why) {
        return integer(why.map(reason -> reason.ordinal() + 1).orElse(0));
    }

    public static Variable unexpectedSource(ManagedPseudowire row) {
        return text(row.pseudowire().unexpectedSource().orElse(""));
    }
}
