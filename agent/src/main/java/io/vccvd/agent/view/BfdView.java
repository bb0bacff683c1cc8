package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The BFD sessions of pseudowires and LSPs, and the profiles. */
public final class BfdView implements View {
    @Override
    public List<Listing> listings() {
        return List.of(Listing.PSEUDOWIRES, Listing.LSPS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.PSEUDOWIRES.select(xml, name, List.of("state/bfd", BfdProfileTable.REFERENCE));
        Listing.LSPS.select(xml, name, List.of("state/bfd"));
        if (name.isEmpty()) {
            BfdProfileTable.select(xml);
        }
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        terminal.list(
                "There is no BFD session.",
                "NAME OF STATE REMOTE SENDS DETECTS FAILURES DIAGNOSTIC",
                listings().stream()
                        .flatMap(listing -> listing.entries(data)
                                .filter(entry -> entry.has("state/bfd"))
                                .map(entry -> List.of(
                                        entry.at("name"),
                                        listing.noun(),
                                        entry.at("state/bfd/local-state"),
                                        remoteState(entry),
                                        entry.interval("state/bfd/negotiated-tx-interval"),
                                        entry.interval("state/bfd/detection-time"),
                                        entry.at("state/bfd/failure-count"),
                                        entry.at("state/bfd/local-diagnostic")))));
        BfdProfileTable.print(data, terminal);
    }

    private static boolean isHeard(Entry entry) {
        return !entry.at("state/bfd/remote-discriminator").equals("0");
    }

    /** Nothing is known of a peer that is not heard, unless it has just said AdminDown. */
    private static String remoteState(Entry entry) {
        String state = entry.at("state/bfd/remote-state");
        return isHeard(entry) || !state.equals("down") ? state : "silent";
    }

    /** The Local and Remote rows of a detail view, given where the session's settings are. */
    static List<List<String>> bothEnds(Entry entry, String settings) {
        if (!entry.has("state/bfd")) {
            return List.of();
        }
        Stream<List<String>> profile =
                entry.optional(settings + "/profile").map(name -> List.of("BFD profile", name, "")).stream();
        Stream<List<String>> session = Stream.of(
                List.of("BFD state", entry.at("state/bfd/local-state"), remoteState(entry)),
                List.of(
                        "Diagnostic",
                        entry.at("state/bfd/local-diagnostic"),
                        isHeard(entry) ? entry.at("state/bfd/remote-diagnostic") : "-"),
                List.of(
                        "Discriminator",
                        entry.at("state/bfd/local-discriminator"),
                        entry.at("state/bfd/remote-discriminator")),
                List.of(
                        "Sends every",
                        entry.interval("state/bfd/negotiated-tx-interval"),
                        entry.interval("state/bfd/negotiated-rx-interval")),
                List.of("Multiplier", entry.at("state/bfd/local-multiplier"), entry.at("state/bfd/remote-multiplier")));
        return Stream.concat(session, profile).toList();
    }
}
