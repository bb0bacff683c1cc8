package io.vccvd.agent.view;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Pseudowires, in the manner of a router's show commands. */
public final class PseudowireView implements View {
    private static final List<String> SUMMARY = List.of(
            "pw-id",
            "description",
            "attachment-circuit/interface",
            CircuitText.VLAN,
            CircuitText.OUTER_VLAN,
            "state/remote-address",
            "state/in-label",
            "state/out-label",
            "state/local-session-id",
            "state/remote-session-id",
            "state/circuit-status",
            "state/oper-status",
            "state/down-reason",
            "state/caveats",
            "state/shelved",
            "state/damped",
            "state/redundancy",
            "state/vccv/selected-cc-type",
            "state/vccv/selected-cv-types",
            "state/bfd/local-state");

    @Override
    public List<Listing> listings() {
        return List.of(Listing.PSEUDOWIRES);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.PSEUDOWIRES.select(xml, name, whole || name.isPresent() ? List.of() : SUMMARY);
    }

    /** Writes the subtree filter for one row of the table or, with {@code whole}, for all of one pseudowire. */
    public static void selectRow(XmlWriter xml, String name, boolean whole) {
        Listing.PSEUDOWIRES.select(xml, Optional.of(name), whole ? List.of() : SUMMARY);
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        Stream<Entry> pseudowires = Listing.PSEUDOWIRES.entries(data);
        if (named) {
            pseudowires.forEach(pseudowire -> detail(pseudowire, terminal));
        } else {
            terminal.list(
                    "No pseudowires are configured.",
                    "NAME PEER PW-ID IN OUT CC CV BFD CIRCUIT STATUS PORT VLAN DESCRIPTION",
                    pseudowires.map(one -> List.of(
                            one.at("name"),
                            one.at("state/remote-address"),
                            one.at("pw-id"),
                            inbound(one),
                            outbound(one),
                            one.at("state/vccv/selected-cc-type"),
                            one.at("state/vccv/selected-cv-types").replace(' ', ','),
                            one.at("state/bfd/local-state"),
                            circuit(one),
                            status(one),
                            // Scripts count the columns from the left, so those that came later are last.
                            one.circuitOwner().at("attachment-circuit/interface"),
                            CircuitText.vlans(one.circuitOwner()).orElse("-"),
                            one.at("description"))));
        }
    }

    private static void detail(Entry pseudowire, Terminal terminal) {
        terminal.line(
                "Pseudowire " + pseudowire.at("name") + " is ",
                status(pseudowire),
                ", since " + pseudowire.at("state/last-change"));
        List<List<String>> rows = new ArrayList<>(Advice.rows(pseudowire).toList());
        pseudowire.optional("state/signalling/detail").ifPresent(text -> rows.add(List.of("Signalling", text)));
        pseudowire.optional("description").ifPresent(text -> rows.add(List.of("Description", text)));
        pseudowire
                .optional("state/redundancy/group")
                .ifPresent(group -> rows.add(List.of("Group", group + ", " + pseudowire.at("state/redundancy/role"))));
        rows.add(List.of("Peer", pseudowire.at("state/remote-address") + ", over tunnel " + pseudowire.at("tunnel")));
        rows.add(List.of(
                "PW ID",
                pseudowire.at("pw-id") + ", " + pseudowire.at("pw-type") + ", pwIndex "
                        + pseudowire.at("state/pw-index")));
        pseudowire
                .circuitOwner()
                .optional("attachment-circuit/interface")
                .ifPresent(name -> rows.add(List.of(
                        "Circuit",
                        name
                                + CircuitText.vlans(pseudowire.circuitOwner())
                                        .map(" VLAN "::concat)
                                        .orElse("")
                                + ", " + pseudowire.at("state/circuit-status"))));
        pseudowire
                .optional("state/signalling/remote-description")
                .ifPresent(text -> rows.add(List.of("Peer's circuit", text)));
        pseudowire
                .optional("state/signalling/requested-vlan-id")
                .ifPresent(id -> rows.add(List.of("Requested VLAN", id)));
        pseudowire
                .optional("state/sequencing/numbered-frames")
                .ifPresent(frames -> rows.add(List.of(
                        "Sequencing",
                        "frames numbered: " + frames + "; order checked: "
                                + pseudowire.at("state/sequencing/order-checked"))));
        SwitchView.rowsOf(pseudowire).forEach(rows::add);
        addBothEnds(pseudowire, rows);
        rows.add(List.of(
                "Selected",
                types(pseudowire, "selected-cv-types", CvType.class) + " on "
                        + types(pseudowire, "selected-cc-type", CcType.class)));
        rows.addAll(SbfdRows.of(pseudowire));
        pseudowire.optional("state/vccv/selection-note").ifPresent(text -> rows.add(List.of("Note", text)));
        rows.addAll(MeasurementView.rows(pseudowire));
        pseudowire.counters("state/counters").forEach(rows::add);
        terminal.table(rows, "  ");
        OffenderView.print(pseudowire, "state/counters", terminal);
        SegmentView.lastTrace(pseudowire, terminal);
        List<List<String>> changes = pseudowire
                .all("state", "recent-change")
                .map(change -> List.of(change.at("time"), change.status("")))
                .toList();
        if (!changes.isEmpty()) {
            terminal.line("Recent changes:");
            terminal.table(changes, "  ");
        }
    }

    /** Nothing tells a static pseudowire its peer's MTU or control word, and it assumes the peer's VCCV. */
    private static void addBothEnds(Entry pseudowire, List<List<String>> rows) {
        boolean signalled = pseudowire.has("ldp") || pseudowire.has("l2tp");
        rows.add(List.of("", "Local", signalled ? "Remote" : "Remote (static: VCCV types are assumed)"));
        rows.add(List.of(
                pseudowire.has("static-mpls") || pseudowire.has("ldp") ? "Label" : "Session ID",
                inbound(pseudowire),
                outbound(pseudowire)));
        rows.add(List.of("MTU", pseudowire.at("mtu"), pseudowire.at("state/signalling/remote-mtu")));
        rows.add(List.of(
                "Control word",
                pseudowire.optional("state/signalling/control-word").orElse(pseudowire.at("control-word")),
                pseudowire.at("state/signalling/remote-control-word")));
        rows.addAll(FlowView.rows(pseudowire));
        rows.add(List.of("Faults", pseudowire.at("state/local-faults"), remoteFaults(pseudowire, signalled)));
        rows.add(List.of(
                "CC types",
                types(pseudowire, "local-cc-types", CcType.class),
                types(pseudowire, "remote-cc-types", CcType.class)));
        rows.add(List.of(
                "CV types",
                types(pseudowire, "local-cv-types", CvType.class),
                types(pseudowire, "remote-cv-types", CvType.class)));
        rows.addAll(BfdView.bothEnds(pseudowire, "vccv/bfd"));
    }

    /** With a remark if it is in standby, or if its faults are not being notified. */
    private static String status(Entry pseudowire) {
        return pseudowire.qualifiedStatus()
                + pseudowire
                        .optional("state/redundancy/role")
                        .filter("standby"::equals)
                        .map(", "::concat)
                        .orElse("")
                + (pseudowire.has("state/shelved") ? ", shelved" : "")
                + (pseudowire.has("state/damped") ? ", flapping" : "");
    }

    /** A fault at this end hides one at the other. */
    private static String circuit(Entry pseudowire) {
        List<String> caveats = pseudowire.caveats();
        return caveats.contains("remote-circuit-down") && !caveats.contains("circuit-down")
                ? "remote-down"
                : pseudowire.at("state/circuit-status");
    }

    /** No fault is not the same as no way to hear of one. */
    private static String remoteFaults(Entry pseudowire, boolean signalled) {
        boolean told = signalled
                || pseudowire.has("status-messages")
                || pseudowire.at("state/vccv/selected-cv-types").contains("-status");
        return pseudowire
                .optional("state/remote-faults")
                .orElse(told ? "-" : "none heard; the peer may not signal them");
    }

    /** As the mask of RFC 5085, and in words. The constants are in the order of their bits. */
    private static <E extends Enum<E>> String types(Entry pseudowire, String leaf, Class<E> kind) {
        String words = pseudowire.optional("state/vccv/" + leaf).orElse("");
        return "0x%02x %s"
                .formatted(
                        CanonicalForm.parseBits(kind, words).stream()
                                .mapToInt(type -> 1 << type.ordinal())
                                .sum(),
                        words.isEmpty() ? "none" : words);
    }

    private static String inbound(Entry pseudowire) {
        return pseudowire.optional("state/in-label").orElseGet(() -> pseudowire.at("state/local-session-id"));
    }

    private static String outbound(Entry pseudowire) {
        return pseudowire.optional("state/out-label").orElseGet(() -> pseudowire.at("state/remote-session-id"));
    }
}
