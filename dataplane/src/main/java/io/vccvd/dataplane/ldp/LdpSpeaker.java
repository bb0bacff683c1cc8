package io.vccvd.dataplane.ldp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.ControlProtocol;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.Offender;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An engine's LDP: its settings, its labels, and the pseudowires and tunnels that depend on its neighbours. */
public final class LdpSpeaker implements ControlProtocol {
    /** An interface on which link hellos of one family are sent. */
    public record Link(Consumer<ByteBuf> hellos, Set<InetAddress> addresses) {}

    /** That of a packet which has passed no router (RFC 5082). */
    private static final int FULL_HOP_LIMIT = 255;

    private final Scheduler scheduler;
    private final Peers peers;
    private final DiscardSink discards;
    private final WorkQueue<PwSignal> work;
    private final LabelPool labels;
    private final Discovery discovery;
    /** By the address that they lead to. */
    private final Map<InetAddress, Map<PwName, PwSignal>> signals = new HashMap<>();

    private final Set<Tunnel> tunnels = new LinkedHashSet<>();
    private final Timer routeTimer;
    private @Nullable LdpSettings settings;
    private Map<Family, LdpNetwork> networks = Map.of();

    public LdpSpeaker(Scheduler scheduler, Peers peers) {
        this(scheduler, peers, (_, _, _, _, _, _) -> {});
    }

    /** {@code discards} hears of each hello that is not taken. */
    @Internal
    public LdpSpeaker(Scheduler scheduler, Peers peers, DiscardSink discards) {
        this.scheduler = scheduler;
        this.peers = peers;
        this.discards = discards;
        work = new WorkQueue<>(scheduler, PwSignal::evaluate);
        labels = new LabelPool(scheduler, work);
        discovery = new Discovery(
                this, scheduler, (lsrId, address) -> new Neighbour(this, scheduler, peers, work, lsrId, address));
        routeTimer = scheduler.actionTimer(() -> tunnels.forEach(this::route));
    }

    /** Starts over IPv4, or applies new settings. A session ends only if its own addresses or password change. */
    public void configure(LdpConfig next, LdpNetwork sockets) {
        apply(LdpSettings.of(next), _ -> sockets);
    }

    /**
     * The same, with all settings.
     *
     * @param sockets gives the network of each of the transport addresses
     */
    public void apply(LdpSettings next, Function<InetAddress, LdpNetwork> sockets) {
        Map<Family, LdpNetwork> nextNetworks = new EnumMap<>(Family.class);
        next.transportAddresses().forEach(address -> nextNetworks.put(Family.of(address), sockets.apply(address)));
        Function<Family, Boolean> sameNetwork =
                family -> Objects.equals(networks.get(family), nextNetworks.get(family));
        if (settings != null
                && (LdpRestarts.ofAllSessions(settings, next).isPresent() || !sameNetwork.apply(Family.IPV4))) {
            stop();
        }
        Map<InetAddress, String> passwords = new HashMap<>();
        if (settings != null) {
            if (LdpRestarts.ofIpv6Sessions(settings, next).isPresent() || !sameNetwork.apply(Family.IPV6)) {
                discovery.stopIpv6();
            }
            if (LdpRestarts.narrows(config(), next.base())) {
                signals.keySet().forEach(this::reconsider);
            }
            passwords.putAll(config().passwords());
            passwords.keySet().removeIf(address -> !sameNetwork.apply(Family.of(address)));
        }
        settings = next;
        networks = nextNetworks;
        LdpRestarts.rekeyed(passwords, next.base().passwords()).forEach(this::rekey);
        discovery.settingsChanged();
        labels.rangeChanged();
        routesChanged();
    }

    private void rekey(InetAddress address) {
        requirePassword(address, config().passwordOf(address));
        discovery.closeWaiting(address);
        discovery
                .neighbourAt(address)
                .filter(neighbour -> neighbour.transportAddress().equals(address))
                .ifPresent(Neighbour::rekey);
    }

    private void requirePassword(InetAddress address, Optional<String> password) {
        if (runs(Family.of(address))) {
            network(Family.of(address)).requirePassword(address, password);
        }
    }

    /** Tells every neighbour, and falls silent. */
    public void stop() {
        discovery.stop();
        if (settings != null) {
            config().passwords().keySet().forEach(address -> requirePassword(address, Optional.empty()));
        }
        settings = null;
        networks = Map.of();
        routesChanged();
    }

    /** Says that an interface is usable for IPv4, with its present addresses, or that it is not. */
    public void setLink(String name, Optional<Link> link) {
        discovery.setLink(Adjacencies.Source.link(Family.IPV4, name), link);
    }

    /** The same for IPv6. Its hellos must leave from a link-local address, with a hop limit of 255. */
    public void setIpv6Link(String name, Optional<Link> link) {
        discovery.setLink(Adjacencies.Source.link(Family.IPV6, name), link);
    }

    /** Takes a datagram that came to the transport address or, if an interface is named, to all routers there. */
    public void receiveHello(ByteBuf datagram, InetAddress source, Optional<String> link) {
        receiveHello(datagram, source, link, FULL_HOP_LIMIT);
    }

    /** The same, with the hop limit that it came with. That matters only to an IPv6 link hello (RFC 7552 §5.1). */
    public void receiveHello(ByteBuf datagram, InetAddress source, Optional<String> link, int hopLimit) {
        IpAddress from = IpAddress.of(source);
        String port = link.orElse(DiscardSink.NO_PORT);
        if (link.isPresent() && from.v6() && hopLimit != FULL_HOP_LIMIT) {
            discards.discard(Discard.BAD_TTL, 1, Offender.Field.TTL.of(hopLimit), port, from.high(), from.low());
        } else if (!discovery.receive(datagram, source, link)) {
            discards.discard(Discard.LDP_HELLO_REFUSED, 1, DiscardSink.NO_CLUE, port, from.high(), from.low());
        }
    }

    /** Takes a connection. Nothing is read from it until a hello has named its address. */
    public void accept(LdpNetwork.Stream stream, InetAddress source) {
        discovery.accept(stream, source);
    }

    @Override
    public Signal open(Pseudowire pseudowire, Tunnel tunnel) {
        PwSignal signal = new PwSignal(
                this, scheduler, work, labels, pseudowire, tunnel.config().remoteAddress());
        discovery.addTarget(signal.peer());
        // Within one change, another pseudowire may not have given the name up yet.
        Optional.ofNullable(signalsTo(signal.peer()).get(signal.name())).ifPresent(PwSignal::close);
        signals.computeIfAbsent(signal.peer(), _ -> new HashMap<>()).put(signal.name(), signal);
        work.add(signal);
        return signal;
    }

    void closed(PwSignal signal) {
        Map<PwName, PwSignal> others = requireNonNull(signals.get(signal.peer()));
        others.remove(signal.name());
        if (others.isEmpty()) {
            signals.remove(signal.peer());
        }
        labels.forget(signal);
        discovery
                .neighbourAt(signal.peer())
                .flatMap(neighbour -> signal(neighbour, signal.name()))
                .ifPresent(work::add);
    }

    /** Has a tunnel's transport label learned, if it is one that wants that, until it is retired. Call it again when it moves. */
    public void follow(Tunnel tunnel) {
        tunnels.add(tunnel);
        route(tunnel);
    }

    public void retire(Tunnel tunnel) {
        tunnels.remove(tunnel);
    }

    /** Beyond a next hop that is not the far PE itself, a packet without a transport label would go astray. */
    private void route(Tunnel tunnel) {
        InetAddress remote = tunnel.config().remoteAddress();
        if (tunnel.config().transport() instanceof Transport.MplsEthernet ethernet
                && ethernet.outLabels().isEmpty()) {
            String link = tunnel.path().interfaceName().orElse(ethernet.interfaceName());
            tunnel.setLearnedLabels(tunnel.path()
                    .nextHop()
                    .or(ethernet::nextHop)
                    .filter(hop -> !hop.equals(remote)
                            && settings != null
                            && LdpRestarts.givesLabel(settings, ethernet, remote))
                    .map(hop -> ownerOf(hop, link)
                            .flatMap(neighbour -> neighbour.hosts().labelsTo(remote)))
                    .orElse(Optional.of(List.of())));
        }
    }

    /** Neighbours on different links may have the same link-local address (RFC 7552 §8). */
    private Optional<Neighbour> ownerOf(InetAddress nextHop, String link) {
        return discovery.neighbours().stream()
                .filter(neighbour -> neighbour.hosts().hasAddress(nextHop)
                        && (!Family.isLinkLocal(nextHop) || neighbour.wasHeardOn(link)))
                .max(Comparator.comparing((Neighbour neighbour) -> neighbour.isHeardOn(link))
                        .thenComparing(Neighbour::isUp));
    }

    void routesChanged() {
        if (!routeTimer.isSet()) {
            routeTimer.set(scheduler.now());
        }
    }

    void forget(Neighbour neighbour) {
        discovery.forget(neighbour);
        peers.remove(Peers.Protocol.LDP, neighbour.lsrId().getHostAddress());
        signals(neighbour).forEach(work::add);
    }

    /** Has the pseudowires that lead to an address looked at again. */
    void reconsider(InetAddress address) {
        signalsTo(address).values().forEach(work::add);
    }

    boolean hasPseudowiresTo(InetAddress address) {
        return signals.containsKey(address);
    }

    private Map<PwName, PwSignal> signalsTo(InetAddress address) {
        return signals.getOrDefault(address, Map.of());
    }

    /** The neighbour whose labels a pseudowire may use: one that has a session, or is restarting. */
    Optional<Neighbour> neighbourOf(PwSignal signal) {
        return discovery
                .neighbourAt(signal.peer())
                .filter(neighbour -> (neighbour.isUp() || neighbour.isAwaited()) && hasItsName(signal, neighbour));
    }

    private boolean hasItsName(PwSignal signal, Neighbour neighbour) {
        return signal(neighbour, signal.name()).filter(signal::equals).isPresent();
    }

    /** Pseudowires to a neighbour's two addresses may have the same name. The first to have used the session keeps it. */
    Optional<PwSignal> signal(Neighbour neighbour, PwName name) {
        PwSignal found = null;
        for (InetAddress address : neighbour.transportAddresses()) {
            PwSignal candidate = signalsTo(address).get(name);
            if (found == null || (candidate != null && candidate.usesSession())) {
                found = candidate;
            }
        }
        return Optional.ofNullable(found);
    }

    List<PwSignal> signals(Neighbour neighbour) {
        return neighbour.transportAddresses().stream()
                .flatMap(address -> signalsTo(address).values().stream())
                .toList();
    }

    String whyNoSession(PwSignal signal) {
        return discovery
                .neighbourAt(signal.peer())
                .filter(neighbour -> neighbour.isUp() && !hasItsName(signal, neighbour))
                .map(neighbour -> "a pseudowire to the other address of the LSR %s already has %s"
                        .formatted(neighbour.lsrId().getHostAddress(), signal.name()))
                .orElseGet(() -> discovery.whyNoSession(signal.peer()));
    }

    /** The addresses that this end gives a label for. */
    Set<InetAddress> ownHosts(Family family) {
        InetAddress transport = settings().transportAddress(family).orElseThrow();
        return family == Family.IPV4 ? Set.copyOf(List.of(config().lsrId(), transport)) : Set.of(transport);
    }

    Stream<InetAddress> ownAddresses(Family family) {
        return Stream.concat(ownHosts(family).stream(), discovery.linkAddresses(family));
    }

    boolean isRunning() {
        return settings != null;
    }

    boolean runs(Family family) {
        return networks.containsKey(family);
    }

    LdpSettings settings() {
        return requireNonNull(settings);
    }

    LdpConfig config() {
        return settings().base();
    }

    LdpNetwork network(Family family) {
        return requireNonNull(networks.get(family));
    }
}
