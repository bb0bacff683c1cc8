package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The loss and delay of pseudowires and LSPs: what is measured all the time, and the results of {@code vccvd measure}. */
public final class MeasurementView implements View {
    private static final String STATE = "state/measurement";
    private static final List<String> SUMMARY = List.of(STATE + "/answered", STATE + "/delay", STATE + "/loss");

    @Override
    public List<Listing> listings() {
        return List.of(Listing.PSEUDOWIRES, Listing.LSPS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        listings().forEach(listing -> listing.select(xml, name, whole || name.isPresent() ? List.of(STATE) : SUMMARY));
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        if (named) {
            listings().forEach(listing -> listing.entries(data).forEach(entry -> detail(listing, entry, terminal)));
            return;
        }
        terminal.list(
                "Nothing has the container measurement.",
                "NAME OF DELAY VARIATION LOSS-OUT LOSS-IN ANSWERED STATUS",
                listings().stream()
                        .flatMap(listing -> listing.entries(data)
                                .flatMap(entry -> entry.all("state", "measurement")
                                        .map(state -> List.of(
                                                entry.at("name"),
                                                listing.noun(),
                                                latest(state, "delay", "last", Terminal::millis),
                                                latest(state, "delay", "last-variation", Terminal::millis),
                                                latest(state, "loss", "recent-outbound", ppm -> ppm + " ppm"),
                                                latest(state, "loss", "recent-inbound", ppm -> ppm + " ppm"),
                                                state.at("answered"),
                                                status(state))))));
    }

    /** A figure from before the results stopped would pass for a present one. */
    private static String latest(Entry state, String metric, String leaf, UnaryOperator<String> format) {
        return state.optional(metric + "/" + leaf)
                .filter(_ -> !state.has(metric + "/trouble"))
                .map(format)
                .orElse("-");
    }

    private static String status(Entry state) {
        String remarks = Stream.of("delay", "loss")
                .flatMap(metric -> Stream.concat(
                        Stream.of(metric + " exceeded")
                                .filter(_ -> state.at(metric + "/exceeded").equals("true")),
                        state.optional(metric + "/trouble").stream()))
                .distinct()
                .collect(joining("; "));
        if (!remarks.isEmpty()) {
            return remarks;
        }
        return state.has("delay") || state.has("loss") ? "measuring" : "answers only";
    }

    /** The rows that the detail view of a pseudowire or an LSP has. */
    static List<List<String>> rows(Entry service) {
        return service.all("state", "measurement")
                .flatMap(state -> Stream.of(
                                Stream.of(
                                        List.of("Measurement", status(state) + "; answered: " + state.at("answered"))),
                                state.all("", "delay").map(delay -> List.of("Delay", delays(delay))),
                                state.all("", "loss").map(loss -> List.of("Loss", losses(loss))))
                        .flatMap(rows -> rows))
                .toList();
    }

    private static void detail(Listing listing, Entry service, Terminal terminal) {
        String title = listing.noun() + " " + service.at("name");
        if (!service.has(STATE)) {
            terminal.line("The " + title + " does not have the container measurement.");
            return;
        }
        terminal.line("Loss and delay of the " + title + ":");
        terminal.table(rows(service), "  ");
        terminal.list(
                "No quarter hour has a result.",
                "QUARTER-HOUR MIN AVG MAX VARIATION SENT-OUT LOST-OUT SENT-IN LOST-IN",
                service.all(STATE, "quarter-hour")
                        .sorted(Comparator.comparing(quarter -> quarter.at("start")))
                        .map(quarter -> List.of(
                                quarter.at("start"),
                                quarter.interval("delay/min"),
                                quarter.interval("delay/avg"),
                                quarter.interval("delay/max"),
                                quarter.interval("delay/avg-variation"),
                                quarter.at("loss/outbound/sent"),
                                quarter.at("loss/outbound/lost"),
                                quarter.at("loss/inbound/sent"),
                                quarter.at("loss/inbound/lost"))));
    }

    /** One result of a measurement on demand. */
    public static void result(Element element, Terminal terminal) {
        Entry result = new Entry(element);
        String text = result.optional("missed")
                .orElseGet(() -> result.has("two-way")
                        ? result.interval("two-way")
                                + result.optional("variation")
                                        .map(micros -> ", variation " + Terminal.millis(micros))
                                        .orElse("")
                        : directions(result));
        terminal.line("%-5s %s: %s".formatted(result.at("metric"), result.at("sequence"), text));
    }

    /** The output of a measurement on demand, without its single results. */
    public static void summary(Element reply, Terminal terminal) {
        Entry output = new Entry(reply);
        output.all("", "delay").forEach(delay -> terminal.line("Delay: " + delays(delay) + missed(delay)));
        output.all("", "loss").forEach(loss -> terminal.line("Loss: " + losses(loss) + missed(loss)));
        if (!output.at("passed").equals("true")) {
            terminal.line("Check the container measurement at the far end, and the path with 'vccvd ping'.");
        } else if (output.at("loss/mode").equals("direct")
                && output.cells("loss/outbound/sent", "loss/inbound/sent").equals(List.of("0", "0"))) {
            terminal.line("There was no traffic to count. --mode inferred sends test packets.");
        }
    }

    private static String missed(Entry summary) {
        return summary.at("missed").equals("0") ? "" : "; queries without a result: " + summary.at("missed");
    }

    private static String delays(Entry summary) {
        if (!summary.has("avg")) {
            return "no result";
        }
        return "min %s, avg %s, max %s"
                        .formatted(summary.interval("min"), summary.interval("avg"), summary.interval("max"))
                + (summary.has("avg-variation")
                        ? "; variation avg %s, max %s"
                                .formatted(summary.interval("avg-variation"), summary.interval("max-variation"))
                        : "");
    }

    private static String losses(Entry summary) {
        return (summary.has("outbound") ? directions(summary) : "no result") + " (" + summary.at("mode") + ")";
    }

    private static String directions(Entry counts) {
        return "outbound %s of %s lost, inbound %s of %s lost"
                .formatted(
                        counts.at("outbound/lost"),
                        counts.at("outbound/sent"),
                        counts.at("inbound/lost"),
                        counts.at("inbound/sent"));
    }
}
