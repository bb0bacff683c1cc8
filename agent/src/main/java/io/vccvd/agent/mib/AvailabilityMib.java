package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.history.Timeline;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.mibs.VccvdMib;
import java.time.Duration;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** vccvdQuarterTable and vccvdDayTable: each service's availability in the quarter hours and days of UTC. */
final class AvailabilityMib {
    private static final int QUARTERS = 96;
    private static final int DAYS = 31;

    /** The numbers of the periods, from the present one's, 0. */
    private static final NavigableMap<Long, Long> NUMBERS = new TreeMap<>(
            LongStream.rangeClosed(0, QUARTERS).boxed().collect(Collectors.toMap(number -> number, number -> number)));

    private AvailabilityMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Rows<Timeline> services = Rows.numbered(objects.pseudowires().byIndex())
                .map(pseudowire -> objects.history().of(pseudowire));
        declare(mib, VccvdMib.QUARTER_ENTRY, services.expand(one -> periods(one, Duration.ofMinutes(15), QUARTERS)));
        declare(mib, VccvdMib.DAY_ENTRY, services.expand(one -> periods(one, Duration.ofDays(1), DAYS)));
    }

    /** Time down is rounded up and time up is rounded down, so that a short outage is not hidden. */
    private static void declare(Mib mib, OID entry, Rows<Timeline.Availability> rows) {
        mib.table(entry, rows)
                .column(2, row -> dateAndTime(row.since()))
                .column(3, row -> unsigned(row.tally().up() / 1000))
                .column(4, row -> roundedUp(row.tally().down()))
                .column(5, row -> rounded(row.tally().planned()))
                .column(6, row -> rounded(row.notRunning()))
                .column(7, row -> rounded(row.tally().unknown()))
                .column(8, row -> unsigned(row.tally().outages()))
                .column(9, row -> roundedUp(row.tally().longest()));
    }

    private static Variable rounded(long millis) {
        return unsigned((millis + 500) / 1000);
    }

    private static Variable roundedUp(long millis) {
        return unsigned(Math.ceilDiv(millis, 1000));
    }

    private static Rows<Timeline.Availability> periods(Timeline timeline, Duration period, int most) {
        long length = period.toMillis();
        long present = Math.floorDiv(timeline.now().toEpochMilli(), length);
        long oldest = Math.min(most, present - Math.floorDiv(timeline.start().toEpochMilli(), length));
        return Rows.numbered(NUMBERS.headMap(oldest, true)).map(number -> {
            Instant start = Instant.ofEpochMilli((present - number) * length);
            return timeline.between(start, start.plus(period));
        });
    }
}
