package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What pseudowires are looked for by. One matches if it meets every condition that is given.
 *
 * @param port the whole name of its circuit's interface
 * @param vlan the ID of either of its circuit's tags or, if an {@code outerVlan} is given too, of the inner one
 * @param description any part of its description, in either case
 * @param down whether its oper-status must be anything but up
 */
public record PseudowireSearch(
        Optional<String> port,
        Optional<Long> vlan,
        Optional<Long> outerVlan,
        Optional<String> description,
        Optional<Long> pwId,
        boolean down) {
    private static final String PORT = "attachment-circuit/interface";
    private static final String DESCRIPTION = "description";
    private static final String PW_ID = "pw-id";
    private static final String STATUS = "state/oper-status";

    public boolean hasConditions() {
        return !paths().isEmpty();
    }

    /** Writes a subtree filter for only those leaves of every pseudowire that the conditions look at. */
    public void select(XmlWriter xml) {
        Listing.PSEUDOWIRES.select(xml, Optional.empty(), paths());
        if (isByCircuit()) {
            Listing.GROUPS.select(xml, Optional.empty(), List.of("attachment-circuit", "member"));
        }
    }

    /** A member of a redundancy group is found by its group's circuit. */
    private boolean isByCircuit() {
        return port.isPresent() || vlan.isPresent() || outerVlan.isPresent();
    }

    private List<String> paths() {
        return Stream.of(
                        Optional.of("name").filter(_ -> isByCircuit()),
                        port.map(_ -> PORT),
                        vlan.map(_ -> CircuitText.VLAN),
                        vlan.or(() -> outerVlan).map(_ -> CircuitText.OUTER_VLAN),
                        description.map(_ -> DESCRIPTION),
                        pwId.map(_ -> PW_ID),
                        Optional.of(STATUS).filter(_ -> down))
                .flatMap(Optional::stream)
                .toList();
    }

    /** A reply's data, less the pseudowires that do not match. */
    public Element narrow(Element data) {
        Map<String, Entry> groups = new HashMap<>();
        Listing.GROUPS
                .entries(data)
                .forEach(
                        group -> group.all("", "member").forEach(member -> groups.put(member.at("pseudowire"), group)));
        return withChildren(
                data,
                data.children("pseudowires")
                        .map(all -> withChildren(
                                all, all.children("pseudowire").filter(one -> matches(new Entry(one), groups))))
                        .filter(found -> !found.children().isEmpty()));
    }

    private static Element withChildren(Element parent, Stream<Element> children) {
        return new Element(
                parent.form(),
                parent.namespace(),
                parent.name(),
                parent.attributes(),
                parent.prefixes(),
                parent.text(),
                children.toList(),
                parent.line());
    }

    private boolean matches(Entry pseudowire, Map<String, Entry> groupsByMember) {
        Entry owner = groupsByMember.getOrDefault(pseudowire.at("name"), pseudowire.circuitOwner());
        return is(owner, PORT, port)
                && is(owner, CircuitText.OUTER_VLAN, outerVlan)
                && (is(owner, CircuitText.VLAN, vlan)
                        || (outerVlan.isEmpty() && is(owner, CircuitText.OUTER_VLAN, vlan)))
                && is(pseudowire, PW_ID, pwId)
                && (description.isEmpty()
                        || fold(pseudowire.optional(DESCRIPTION).orElse("")).contains(fold(description.get())))
                && (!down
                        || pseudowire
                                .optional(STATUS)
                                .filter(status -> !status.equals("up"))
                                .isPresent());
    }

    private static boolean is(Entry pseudowire, String path, Optional<?> wanted) {
        return wanted.isEmpty() || wanted.map(Object::toString).equals(pseudowire.optional(path));
    }

    /** Upper case, since that makes one letter of those that have two lower forms, such as the Greek sigma. */
    private static String fold(String text) {
        return text.toUpperCase(Locale.ROOT);
    }

    /** The sentence which says that none matches. */
    public String noMatch(Optional<String> name) {
        return Stream.of(
                        name.map(text -> "is named " + DataError.quote(text)),
                        port.map(text -> "is on port " + DataError.quote(text)),
                        outerVlan.map(id -> "has outer VLAN " + id),
                        vlan.map(id -> "has VLAN " + id),
                        description.map(text -> "has " + DataError.quote(text) + " in its description"),
                        pwId.map(id -> "has PW ID " + id),
                        Optional.of("is down").filter(_ -> down))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(" and ", "No pseudowire ", "."));
    }
}
