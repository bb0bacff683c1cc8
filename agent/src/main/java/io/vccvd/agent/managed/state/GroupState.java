package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;

/** The state that vccvd-pw-redundancy defines. */
public final class GroupState {
    private static final SchemaNode CIRCUIT =
            Schema.get().node(Pseudowires.LIST + "/state/redundancy/attachment-circuit");

    private final Groups groups;
    private final Uptime uptime;

    public GroupState(Groups groups, Uptime uptime) {
        this.groups = groups;
        this.uptime = uptime;
    }

    /** Adds each group's state, which is read only when its entry is. */
    public void addGroups(Container.Builder container) {
        container.list(
                "redundancy-group",
                list -> list.view(entry -> Optional.of(groups.named(entry.text("name"))
                        .map(group -> entry.toBuilder()
                                .child("state", state -> fill(state, group))
                                .build())
                        .orElse(entry))));
    }

    private void fill(Container.Builder state, ManagedGroup group) {
        GroupStatus status = group.status();
        state.set("group-index", group.index())
                .set("condition", CanonicalForm.of(status.condition()))
                .set("down-reason", group.downReason(status).map(CanonicalForm::of))
                .set("last-change", uptime.dateOf(status.conditionSince()))
                .set("active", status.active())
                .set(
                        "circuit-status",
                        group.circuit(status).map(circuit -> circuit.state().up() ? "up" : "down"))
                .set("switchovers", status.switchovers())
                .set("last-cause", status.lastSwitchover().map(move -> CanonicalForm.of(move.cause())))
                .set("last-switchover", status.lastSwitchover().map(move -> uptime.dateOf(move.at())));
        group.members(status)
                .forEach(member -> state.entry(
                        "member",
                        entry -> entry.set("pseudowire", member.status().pseudowire())
                                .set("role", CanonicalForm.of(member.role()))
                                .set(
                                        "down-reason",
                                        member.pseudowire()
                                                .status()
                                                .downReason()
                                                .map(CanonicalForm::of))
                                .set("local-standby", member.status().standby())
                                .set("remote-standby", member.status().remoteStandby())
                                .set("status-channel", member.status().hasStatusChannel())));
    }

    /** Adds to a member's state what only its group knows. The pseudowire's own status says whether it could forward. */
    static void fillMembership(Container.Builder state, ManagedPseudowire pseudowire, PseudowireStatus status) {
        Optional<DataNode> circuit = Optional.of(pseudowire.config())
                .filter(entry -> pseudowire.group().isPresent() && entry.has("attachment-circuit"))
                .map(entry -> Trees.copyTo(CIRCUIT, entry.child("attachment-circuit")));
        pseudowire
                .membership()
                .ifPresent(member -> state.set(
                                "forwarding", status.forwarding() && member.role() == ManagedGroup.Role.ACTIVE)
                        .set(
                                "local-faults",
                                CanonicalForm.of(status.localFaults()
                                        .with(
                                                Faults.Fault.STANDBY,
                                                member.status().standby())
                                        .list()))
                        .set("redundancy/group", pseudowire.group().map(ManagedGroup::name))
                        .set("redundancy/role", CanonicalForm.of(member.role()))
                        .child("redundancy", node -> circuit.ifPresent(node::put)));
    }
}
