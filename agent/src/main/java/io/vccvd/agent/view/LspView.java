package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** MPLS-TP LSPs, and the results of their traces. */
public final class LspView implements View {
    private static final List<String> SUMMARY = List.of(
            "a-end",
            "z-end",
            "toward-a",
            "toward-z",
            "state/role",
            "state/oper-status",
            "state/down-reason",
            "state/bfd/local-state",
            "state/last-change",
            "state/last-trace/time",
            "state/last-trace/target",
            "state/last-trace/outcome");

    @Override
    public List<Listing> listings() {
        return List.of(Listing.LSPS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.LSPS.select(xml, name, whole || name.isPresent() ? List.of() : SUMMARY);
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        Stream<Entry> lsps = Listing.LSPS.entries(data);
        if (named) {
            lsps.forEach(lsp -> detail(lsp, terminal));
        } else {
            terminal.list(
                    "No LSPs are configured.",
                    "NAME ROLE A-END Z-END A-IN/OUT Z-IN/OUT BFD TRACE STATUS",
                    lsps.map(lsp -> List.of(
                            lsp.at("name"),
                            lsp.at("state/role"),
                            lsp.at("a-end/node-id"),
                            lsp.at("z-end/node-id"),
                            labels(lsp, "toward-a"),
                            labels(lsp, "toward-z"),
                            lsp.at("state/bfd/local-state"),
                            lastTrace(lsp),
                            lsp.qualifiedStatus())));
        }
    }

    /** Prints each hop with its address and its labels, and then the outcome. */
    public static void trace(Element result, Terminal terminal) {
        Entry trace = new Entry(result);
        if (trace.at("fell-back").equals("true")) {
            terminal.line("One pass got no reply, so the trace went on hop by hop.");
        }
        boolean echo = trace.at("method").equals("echo");
        if (trace.has("hop")) {
            terminal.list(
                    "",
                    echo ? "HOP ADDRESS IN-LABEL OUT-LABEL" : "HOP ADDRESS UPSTREAM-LABEL DOWNSTREAM-LABEL",
                    trace.all("", "hop")
                            .map(hop -> List.of(
                                    hop.at("number"),
                                    hop.optional("address").orElse("*"),
                                    hop.at("upstream-label"),
                                    hop.at(echo ? "out-label" : "downstream-label"),
                                    hop.at("answer").equals("answered") ? "" : "(" + hop.at("answer") + ")")));
        }
        outcome(trace, terminal);
    }

    static void outcome(Entry trace, Terminal terminal) {
        terminal.line(
                "",
                trace.at("outcome"),
                ": " + trace.at("detail") + " (" + trace.at("method") + ", " + trace.interval("elapsed") + ")");
        if (trace.at("route-changed").equals("true")) {
            terminal.line("The route has changed since the last trace.");
        }
    }

    private static void detail(Entry lsp, Terminal terminal) {
        terminal.line(
                "LSP " + lsp.at("name") + " is ", lsp.qualifiedStatus(), ", since " + lsp.at("state/last-change"));
        List<List<String>> rows = new ArrayList<>(Advice.rows(lsp).toList());
        lsp.optional("description").ifPresent(text -> rows.add(List.of("Description", text)));
        rows.add(List.of(
                "Identifier",
                "A1-{%s}::Z9-{%s}::%s".formatted(end(lsp, "a-end"), end(lsp, "z-end"), lsp.at("lsp-number"))));
        rows.add(List.of("This node", lsp.at("state/role") + ", vccvdLspIndex " + lsp.at("state/lsp-index")));
        rows.add(List.of("", "Toward A", "Toward Z"));
        Stream.of("Tunnel", "In-label", "Out-label")
                .forEach(title -> rows.add(List.of(
                        title,
                        lsp.at("toward-a/" + title.toLowerCase(Locale.ROOT)),
                        lsp.at("toward-z/" + title.toLowerCase(Locale.ROOT)))));
        if (lsp.has("state/bfd")) {
            rows.add(List.of("", "Local", "Remote"));
            rows.addAll(BfdView.bothEnds(lsp, "cc-cv"));
        }
        rows.addAll(MeasurementView.rows(lsp));
        lsp.counters("state/counters").forEach(rows::add);
        terminal.table(rows, "  ");
        OffenderView.print(lsp, "state/counters", terminal);
        lsp.all("state", "last-trace").forEach(last -> {
            terminal.line("Last trace, at " + last.at("time") + ":");
            trace(last.element(), terminal);
        });
    }

    /** A trace that succeeded before the LSP went down, or that stopped short of the far end, does not vouch for it. */
    private static String lastTrace(Entry lsp) {
        String outcome = lsp.at("state/last-trace/outcome");
        String farEnd = lsp.at(lsp.at("state/role").equals("z-end") ? "a-end/node-id" : "z-end/node-id");
        if (outcome.equals("success") && !lsp.at("state/last-trace/target").equals(farEnd)) {
            return "partial";
        }
        boolean outdated = outcome.equals("success")
                && lsp.has("state/down-reason")
                && OffsetDateTime.parse(lsp.at("state/last-trace/time"))
                        .isBefore(OffsetDateTime.parse(lsp.at("state/last-change")));
        return outdated ? "outdated" : outcome;
    }

    private static String end(Entry lsp, String end) {
        return String.join("::", lsp.cells(end + "/global-id", end + "/node-id", end + "/tunnel-number"));
    }

    private static String labels(Entry lsp, String side) {
        return lsp.has(side) ? lsp.at(side + "/in-label") + "/" + lsp.at(side + "/out-label") : "-";
    }
}
