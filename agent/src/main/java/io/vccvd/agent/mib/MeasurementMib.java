package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.measure.Meter;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.measure.Spread;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.mibs.VccvdMib;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.Variable;

/** vccvdMeasureTable and vccvdMeasureQuarterTable: the loss and delay of pseudowires and LSPs. */
final class MeasurementMib {
    private MeasurementMib() {}

    static void declare(Mib mib, Meters meters) {
        Rows<Meter> rows = Rows.numbered(meters.byIndex());
        mib.table(VccvdMib.MEASURE_ENTRY, rows)
                .column(2, meter -> text(meter.service().name()))
                .column(3, meter -> counter64(meter.source().answered()));
        mib.table(
                        VccvdMib.MEASURE_ENTRY,
                        rows.map((Meter meter) -> meter.source().delay()))
                .column(4, delay -> counter64(delay.queries()))
                .column(5, delay -> counter64(delay.samples()))
                .column(6, delay -> gauge(delay.last().map(DelaySample::twoWay).map(Spread::micros)))
                .column(
                        7,
                        delay -> gauge(
                                delay.last().flatMap(DelaySample::variation).map(Spread::micros)))
                .column(8, delay -> truth(delay.exceeded()))
                .column(9, delay -> text(delay.trouble().orElse("")));
        mib.table(
                        VccvdMib.MEASURE_ENTRY,
                        rows.map((Meter meter) -> meter.source().loss()))
                .column(10, loss -> integer(loss.mode() == LossMode.DIRECT ? 1 : 2))
                .column(11, loss -> counter64(loss.queries()))
                .column(12, loss -> counter64(loss.samples()))
                .column(13, loss -> counter64(loss.sentOutbound()))
                .column(14, loss -> counter64(loss.lostOutbound()))
                .column(15, loss -> counter64(loss.sentInbound()))
                .column(16, loss -> counter64(loss.lostInbound()))
                .column(17, loss -> loss.samples() == 0 ? null : unsigned(loss.recentOutbound()))
                .column(18, loss -> loss.samples() == 0 ? null : unsigned(loss.recentInbound()))
                .column(19, loss -> truth(loss.exceeded()))
                .column(20, loss -> text(loss.trouble().orElse("")));
        mib.table(
                        VccvdMib.MEASURE_QUARTER_ENTRY,
                        rows.expand(meter -> Rows.numbered(meter.quarters().byAge())))
                .column(2, quarter -> dateAndTime(quarter.start()))
                .column(3, quarter -> unsigned(quarter.delays().twoWay().count()))
                .column(4, quarter -> gauge(quarter.delays().twoWay().minMicros()))
                .column(5, quarter -> gauge(quarter.delays().twoWay().avgMicros()))
                .column(6, quarter -> gauge(quarter.delays().twoWay().maxMicros()))
                .column(7, quarter -> gauge(quarter.delays().variation().avgMicros()))
                .column(8, quarter -> gauge(quarter.delays().variation().maxMicros()))
                .column(9, quarter -> unsigned(quarter.losses().samples()))
                .column(10, quarter -> counter64(quarter.losses().sentOutbound()))
                .column(11, quarter -> counter64(quarter.losses().lostOutbound()))
                .column(12, quarter -> counter64(quarter.losses().sentInbound()))
                .column(13, quarter -> counter64(quarter.losses().lostInbound()));
    }

    private static @Nullable Variable gauge(Optional<Long> micros) {
        return micros.map(Smi::unsigned).orElse(null);
    }
}
