package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validated;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the members of a redundancy group must be: in no other group, without circuits of their own, and alike. */
public final class GroupRules {
    /** The list of groups in the schema. */
    public static final String LIST = Indexes.Kind.GROUP.list();

    private static final SchemaNode GROUP = Schema.get().node(LIST);
    private static final SchemaNode MEMBER = GROUP.child("member");
    private static final SchemaNode PSEUDOWIRE = Schema.get().node(Indexes.Kind.PSEUDOWIRE.list());

    /** The members take turns on one circuit, so a frame that one of them carries must suit all. */
    private static final List<String> ALIKE = List.of("pw-type", "mtu");

    private GroupRules() {}

    /** The group that has a pseudowire as a member. */
    public static Optional<Container> groupOf(Validated configuration, String pseudowire) {
        return holders(configuration, pseudowire).stream().findFirst().flatMap(path -> path.find(configuration.root()));
    }

    /** The entries of a group's members in the list of pseudowires. */
    public static Stream<Container> membersOf(Container group, Container root) {
        EntryList pseudowires = root.list(Indexes.Kind.PSEUDOWIRE.list());
        return group.list("member").stream().flatMap(member -> pseudowires.get(member.key()).stream());
    }

    private static List<DataPath> holders(Validated configuration, String pseudowire) {
        return configuration.index().holders(MEMBER.keys(), List.of(pseudowire));
    }

    /** Looks at the groups that have changed, and at those of which a member has. */
    static void check(Validated after, List<Difference> differences) throws DataException {
        Set<DataPath> groups = new LinkedHashSet<>();
        differences.stream()
                .filter(difference -> difference.after() != null && difference.isEntryOf(GROUP))
                .forEach(difference -> groups.add(difference.path()));
        differences.stream()
                .filter(difference -> difference.isEntryOf(PSEUDOWIRE))
                .forEach(difference ->
                        groups.addAll(holders(after, difference.path().key().getFirst())));
        for (DataPath path : groups) {
            Container group = path.find(after.root()).orElseThrow();
            checkPrecedences(path, group);
            List<Container> members = membersOf(group, after.root()).toList();
            for (Container member : members) {
                check(after, path, member, members.getFirst());
            }
        }
    }

    private static void checkPrecedences(DataPath path, Container group) throws DataException {
        Map<String, DataPath> owners = new HashMap<>();
        for (Container member : group.list("member").stream().toList()) {
            DataPath place = path.child(MEMBER, member.key());
            DataPath owner = owners.putIfAbsent(member.text("precedence"), place);
            if (owner != null) {
                throw Rules.notUnique(
                        place.child(MEMBER.child("precedence")), "precedence " + member.text("precedence"), owner);
            }
        }
    }

    private static void check(Validated after, DataPath group, Container member, Container first) throws DataException {
        DataPath place = group.child(MEMBER, member.key());
        String name = member.text("name");
        for (DataPath other : holders(after, name)) {
            if (!other.equals(group)) {
                throw Rules.notUnique(place, "pseudowire " + DataError.quote(name), other);
            }
        }
        if (member.has("attachment-circuit")) {
            throw fault(place, "member-has-circuit", "it has an attachment-circuit of its own; move that to the group");
        }
        if (group.find(after.root()).orElseThrow().has("attachment-circuit")
                && !member.text("pw-type").startsWith("ethernet")) {
            throw fault(
                    place,
                    "circuit-needs-ethernet",
                    "its pw-type is " + member.text("pw-type")
                            + ", and only Ethernet pseudowires can serve the group's circuit");
        }
        for (String leaf : ALIKE) {
            if (!member.text(leaf).equals(first.text(leaf))) {
                throw fault(
                        place,
                        "members-differ",
                        "its %s is %s, and that of %s is %s; give all members the same"
                                .formatted(
                                        leaf,
                                        member.text(leaf),
                                        DataError.quote(first.text("name")),
                                        first.text(leaf)));
            }
        }
    }

    private static DataException fault(DataPath place, String tag, String message) {
        return DataError.of(ErrorTag.OPERATION_FAILED, message)
                .appTag(tag)
                .at(place)
                .exception();
    }
}
