package io.vccvd.agent.managed.config;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The part of {@link Interruptions} that concerns redundancy groups. Which member is active is not in the configuration. */
final class GroupInterruptions {
    private final Container after;
    private final Map<String, String> renames;
    private final Set<String> interruptedPseudowires;

    GroupInterruptions(Container after, Map<String, String> renames, List<Interruptions.Interruption> others) {
        this.after = after;
        this.renames = renames;
        interruptedPseudowires = others.stream()
                .filter(one -> one.kind() == Interruptions.Kind.PSEUDOWIRE)
                .map(Interruptions.Interruption::name)
                .collect(toSet());
    }

    /** Gives a pseudowire's entry what it takes from its group in a configuration. */
    static UnaryOperator<Container> groupSettingsOf(Container root) {
        Map<String, Container> byMember = new HashMap<>();
        root.list(GroupRules.LIST).stream()
                .forEach(group -> GroupSettings.memberNames(group).forEach(name -> byMember.put(name, group)));
        return entry -> Optional.ofNullable(byMember.get(entry.text("name")))
                .map(group -> GroupSettings.appliedTo(entry, group))
                .orElse(entry);
    }

    /** Why a group of the configuration before is interrupted. */
    Optional<String> of(Container old) {
        Container now = after.list(GroupRules.LIST).get(old.key()).orElse(null);
        if (now == null) {
            return Optional.of("it is deleted");
        } else if (old.has("attachment-circuit") && !GroupSettings.hasSameCircuit(old, now)) {
            return Optional.of(
                    now.has("attachment-circuit")
                            ? "its attachment circuit changes"
                            : "its attachment circuit is removed");
        }
        List<String> members = GroupSettings.memberNames(old).toList();
        List<String> lost = members.stream()
                .filter(name -> interruptedPseudowires.contains(name)
                        || successor(name, now).isEmpty())
                .toList();
        if (!lost.isEmpty()) {
            boolean oneStays = members.stream()
                    .filter(name -> !lost.contains(name))
                    .flatMap(name -> after.list(Pseudowires.LIST).get(renames.getOrDefault(name, name)).stream())
                    .anyMatch(EngineConfig::isEnabled);
            return Optional.of(
                    oneStays
                            ? "if " + lost.stream().map(DataError::quote).collect(joining(" or "))
                                    + " is active, it must switch over"
                            : "every member that is enabled is interrupted, or leaves it");
        } else if (!old.text("mode").equals(now.text("mode"))) {
            return Optional.of("if the new mode chooses another member, it switches over");
        }
        boolean samePrecedences = now.list("member").size() == members.size()
                && old.list("member").stream()
                        .allMatch(member -> member.text("precedence")
                                .equals(successor(member.text("pseudowire"), now)
                                        .orElseThrow()
                                        .text("precedence")));
        return Optional.of("if it then prefers another member to the active one, it reverts to that")
                .filter(_ -> now.has("revert-delay") && !(samePrecedences && old.has("revert-delay")));
    }

    private Optional<Container> successor(String member, Container group) {
        return group.list("member").get(renames.getOrDefault(member, member));
    }
}
