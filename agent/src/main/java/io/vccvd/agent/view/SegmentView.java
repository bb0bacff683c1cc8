package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import java.util.ArrayList;
import java.util.List;

/** The results of pseudowires' traces. */
public final class SegmentView {
    private SegmentView() {}

    /** Prints each segment, with what the node at its far end recorded in route verification, and then the outcome. */
    public static void trace(Element result, Terminal terminal) {
        Entry trace = new Entry(result);
        if (trace.at("fell-back").equals("true")) {
            terminal.line("One pass got no reply, so the trace went on hop by hop.");
        }
        boolean echo = trace.at("method").equals("echo");
        List<Entry> hops = trace.all("", "hop").toList();
        if (trace.has("segment")) {
            terminal.list(
                    "",
                    "SEGMENT FROM TO NAME STATUS" + (echo ? "" : " NODE UPSTREAM-LABEL DOWNSTREAM-LABEL"),
                    trace.all("", "segment").map(segment -> row(segment, hops, echo)));
        }
        LspView.outcome(trace, terminal);
    }

    /** Prints a pseudowire's last trace, if it has had one. */
    static void lastTrace(Entry pseudowire, Terminal terminal) {
        pseudowire.all("state", "last-trace").forEach(last -> {
            terminal.line("Last trace, at " + last.at("time") + ":");
            trace(last.element(), terminal);
        });
    }

    private static List<String> row(Entry segment, List<Entry> hops, boolean echo) {
        List<String> cells = new ArrayList<>(segment.cells("number", "from", "to", "name", "status"));
        if (!echo) {
            cells.addAll(hops.stream()
                    .filter(hop -> hop.at("number").equals(segment.at("number")))
                    .map(hop -> hop.cells("address", "upstream-label", "downstream-label"))
                    .findAny()
                    .orElse(List.of("-", "-", "-")));
        }
        return cells;
    }
}
