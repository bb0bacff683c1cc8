package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The output of get-availability. */
public final class AvailabilityView {
    private AvailabilityView() {}

    public static void print(Element reply, boolean csv, Terminal terminal) {
        Stream<Entry> services = new Entry(reply).all("", "service");
        if (csv) {
            Csv.print(
                    terminal,
                    "name,since,until,availability-percent,up-seconds,down-seconds,outages,longest-outage-seconds,"
                            + "circuit-down-seconds,planned-seconds,not-running-seconds,unknown-seconds,deleted",
                    services.map(AvailabilityView::record));
        } else {
            terminal.list(
                    "There was no service in this period.",
                    "NAME SINCE AVAILABILITY UP DOWN OUTAGES LONGEST PLANNED NOT-RUNNING UNKNOWN",
                    services.map(AvailabilityView::row));
            terminal.out().flush();
        }
    }

    private static List<String> row(Entry service) {
        return List.of(
                HistoryView.name(service),
                service.at("since").replaceFirst("\\.[0-9]+", ""),
                percent(service).map(share -> share + " %").orElse("-"),
                duration(service, "up-ms"),
                duration(service, "down-ms"),
                service.at("outages"),
                duration(service, "longest-outage-ms"),
                duration(service, "planned-ms"),
                duration(service, "not-running-ms"),
                duration(service, "unknown-ms"));
    }

    private static List<String> record(Entry service) {
        return List.of(
                Csv.text(service.at("name")),
                HistoryView.time(service, "since"),
                HistoryView.time(service, "until"),
                percent(service).orElse(""),
                seconds(service, "up-ms").toPlainString(),
                seconds(service, "down-ms").toPlainString(),
                service.at("outages"),
                seconds(service, "longest-outage-ms").toPlainString(),
                seconds(service, "circuit-down-ms").toPlainString(),
                seconds(service, "planned-ms").toPlainString(),
                seconds(service, "not-running-ms").toPlainString(),
                seconds(service, "unknown-ms").toPlainString(),
                String.valueOf(service.has("deleted")));
    }

    /** Time up, of the time up and down. It is rounded down, so that 100 means no outage. */
    private static Optional<String> percent(Entry service) {
        BigDecimal up = seconds(service, "up-ms");
        return Optional.of(up.add(seconds(service, "down-ms")))
                .filter(watched -> watched.signum() > 0)
                .map(watched -> up.movePointRight(2)
                        .divide(watched, 4, RoundingMode.DOWN)
                        .toPlainString());
    }

    private static BigDecimal seconds(Entry service, String leaf) {
        return BigDecimal.valueOf(Long.parseLong(service.at(leaf)), 3);
    }

    /** Seconds, with their fraction while it matters. */
    private static String duration(Entry service, String leaf) {
        BigDecimal seconds = seconds(service, leaf);
        return (seconds.longValue() < 100 ? seconds.stripTrailingZeros() : seconds.setScale(0, RoundingMode.HALF_UP))
                        .toPlainString()
                + " s";
    }
}
