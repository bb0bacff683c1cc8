package io.vccvd.agent.cli;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Pseudowires as text, in the manner of a router's show commands. */
final class PseudowireView {
    private final Element pseudowire;

    private PseudowireView(Element pseudowire) {
        this.pseudowire = pseudowire;
    }

    /** Writes the subtree filter for what {@link #summary} prints. */
    static void selectSummary(XmlWriter xml) {
        xml.leaf("pw-id", "").start("state");
        List.of("remote-address", "in-label", "out-label", "oper-status", "down-reason")
                .forEach(leaf -> xml.leaf(leaf, ""));
        xml.start("vccv")
                .leaf("selected-cc-type", "")
                .leaf("selected-cv-types", "")
                .end();
        xml.start("bfd").leaf("local-state", "").end().end();
    }

    static void summary(List<Element> pseudowires, PrintWriter out) {
        if (pseudowires.isEmpty()) {
            out.println("No pseudowires are configured.");
            return;
        }
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("NAME", "PEER", "PW-ID", "IN", "OUT", "CC", "CV", "BFD", "STATUS"));
        pseudowires.stream()
                .map(PseudowireView::new)
                .forEach(view -> rows.add(List.of(
                        view.at("name"),
                        view.at("state/remote-address"),
                        view.at("pw-id"),
                        view.at("state/in-label"),
                        view.at("state/out-label"),
                        view.at("state/vccv/selected-cc-type"),
                        view.at("state/vccv/selected-cv-types").replace(' ', ','),
                        view.at("state/bfd/local-state"),
                        view.status())));
        Output.table(rows, "", out);
    }

    static void detail(Element pseudowire, PrintWriter out) {
        PseudowireView view = new PseudowireView(pseudowire);
        out.printf(
                "Pseudowire %s is %s, since %s%n",
                DataError.printable(view.at("name")), view.status(), view.at("state/last-change"));
        List<List<String>> rows = new ArrayList<>();
        pseudowire.textAt("description").ifPresent(text -> rows.add(List.of("Description", text)));
        rows.add(List.of("Peer", view.at("state/remote-address") + ", over tunnel " + view.at("tunnel")));
        rows.add(List.of(
                "PW ID", view.at("pw-id") + ", " + view.at("pw-type") + ", pwIndex " + view.at("state/pw-index")));
        rows.add(List.of("", "Local", "Remote"));
        rows.add(List.of("Label", view.at("state/in-label"), view.at("state/out-label")));
        rows.add(List.of("CC types", view.at("state/vccv/local-cc-types"), view.at("state/vccv/remote-cc-types")));
        rows.add(List.of("CV types", view.at("state/vccv/local-cv-types"), view.at("state/vccv/remote-cv-types")));
        if (pseudowire.find("state/bfd").isPresent()) {
            rows.add(List.of("BFD state", view.at("state/bfd/local-state"), view.at("state/bfd/remote-state")));
            rows.add(List.of(
                    "Diagnostic", view.at("state/bfd/local-diagnostic"), view.at("state/bfd/remote-diagnostic")));
            rows.add(List.of(
                    "Sends every", view.interval("negotiated-tx-interval"), view.interval("negotiated-rx-interval")));
            rows.add(List.of(
                    "Multiplier", view.at("vccv/bfd/local-multiplier"), view.at("state/bfd/remote-multiplier")));
        }
        rows.add(List.of(
                "Selected", view.at("state/vccv/selected-cv-types") + " on " + view.at("state/vccv/selected-cc-type")));
        pseudowire.find("state/counters").stream()
                .flatMap(counters -> counters.children().stream())
                .filter(counter -> counter.text().matches("[1-9][0-9]*"))
                .forEach(counter -> rows.add(List.of(counter.name(), counter.text())));
        Output.table(rows, "  ", out);
    }

    private String status() {
        return at("state/oper-status")
                + pseudowire
                        .textAt("state/down-reason")
                        .map(reason -> " (" + reason + ")")
                        .orElse("");
    }

    private String interval(String leaf) {
        return pseudowire.textAt("state/bfd/" + leaf).map(Output::millis).orElse("-");
    }

    private String at(String path) {
        return pseudowire.textAt(path).filter(text -> !text.isEmpty()).orElse("-");
    }
}
