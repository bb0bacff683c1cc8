package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Restarts;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.Schema;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Foretells which services a change will interrupt. What the engine sets up again comes from the engine's own rules,
 * {@link Restarts}, {@link LdpRestarts} and {@link LspConfig#isSameAs}. Added to that are the edits that it applies in place but
 * that stop a service by their very meaning, such as disabling it.
 *
 * <p>Only the two configurations are read. So a service that is enabled is taken to be up, and a new value, such as a next
 * hop, to be right. A reason begins with "if" where the outcome depends on what the network has negotiated.
 */
public final class Interruptions {
    /** The kinds of service. */
    public enum Kind {
        PSEUDOWIRE,
        LSP,
        REDUNDANCY_GROUP,
        SWITCH
    }

    /** One service, by its name before the change, and the reason in words for the operator. */
    public record Interruption(Kind kind, String name, String reason) {}

    private final Container before;
    private final Container after;
    private final Map<String, String> renames;
    private final PathInterruptions paths;
    private final UnaryOperator<Container> inGroupBefore;
    private final UnaryOperator<Container> inGroupAfter;

    private Interruptions(Container before, Container after, Map<String, String> renames) {
        this.before = before;
        this.after = after;
        this.renames = renames;
        paths = new PathInterruptions(before, after);
        inGroupBefore = GroupInterruptions.groupSettingsOf(before);
        inGroupAfter = GroupInterruptions.groupSettingsOf(after);
    }

    /** The services that going from one valid configuration to another interrupts, by kind and then by name. */
    public static List<Interruption> of(Container before, Container after) {
        return new Interruptions(before, after, Map.of()).list();
    }

    /** The same, where the indexes tell a pseudowire that is renamed from one that is deleted. */
    public static List<Interruption> of(Configuration before, Configuration after) {
        return new Interruptions(before.root(), after.root(), before.indexes().renamesTo(after.indexes())).list();
    }

    private List<Interruption> list() {
        List<Difference> differences = Difference.between(before, after);
        boolean shared = Stream.of("tunnels", "bfd-profiles", "ldp", "mpls-tp", "redundancy-groups")
                .map(Schema.get()::node)
                .anyMatch(node ->
                        differences.stream().anyMatch(one -> one.path().schema().isWithin(node)));
        EntryList all = before.list(Pseudowires.LIST);
        Stream<Container> pseudowires = shared
                ? all.stream()
                : differences.stream()
                        .filter(one -> one.isEntryOf(all.schema()))
                        .flatMap(one -> all.get(one.path().key()).stream());
        Set<String> taken = Set.copyOf(renames.values());
        List<Interruption> found = Stream.concat(
                        interrupted(
                                Kind.PSEUDOWIRE,
                                pseudowires.filter(EngineConfig::isEnabled),
                                entry -> ofPseudowire(entry, taken)),
                        interrupted(
                                Kind.LSP,
                                shared ? before.list(Lsps.LIST).stream() : Stream.empty(),
                                entry -> paths.ofLsp(entry.text("name"))))
                .toList();
        GroupInterruptions groups = new GroupInterruptions(after, renames, found);
        return Stream.concat(
                        new SwitchInterruptions(before, after, renames).addTo(found).stream(),
                        interrupted(Kind.REDUNDANCY_GROUP, before.list(GroupRules.LIST).stream(), groups::of))
                .sorted(Comparator.comparing(Interruption::kind).thenComparing(Interruption::name))
                .toList();
    }

    private static Stream<Interruption> interrupted(
            Kind kind, Stream<Container> entries, Function<Container, Optional<String>> judge) {
        return entries.flatMap(
                entry -> judge.apply(entry).map(reason -> new Interruption(kind, entry.text("name"), reason)).stream());
    }

    /** {@code taken} has the names that go to renamed pseudowires. */
    private Optional<String> ofPseudowire(Container entry, Set<String> taken) {
        String name = entry.text("name");
        Container successor = after.list(Pseudowires.LIST)
                .get(renames.getOrDefault(name, name))
                .filter(_ -> renames.containsKey(name) || !taken.contains(name))
                .orElse(null);
        if (successor == null) {
            return Optional.of("it is deleted");
        } else if (!EngineConfig.isEnabled(successor)) {
            return Optional.of("it is disabled");
        }
        PseudowireConfig old = EngineConfig.pseudowire(inGroupBefore.apply(BfdProfiles.appliedTo(entry, before)));
        PseudowireConfig now = EngineConfig.pseudowire(inGroupAfter.apply(BfdProfiles.appliedTo(successor, after)));
        TunnelConfig tunnel = paths.tunnelBefore(old.tunnel());
        return Restarts.ofPseudowire(old, tunnel, now, paths.tunnelAfter(now.tunnel()))
                .or(() -> ofCircuit(old, now))
                .or(() -> PathInterruptions.ofBfd(old.bfd(), old.authentication(), now.bfd(), now.authentication())
                        .filter(_ -> !old.capabilities().allCvTypes().stream().allMatch(CvType::isPing)))
                .or(() -> ofPeriodicPing(old, now))
                .or(() -> paths.ofLdpPeer(tunnel.remoteAddress()).filter(_ -> old.setup() instanceof Setup.Ldp))
                .or(() -> paths.ofCarrier(old.tunnel(), now.tunnel()));
    }

    /** An LSP ping names the pseudowire by its FEC if it has one, and otherwise by its PW ID. */
    private static Optional<String> ofPeriodicPing(PseudowireConfig old, PseudowireConfig now) {
        boolean sameName =
                old.identity().equals(now.identity()) && (now.identity().isPresent() || old.pwId() == now.pwId());
        return now.periodicPing()
                .filter(_ -> !sameName && now.capabilities().has(CvType.LSP_PING))
                .map(_ -> "its periodic LSP ping fails until the far end has the same PW ID or FEC");
    }

    private static Optional<String> ofCircuit(PseudowireConfig old, PseudowireConfig now) {
        return old.circuit()
                .filter(_ ->
                        !old.circuit().equals(now.circuit()) || !old.outerVlan().equals(now.outerVlan()))
                .map(_ -> now.circuit().isEmpty()
                        ? "its attachment circuit is removed"
                        : "its attachment circuit changes");
    }
}
