package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Redundancy groups. */
public final class GroupView implements View {
    @Override
    public List<Listing> listings() {
        return List.of(Listing.GROUPS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.GROUPS.select(xml, name, List.of());
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        Stream<Entry> groups = Listing.GROUPS.entries(data);
        if (named) {
            groups.forEach(group -> detail(group, terminal));
        } else {
            terminal.list(
                    "No redundancy groups are configured.",
                    "NAME MODE ACTIVE USABLE SWITCHOVERS LAST-CAUSE CIRCUIT STATUS PORT VLAN DESCRIPTION",
                    groups.map(group -> List.of(
                            group.at("name"),
                            group.at("mode"),
                            group.at("state/active"),
                            usable(group),
                            group.at("state/switchovers"),
                            group.at("state/last-cause"),
                            group.at("state/circuit-status"),
                            status(group),
                            group.at("attachment-circuit/interface"),
                            CircuitText.vlans(group).orElse("-"),
                            group.at("description"))));
        }
    }

    private static void detail(Entry group, Terminal terminal) {
        terminal.line(
                "Redundancy group " + group.at("name") + " is ",
                status(group),
                ", since " + group.at("state/last-change"));
        List<List<String>> rows = new ArrayList<>();
        advice(group).ifPresent(text -> rows.add(List.of("Check", text)));
        group.optional("description").ifPresent(text -> rows.add(List.of("Description", text)));
        rows.add(List.of(
                "Mode",
                group.at("mode")
                        + group.optional("revert-delay")
                                .map(seconds -> ", reverts after " + seconds + " s")
                                .orElse(", does not revert")));
        group.optional("attachment-circuit/interface")
                .ifPresent(port -> rows.add(List.of(
                        "Circuit",
                        port + CircuitText.vlans(group).map(" VLAN "::concat).orElse("") + ", "
                                + group.at("state/circuit-status"))));
        rows.add(List.of("Active", group.at("state/active")));
        rows.add(List.of(
                "Switchovers",
                group.at("state/switchovers")
                        + group.optional("state/last-cause")
                                .map(cause -> "; the last at " + group.at("state/last-switchover") + ", cause " + cause)
                                .orElse("")));
        terminal.table(rows, "  ");
        terminal.line("Members:");
        Map<String, Entry> states = group.all("state", "member")
                .collect(Collectors.toMap(member -> member.at("pseudowire"), member -> member));
        terminal.table(
                Stream.concat(
                                Stream.of(List.of("PSEUDOWIRE", "PRECEDENCE", "ROLE", "LOCAL", "PEER", "STATUS")),
                                group.all("", "member")
                                        .sorted(Comparator.comparing(member -> Long.valueOf(
                                                member.optional("precedence").orElse("0"))))
                                        .map(member ->
                                                row(member, states.getOrDefault(member.at("pseudowire"), member))))
                        .toList(),
                "  ");
    }

    private static List<String> row(Entry member, Entry state) {
        return List.of(
                member.at("pseudowire"),
                member.at("precedence"),
                state.at("role"),
                wish(state, "local-standby"),
                state.at("status-channel").equals("true") ? wish(state, "remote-standby") : "-",
                state.optional("down-reason")
                        .map(reason -> "down (" + reason + ")")
                        .orElse(
                                state.at("role").equals("unusable")
                                        ? "up (remote-circuit-down)"
                                        : state.has("role") ? "up" : "-"));
    }

    /** What an end's standby bit says. */
    private static String wish(Entry member, String leaf) {
        return member.optional(leaf)
                .map(standby -> standby.equals("true") ? "standby" : "active")
                .orElse("-");
    }

    private static Optional<String> advice(Entry group) {
        boolean unheeded = group.all("state", "member")
                .anyMatch(member -> member.at("role").equals("active")
                        && member.at("remote-standby").equals("true"));
        if (unheeded && group.at("mode").equals("master")) {
            return Optional.of(
                    "that the peer's mode is slave: it holds the active member in standby, and may drop its frames");
        }
        return switch (group.at("state/condition")) {
            case "standby" ->
                Optional.of(
                        "the peer's group: it holds every usable member in standby; compare mode and the precedences at both ends");
            case "down", "unprotected" ->
                group.all("state", "member")
                        .filter(member -> member.at("role").equals("unusable"))
                        .findFirst()
                        .map(member ->
                                "why a member is not usable: 'vccvd show pseudowires " + member.at("pseudowire") + "'");
            default -> Optional.empty();
        };
    }

    private static String status(Entry group) {
        return switch (group.at("state/condition")) {
            case "protected" -> "up";
            case "unprotected" -> "up (unprotected)";
            case "-" -> "-";
            default -> "down (" + group.at("state/down-reason") + ")";
        };
    }

    private static String usable(Entry group) {
        return group.all("state", "member")
                        .filter(member -> !member.at("role").equals("unusable"))
                        .count() + "/" + group.all("", "member").count();
    }
}
