package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ClearableCounters;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** vccvdOffenderTable, vccvdPwOffenderTable and vccvdLspOffenderTable. */
final class OffenderMib {
    private static final Rows<Offender> NONE = Rows.listed(List.of());

    private OffenderMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Uptime uptime = objects.uptime();
        Rows<Offender> ofEngine = Rows.listed(List.of(Discard.values()))
                .expand(reason -> Rows.indexed(
                        objects.engine().totals().offenders(reason).stream(),
                        offender -> new OID(new int[] {offender.slot()})));
        columns(mib.table(VccvdMib.OFFENDER_ENTRY, ofEngine), uptime)
                .column(9, offender -> owner(offender, false))
                .column(10, offender -> owner(offender, true));
        columns(
                mib.table(
                        VccvdMib.PW_OFFENDER_ENTRY,
                        Rows.numbered(objects.pseudowires().byIndex()).expand(one -> rowsOf(one.counters()))),
                uptime);
        columns(
                mib.table(
                        VccvdMib.LSP_OFFENDER_ENTRY,
                        Rows.numbered(objects.lsps().byIndex()).expand(one -> rowsOf(one.counters()))),
                uptime);
    }

    private static Rows<Offender> rowsOf(ClearableCounters counters) {
        List<Offender> offenders = counters.offenders();
        return offenders.isEmpty()
                ? NONE
                : Rows.indexed(
                        offenders.stream(),
                        offender -> new OID(new int[] {offender.reason().ordinal() + 1, offender.slot()}));
    }

    private static Mib.Table<Offender> columns(Mib.Table<Offender> table, Uptime uptime) {
        return table.column(3, offender -> integer(offender.field().ordinal()))
                .column(4, offender -> unsigned(offender.value()))
                .column(5, offender -> text(offender.port().orElse("")))
                .column(
                        6,
                        offender -> text(offender.peer()
                                .map(CanonicalForm::of)
                                .or(offender::mac)
                                .orElse("")))
                .column(7, offender -> counter64(offender.packets()))
                .column(8, offender -> dateAndTime(uptime.dateOf(offender.lastSeen())));
    }

    private static Variable owner(Offender offender, boolean lsp) {
        return text(offender.owner()
                .filter(owner -> owner.isLsp() == lsp)
                .map(Offender.Owner::name)
                .orElse(""));
    }
}
