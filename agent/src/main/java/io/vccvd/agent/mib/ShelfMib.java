package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.FlapDamping;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.shelf.Coverage;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.store.Indexes;
import io.vccvd.mibs.VccvdMib;
import java.time.Duration;
import org.snmp4j.smi.OID;

/** vccvdShelfTable, vccvdPwSilenceTable, and the settings of flap damping. */
final class ShelfMib {
    private record Row(Shelf shelf, long index, String name) {}

    private ShelfMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Silences silences = objects.silences();
        mib.table(VccvdMib.SHELF_ENTRY, Rows.derived(silences::coverage, ShelfMib::rowsOf))
                .column(3, row -> text(row.name()))
                .column(4, row -> text(row.shelf().reason()))
                .column(
                        5,
                        row -> dateAndTime(objects.uptime().dateOf(row.shelf().endsAt())))
                .column(
                        6,
                        row -> unsigned(row.shelf().secondsLeft(objects.clock().nanos())));
        mib.table(VccvdMib.PW_SILENCE_ENTRY, Rows.numbered(objects.pseudowires().byIndex()))
                .column(1, row -> truth(silences.isShelved(row)))
                .column(2, row -> truth(silences.isDamped(row)));
        mib.scalars(
                        VccvdMib.DAMPING,
                        () -> FlapDamping.Settings.in(objects.datastore().running())
                                .orElse(new FlapDamping.Settings(0, Duration.ZERO, Duration.ZERO)))
                .column(1, settings -> unsigned(settings.failures()))
                .column(2, settings -> unsigned(settings.window().toSeconds()))
                .column(3, settings -> unsigned(settings.quietTime().toSeconds()));
    }

    private static Rows<Row> rowsOf(Coverage coverage) {
        Indexes indexes = coverage.indexes();
        return Rows.indexed(
                coverage.shelves().stream()
                        .flatMap(shelf -> shelf.selector().indexIn(indexes).stream()
                                .map(index -> new Row(
                                        shelf,
                                        index,
                                        shelf.selector().nameIn(indexes).orElseThrow()))),
                row -> Smi.below(new OID(), row.shelf().selector().scope().ordinal() + 1, row.index()));
    }
}
