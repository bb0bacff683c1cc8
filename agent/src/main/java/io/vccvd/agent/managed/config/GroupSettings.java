package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What a redundancy group's entry means for the engine and for its members. */
public final class GroupSettings {
    private static final String CIRCUIT = "attachment-circuit";
    private static final String REFRESH = "status-messages/refresh-interval";

    private GroupSettings() {}

    static GroupConfig group(Container entry) {
        return new GroupConfig(
                entry.text("name"),
                CanonicalForm.parse(GroupConfig.Mode.class, entry.text("mode")),
                entry.optional("revert-delay").map(Long::valueOf).map(Duration::ofSeconds),
                entry.list("member").stream()
                        .map(member -> new GroupConfig.Member(member.text("pseudowire"), member.number("precedence")))
                        .toList());
    }

    /**
     * A member's entry as the engine is to run it. It has the group's circuit and, where nothing else could carry the standby
     * bit, the status messages of RFC 6478, refreshed so often that a lost one is soon made up for. Those cannot be had beside a type of BFD that carries status.
     */
    static Container appliedTo(Container member, Container group) {
        Container.Builder entry = member.toBuilder();
        if (group.has(CIRCUIT)) {
            entry.put(Trees.copyTo(member.schema().child(CIRCUIT), group.child(CIRCUIT)));
        }
        if (member.has("static-mpls")
                && !member.optional("vccv/cv-types").orElse("").contains("-status")) {
            int configured = member.has("status-messages") ? member.integer(REFRESH) : Integer.MAX_VALUE;
            entry.set(REFRESH, Math.min(configured, GroupConfig.STATUS_REFRESH_SECONDS));
        }
        return entry.build();
    }

    static boolean hasSameCircuit(Container group, Container other) {
        return EngineConfig.present(group, CIRCUIT).equals(EngineConfig.present(other, CIRCUIT));
    }

    static Stream<String> memberNames(Container group) {
        return group.list("member").stream().map(member -> member.text("pseudowire"));
    }

    /** The configuration in which a pseudowire's group, if it has one, names it otherwise. */
    static Container withMemberRenamed(Configuration running, String oldName, String newName) {
        return withMembers(
                running,
                oldName,
                members -> members.without(List.of(oldName))
                        .with(members.get(oldName).orElseThrow().toBuilder()
                                .set("pseudowire", newName)
                                .build()));
    }

    /** The configuration in which a pseudowire is a member of no group. */
    public static Container withoutMember(Configuration running, String name) throws DataException {
        Optional<Container> emptied = GroupRules.groupOf(running.validated(), name)
                .filter(group -> group.list("member").size() == 1);
        if (emptied.isPresent()) {
            throw DataError.of(
                            ErrorTag.IN_USE,
                            "it is the last member of redundancy group "
                                    + DataError.quote(emptied.get().text("name")) + "; delete the group first")
                    .at(Pseudowires.pathOf(name))
                    .exception();
        }
        return withMembers(running, name, members -> members.without(List.of(name)));
    }

    private static Container withMembers(Configuration running, String member, UnaryOperator<EntryList> change) {
        return GroupRules.groupOf(running.validated(), member)
                .map(group -> group.toBuilder().list("member", change).build())
                .map(group -> running.root().toBuilder()
                        .list(GroupRules.LIST, list -> list.with(group))
                        .build())
                .orElse(running.root());
    }
}
