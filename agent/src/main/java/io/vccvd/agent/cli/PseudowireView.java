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
        List.of(
                        "remote-address",
                        "in-label",
                        "out-label",
                        "local-session-id",
                        "remote-session-id",
                        "circuit-status",
                        "oper-status",
                        "down-reason")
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
        rows.add(List.of("NAME", "PEER", "PW-ID", "IN", "OUT", "CC", "CV", "BFD", "CIRCUIT", "STATUS"));
        pseudowires.stream()
                .map(PseudowireView::new)
                .forEach(view -> rows.add(List.of(
                        view.at("name"),
                        view.at("state/remote-address"),
                        view.at("pw-id"),
                        view.inbound(),
                        view.outbound(),
                        view.at("state/vccv/selected-cc-type"),
                        view.at("state/vccv/selected-cv-types").replace(' ', ','),
                        view.at("state/bfd/local-state"),
                        view.at("state/circuit-status"),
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
        pseudowire
                .textAt("attachment-circuit/interface")
                .ifPresent(name -> rows.add(List.of(
                        "Circuit",
                        name
                                + pseudowire
                                        .textAt("attachment-circuit/vlan-id")
                                        .map(" VLAN "::concat)
                                        .orElse("") + ", " + view.at("state/circuit-status"))));
        pseudowire.textAt("state/signalling/detail").ifPresent(text -> rows.add(List.of("Signalling", text)));
        rows.add(List.of("", "Local", "Remote"));
        rows.add(List.of(
                pseudowire.find("static-mpls").or(() -> pseudowire.find("ldp")).isPresent() ? "Label" : "Session ID",
                view.inbound(),
                view.outbound()));
        if (pseudowire.find("state/signalling").isPresent()) {
            rows.add(List.of("MTU", view.at("mtu"), view.at("state/signalling/remote-mtu")));
            rows.add(List.of(
                    "Control word",
                    pseudowire.textAt("state/signalling/control-word").orElse(view.at("control-word")),
                    view.at("state/signalling/remote-control-word")));
        }
        rows.add(List.of("Faults", view.at("state/local-faults"), view.at("state/remote-faults")));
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
        pseudowire.textAt("state/vccv/selection-note").ifPresent(text -> rows.add(List.of("Note", text)));
        pseudowire.find("state/counters").stream()
                .flatMap(counters -> counters.children().stream())
                .filter(counter -> counter.text().matches("[1-9][0-9]*"))
                .forEach(counter -> rows.add(List.of(counter.name(), counter.text())));
        Output.table(rows, "  ", out);
    }

    private String inbound() {
        return pseudowire.textAt("state/in-label").orElseGet(() -> at("state/local-session-id"));
    }

    private String outbound() {
        return pseudowire.textAt("state/out-label").orElseGet(() -> at("state/remote-session-id"));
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
