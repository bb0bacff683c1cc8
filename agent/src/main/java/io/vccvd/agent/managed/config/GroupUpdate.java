package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.PreparedChange;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The part of one commit's {@link EngineUpdate} that concerns redundancy groups. */
final class GroupUpdate {
    private final Commit commit;
    private final Map<String, Container> written = new LinkedHashMap<>();
    private final List<String> deleted = new ArrayList<>();

    /** The pseudowires that are, or were, members of the groups that the commit edits. */
    private final Set<String> members = new LinkedHashSet<>();

    /** {@code renames} has the new names of pseudowires by their old ones. */
    GroupUpdate(Commit commit, Map<String, String> renames) {
        this.commit = commit;
        for (Difference difference : commit.entries(GroupRules.LIST)) {
            if (difference.before() instanceof Container old) {
                GroupSettings.memberNames(old).forEach(name -> members.add(renames.getOrDefault(name, name)));
            }
            if (difference.after() instanceof Container entry) {
                written.put(entry.text("name"), entry);
                GroupSettings.memberNames(entry).forEach(members::add);
            } else {
                deleted.add(difference.path().key().getFirst());
            }
        }
        // A rollback can pass a name from one pseudowire to another, and leave the group's entry as it is.
        renames.forEach((old, name) -> Stream.of(old, name)
                .flatMap(one -> GroupRules.groupOf(commit.after().validated(), one).stream())
                .forEach(entry -> written.put(entry.text("name"), entry)));
    }

    /** The entries of the pseudowires that may take other values from a group than before. */
    Stream<Container> affectedPseudowires() {
        return members.stream().flatMap(name -> commit.after().root().list(Pseudowires.LIST).get(name).stream());
    }

    /** A pseudowire's entry with what it takes from its group. Without a group, it is the entry itself. */
    Container appliedTo(Container pseudowire) {
        return GroupRules.groupOf(commit.after().validated(), pseudowire.text("name"))
                .map(group -> GroupSettings.appliedTo(pseudowire, group))
                .orElse(pseudowire);
    }

    /** The entry that names a pseudowire's circuit. */
    DataPath ownerOfCircuit(String pseudowire) {
        return GroupRules.groupOf(commit.after().validated(), pseudowire)
                .map(group -> Groups.pathOf(group.text("name")))
                .orElse(Pseudowires.pathOf(pseudowire));
    }

    void addTo(Change change) {
        deleted.forEach(change::removeGroup);
        written.values().forEach(entry -> change.put(GroupSettings.group(entry)));
    }

    /** Returns the groups that are written. Their members must have been admitted. */
    List<ManagedGroup> admit(Groups groups, Pseudowires pseudowires, PreparedChange prepared) {
        deleted.forEach(groups::remove);
        return written.values().stream()
                .map(GroupSettings::group)
                .map(config -> groups.admit(
                        config.name(),
                        commit.after().indexes(),
                        prepared.group(config.name()),
                        config.pseudowires().stream()
                                .map(name -> pseudowires.admitted(name).orElseThrow())
                                .toList()))
                .toList();
    }
}
