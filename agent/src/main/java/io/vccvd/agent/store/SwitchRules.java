package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validated;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the two segments of a switch must be: in no other service, without circuits, and able to carry each other's packets. */
public final class SwitchRules {
    /** The list of switches in the schema. */
    public static final String LIST = "switches/switch";

    /** The leaves that name the segments. */
    public static final List<String> SIDES = List.of("a", "z");

    private static final SchemaNode SWITCH = Schema.get().node(LIST);
    private static final SchemaNode PSEUDOWIRE = Schema.get().node(Indexes.Kind.PSEUDOWIRE.list());

    /** The checks that only an end can run. Their packets pass a switching PE by. */
    private static final List<String> FOR_ENDS = List.of(
            "vccv/periodic-ping",
            "vccv/measurement",
            "vccv/sbfd/local-discriminator",
            "vccv/sbfd/remote-discriminator");

    private SwitchRules() {}

    /** The switch that has a pseudowire as a segment. */
    public static Optional<Container> switchOf(Validated configuration, String pseudowire) {
        return holders(configuration, pseudowire).findFirst().flatMap(path -> path.find(configuration.root()));
    }

    /** Refuses to delete a pseudowire that a switch needs. */
    public static void refuseIfSegment(Validated configuration, String pseudowire) throws DataException {
        if (switchOf(configuration, pseudowire).isPresent()) {
            throw DataError.of(
                            ErrorTag.OPERATION_FAILED,
                            "it is a segment of a switch; delete that switch first, or give it another segment")
                    .appTag("segment-in-use")
                    .at(DataPath.entry(PSEUDOWIRE, pseudowire))
                    .exception();
        }
    }

    private static Stream<DataPath> holders(Validated configuration, String pseudowire) {
        return SIDES.stream()
                .flatMap(side ->
                        configuration.index().holders(List.of(SWITCH.child(side)), List.of(pseudowire)).stream());
    }

    /** Looks at the switches that have changed, and at those of which a segment has changed or has joined a group. */
    static void check(Validated after, List<Difference> differences) throws DataException {
        Set<DataPath> switches = new LinkedHashSet<>();
        for (Difference difference : differences) {
            if (difference.after() instanceof Container entry) {
                if (difference.isEntryOf(SWITCH)) {
                    switches.add(difference.path());
                } else if (difference.isEntryOf(PSEUDOWIRE)) {
                    holders(after, entry.text("name")).forEach(switches::add);
                } else if (difference.isEntryOf(Schema.get().node(GroupRules.LIST))) {
                    entry.list("member").stream()
                            .flatMap(member -> holders(after, member.text("pseudowire")))
                            .forEach(switches::add);
                }
            }
        }
        for (DataPath path : switches) {
            check(after, path, path.find(after.root()).orElseThrow());
        }
    }

    private static void check(Validated after, DataPath path, Container entry) throws DataException {
        if (entry.text("a").equals(entry.text("z"))) {
            throw fault(entry, "z", "switch-needs-two-segments", "a and z must be two different pseudowires");
        }
        Container a = segment(after, path, entry, "a");
        Container z = segment(after, path, entry, "z");
        requireAlike(entry, a, z, "pw-type");
        if (isMpls(a) && isMpls(z)) {
            requireAlike(entry, a, z, "control-word");
            requireTransparent(entry, "a", a);
            requireTransparent(entry, "z", z);
        } else if (!isMpls(a) && !isMpls(z)) {
            throw fault(entry, "z", "switch-needs-mpls", "both segments are L2TPv3; one at least must be MPLS");
        } else if (!a.text("pw-type").startsWith("ethernet")) {
            throw fault(
                    entry,
                    isMpls(a) ? "z" : "a",
                    "l2tp-segment-needs-ethernet",
                    "only Ethernet is switched between MPLS and L2TPv3, and the pw-type is " + a.text("pw-type"));
        }
    }

    private static Container segment(Validated after, DataPath path, Container entry, String side)
            throws DataException {
        String name = entry.text(side);
        String what = "pseudowire " + DataError.quote(name);
        Optional<DataPath> rival = holders(after, name)
                .filter(holder -> !holder.equals(path))
                .findFirst()
                .or(() -> GroupRules.groupOf(after, name)
                        .map(group -> DataPath.entry(group.schema(), group.text("name"))));
        if (rival.isPresent()) {
            throw Rules.notUnique(path.child(SWITCH.child(side)), what, rival.get());
        }
        Container segment =
                after.root().list(Indexes.Kind.PSEUDOWIRE.list()).get(name).orElseThrow();
        if (segment.has("attachment-circuit")) {
            throw fault(
                    entry, side, "segment-has-circuit", what + " has an attachment-circuit, and a segment has none");
        }
        return segment;
    }

    private static void requireAlike(Container entry, Container a, Container z, String leaf) throws DataException {
        if (!a.text(leaf).equals(z.text(leaf))) {
            throw fault(
                    entry,
                    "z",
                    "segments-differ",
                    "the %s of %s is %s, and that of %s is %s; give both the same"
                            .formatted(
                                    leaf,
                                    DataError.quote(a.text("name")),
                                    a.text(leaf),
                                    DataError.quote(z.text("name")),
                                    z.text(leaf)));
        }
    }

    private static void requireTransparent(Container entry, String side, Container segment) throws DataException {
        for (String path : FOR_ENDS) {
            if (segment.has(path)) {
                throw fault(
                        entry,
                        side,
                        "oam-is-end-to-end",
                        "pseudowire %s has %s, which between MPLS segments runs from end to end; move it to the terminating PEs"
                                .formatted(DataError.quote(segment.text("name")), path));
            }
        }
    }

    private static boolean isMpls(Container pseudowire) {
        return pseudowire.has("static-mpls") || pseudowire.has("ldp");
    }

    private static DataException fault(Container entry, String side, String tag, String message) {
        return Rules.fault(entry, SWITCH.child(side), tag, message);
    }
}
