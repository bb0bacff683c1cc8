package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.PerformanceHistory;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.mibs.PwStdMib;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The performance tables of PW-STD-MIB. They count customers' frames, and no OAM. */
final class PwPerformanceMib {
    private static final int COUNTS = 4;

    /** An interval is valid if it was this close to whole. */
    private static final int SLACK_SECONDS = 10;

    private record Day(PerformanceHistory.Interval interval, boolean current) {}

    private PwPerformanceMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Rows<ManagedPseudowire> rows = Rows.numbered(objects.pseudowires().byIndex());
        Mib.Table<PerformanceHistory.Traffic> current = mib.table(
                PwStdMib.PERF_CURRENT_ENTRY,
                rows.map(row -> Optional.of(row.performance()
                        .quarters()
                        .current(row.traffic(), objects.clock().nanos())
                        .traffic())));
        Mib.Table<PerformanceHistory.Interval> quarters = mib.table(
                        PwStdMib.PERF_INTERVAL_ENTRY,
                        rows.expand(
                                row -> Rows.listed(row.performance().quarters().past())))
                .column(2, interval -> truth(interval.seconds() >= PerformanceHistory.QUARTER_SECONDS - SLACK_SECONDS))
                .column(3, interval -> integer((int) interval.seconds()));
        Mib.Table<Day> days = mib.table(
                        PwStdMib.PERF_DAY_ENTRY,
                        rows.expand(row -> Rows.listed(days(row, objects.clock().nanos()))))
                .column(
                        2,
                        day -> truth(day.current()
                                || day.interval().seconds() >= PerformanceHistory.DAY_SECONDS - SLACK_SECONDS))
                .column(
                        3,
                        day -> integer((int) Math.min(
                                PerformanceHistory.DAY_SECONDS - 1,
                                day.interval().seconds())));
        IntStream.range(0, COUNTS).forEach(count -> {
            current.column(1 + count, traffic -> counter64(traffic.get(count)))
                    .column(5 + count, traffic -> unsigned(traffic.get(count)));
            quarters.column(4 + count, interval -> counter64(interval.traffic().get(count)))
                    .column(8 + count, interval -> unsigned(interval.traffic().get(count)));
            days.column(4 + count, day -> counter64(day.interval().traffic().get(count)));
        });
    }

    /** Day 1 is today. */
    private static List<Day> days(ManagedPseudowire row, long now) {
        PerformanceHistory.Series days = row.performance().days();
        return Stream.concat(
                        Stream.of(new Day(days.current(row.traffic(), now), true)),
                        days.past().stream().map(day -> new Day(day, false)))
                .toList();
    }
}
