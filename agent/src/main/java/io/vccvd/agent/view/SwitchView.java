package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Switches, which join two pseudowires into one. */
public final class SwitchView implements View {
    @Override
    public List<Listing> listings() {
        return List.of(Listing.SWITCHES);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.SWITCHES.select(xml, name, List.of());
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        Stream<Entry> switches = Listing.SWITCHES.entries(data);
        if (named) {
            switches.forEach(one -> detail(one, terminal));
        } else {
            terminal.list(
                    "No switches are configured.",
                    "NAME A A-PEER Z Z-PEER STATUS",
                    switches.map(one -> List.of(
                            one.at("name"),
                            one.at("a"),
                            one.at("state/a/remote-address"),
                            one.at("z"),
                            one.at("state/z/remote-address"),
                            status(one))));
        }
    }

    private static String status(Entry one) {
        if (one.has("state/down-segment")) {
            return "down (" + one.at("state/down-segment") + ": " + one.at("state/down-reason") + ")";
        }
        return one.at("state/oper-status") + (one.at("state/loop").equals("true") ? " (loop)" : "");
    }

    private static void detail(Entry one, Terminal terminal) {
        terminal.line("Switch " + one.at("name") + " is ", status(one), "");
        List<List<String>> rows = new ArrayList<>();
        one.optional("description").ifPresent(text -> rows.add(List.of("Description", text)));
        if (one.at("state/loop").equals("true")) {
            rows.add(List.of("Check", "the out-labels along the path: packets run out of TTL here"));
        }
        for (String side : List.of("a", "z")) {
            one.optional("state/" + side + "/detail")
                    .ifPresent(text -> rows.add(List.of("Signalling", one.at(side) + ": " + text)));
        }
        rows.add(List.of("OAM", one.at("state/end-to-end-oam").equals("true") ? "end to end" : "status only"));
        rows.add(List.of("Segment", one.at("a"), one.at("z")));
        rows.add(bothSides("Status", one::status));
        rows.add(bothSides("Peer", side -> one.at(side + "remote-address")));
        rows.add(bothSides("In", side -> one.at(side + "inbound")));
        rows.add(bothSides("Out", side -> one.at(side + "outbound")));
        rows.add(bothSides("Peer's faults", side -> one.at(side + "remote-faults")));
        rows.add(bothSides("Frames in", side -> one.at(side + "packets-in")));
        rows.add(bothSides("TTL expired", side -> one.at(side + "ttl-expired-discards")));
        terminal.table(rows, "  ");
    }

    private static List<String> bothSides(String heading, Function<String, String> cell) {
        return List.of(heading, cell.apply("state/a/"), cell.apply("state/z/"));
    }

    /** The rows of a pseudowire's detail that say which switch it belongs to, and which switching PEs it crosses. */
    static Stream<List<String>> rowsOf(Entry pseudowire) {
        return Stream.concat(
                pseudowire.optional("state/switch").map(name -> List.of("Segment of", "switch " + name)).stream(),
                pseudowire
                        .all("state", "switching-point")
                        .map(point -> List.of(
                                "Switching PE " + point.at("position"),
                                point.at("address")
                                        + point.optional("next-pw-id")
                                                .map(", then PW ID "::concat)
                                                .orElse("")
                                        + point.optional("next-address")
                                                .map(" to "::concat)
                                                .orElse("")
                                        + point.optional("description")
                                                .map(text -> " (" + text + ")")
                                                .orElse(""))));
    }
}
