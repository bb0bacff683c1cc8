package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The BFD profiles, and how many pseudowires name each. */
final class BfdProfileTable {
    /** The leaf of a pseudowire that names its profile. The data must have it too. */
    static final String REFERENCE = "vccv/bfd/profile";

    private BfdProfileTable() {}

    /** Writes the subtree filter, which leaves the keys out. */
    static void select(XmlWriter xml) {
        xml.start("bfd-profiles", Listing.NAMESPACE).start("bfd-profile");
        Stream.of(
                        "name",
                        "desired-min-tx-interval",
                        "required-min-rx-interval",
                        "local-multiplier",
                        "admin-down",
                        "on-failure")
                .forEach(leaf -> xml.leaf(leaf, ""));
        xml.start("authentication").leaf("type", "").end().end().end();
    }

    /** Prints nothing if there is no profile. */
    static void print(Element data, Terminal terminal) {
        if (data.find("bfd-profiles").isEmpty()) {
            return;
        }
        terminal.line("");
        Map<String, Long> users = Listing.PSEUDOWIRES
                .entries(data)
                .flatMap(pseudowire -> pseudowire.optional(REFERENCE).stream())
                .collect(Collectors.groupingBy(profile -> profile, Collectors.counting()));
        terminal.list(
                "There is no BFD profile.",
                "PROFILE SENDS RECEIVES MULTIPLIER ON-FAILURE ADMIN-DOWN AUTHENTICATION PSEUDOWIRES",
                new Entry(data)
                        .all("bfd-profiles", "bfd-profile")
                        .map(profile -> List.of(
                                profile.at("name"),
                                profile.interval("desired-min-tx-interval"),
                                profile.interval("required-min-rx-interval"),
                                profile.at("local-multiplier"),
                                profile.at("on-failure"),
                                profile.at("admin-down"),
                                profile.at("authentication/type"),
                                String.valueOf(users.getOrDefault(profile.at("name"), 0L)))));
    }
}
