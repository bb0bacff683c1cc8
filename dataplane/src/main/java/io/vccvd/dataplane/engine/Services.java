package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.GroupEvent;
import io.vccvd.dataplane.service.PseudowireSwitch;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.dataplane.service.Service;
import io.vccvd.dataplane.service.ServiceConfig;
import io.vccvd.dataplane.service.SwitchConfig;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The engine's services of every kind, and the rules between them and their pseudowires. */
final class Services {
    private final ServiceInventory<GroupConfig, RedundancyGroup> groups =
            new ServiceInventory<>("redundancy group", Change::groups);
    private final ServiceInventory<SwitchConfig, PseudowireSwitch> switches =
            new ServiceInventory<>("switch", Change::switches);
    private final List<ServiceInventory<?, ?>> kinds = List.of(groups, switches);
    private final List<Consumer<GroupEvent>> groupListeners = new CopyOnWriteArrayList<>();

    ServiceInventory<GroupConfig, RedundancyGroup> groups() {
        return groups;
    }

    ServiceInventory<SwitchConfig, PseudowireSwitch> switches() {
        return switches;
    }

    /** Any thread may call it. */
    void addGroupListener(Consumer<GroupEvent> listener) {
        groupListeners.add(listener);
    }

    RedundancyGroup newGroup(ProviderEdge edge) {
        return new RedundancyGroup(edge, event -> {
            for (Consumer<GroupEvent> listener : groupListeners) {
                listener.accept(event);
            }
        });
    }

    void removeAll(Change change) {
        groups.names().forEach(change::removeGroup);
        switches.names().forEach(change::removeSwitch);
    }

    Stream<String> pseudowiresAffectedBy(Change change) {
        return kinds.stream().flatMap(kind -> kind.pseudowiresAffectedBy(change));
    }

    /** False for the members of a group that come after its first. */
    boolean ownsCircuit(String pseudowire) {
        return groups.of(pseudowire)
                .filter(group -> !group.members().getFirst().pseudowire().equals(pseudowire))
                .isEmpty();
    }

    /**
     * Refuses a change that would leave a service without one of its pseudowires, or a pseudowire in two services.
     *
     * @param affected the names of the pseudowires that it touches
     * @param after a pseudowire's configuration after it
     * @return the pseudowires that will not {@linkplain #ownsCircuit own their circuit}, of those that the change touches
     */
    Set<String> check(Change change, Set<String> affected, Function<String, Optional<PseudowireConfig>> after) {
        change.pseudowires().forEach((name, next) -> {
            if (next.isEmpty() || change.formerNames().containsKey(name)) {
                refuseIfKept(name, change);
            }
        });
        change.formerNames().values().forEach(name -> refuseIfKept(name, change));
        Map<String, String> claimed = new HashMap<>();
        kinds.forEach(kind -> checkPseudowires(kind, change, after, claimed));
        Stream.concat(
                        switches.putBy(change),
                        affected.stream()
                                .flatMap(name -> switches.of(name).stream())
                                .filter(joint -> !change.switches().containsKey(joint.name())))
                .forEach(joint -> joint.check(
                        after.apply(joint.a()).orElseThrow(),
                        after.apply(joint.z()).orElseThrow()));
        Stream<GroupConfig> kept = affected.stream()
                .flatMap(name -> groups.of(name).stream())
                .filter(group -> !change.groups().containsKey(group.name()));
        return checkCircuits(Stream.concat(groups.putBy(change), kept).toList(), after);
    }

    private void refuseIfKept(String pseudowire, Change change) {
        keeperOf(pseudowire, change).ifPresent(service -> {
            throw new IllegalArgumentException("pseudowire \"%s\" cannot be removed or renamed alone: it belongs to %s"
                    .formatted(pseudowire, service));
        });
    }

    private Optional<String> keeperOf(String pseudowire, Change change) {
        return kinds.stream()
                .flatMap(kind -> kind.keeperOf(pseudowire, change).stream())
                .findAny();
    }

    private <C extends ServiceConfig, S extends Service<C>> void checkPseudowires(
            ServiceInventory<C, S> kind,
            Change change,
            Function<String, Optional<PseudowireConfig>> after,
            Map<String, String> claimed) {
        for (C config : kind.putBy(change).toList()) {
            String service = kind.describe(config.name());
            for (String name : config.pseudowires()) {
                if (after.apply(name).isEmpty()) {
                    throw new IllegalArgumentException("%s: there is no pseudowire \"%s\"".formatted(service, name));
                }
                String rival = keeperOf(name, change).orElse(claimed.put(name, service));
                if (rival != null) {
                    throw new IllegalArgumentException(
                            "%s: pseudowire \"%s\" belongs to %s".formatted(service, name, rival));
                }
            }
        }
    }

    private Set<String> checkCircuits(List<GroupConfig> touched, Function<String, Optional<PseudowireConfig>> after) {
        Set<String> followers = new HashSet<>();
        for (GroupConfig group : touched) {
            List<String> members = group.pseudowires();
            PseudowireConfig first = after.apply(members.getFirst()).orElseThrow();
            for (String name : members.subList(1, members.size())) {
                if (!sameCircuit(first, after.apply(name).orElseThrow())) {
                    throw new IllegalArgumentException("%s: the members \"%s\" and \"%s\" have different circuits"
                            .formatted(groups.describe(group.name()), first.name(), name));
                }
                followers.add(name);
            }
        }
        return followers;
    }

    private static boolean sameCircuit(PseudowireConfig one, PseudowireConfig other) {
        return one.circuit().equals(other.circuit()) && one.outerVlan().equals(other.outerVlan());
    }
}
