package io.vccvd.dataplane.ldp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.pw.ControlProtocol;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An engine's LDP: discovery, its neighbours, its labels, and the pseudowires and tunnels that depend on them. */
public final class LdpSpeaker implements ControlProtocol {
    /** An interface on which link hellos are sent. */
    public record Link(Consumer<ByteBuf> hellos, Set<InetAddress> addresses) {}

    private record Waiting(LdpNetwork.Stream stream, long until) {}

    private static final int MAX_NEIGHBOURS = 8192;
    private static final int MAX_WAITING = 64;
    private static final long HELLO_INTERVAL = TimeUnit.SECONDS.toNanos(5);

    private final Scheduler scheduler;
    private final Peers peers;
    private final WorkQueue<PwSignal> work;
    private final LabelPool labels;
    private final Map<InetAddress, Neighbour> byTransportAddress = new HashMap<>();
    /** The addresses that pseudowires lead to, which are the only ones whose targeted hellos are heard. */
    private final Map<InetAddress, Map<PwName, PwSignal>> targets = new HashMap<>();

    private final Map<String, Link> links = new HashMap<>();
    /** Connections that came before their hello. */
    private final Map<InetAddress, Waiting> waiting = new HashMap<>();

    private final Set<Tunnel> tunnels = new LinkedHashSet<>();

    /** The targets whose hellos name another transport address, which is the operator's to correct. */
    private final Map<InetAddress, InetAddress> misdirected = new HashMap<>();

    private final Timer helloTimer;
    private final Timer routeTimer;
    private @Nullable LdpConfig config;
    private @Nullable LdpNetwork network;

    private long helloInterval = HELLO_INTERVAL;

    private int nextHelloId = 1;

    public LdpSpeaker(Scheduler scheduler, Peers peers) {
        this.scheduler = scheduler;
        this.peers = peers;
        work = new WorkQueue<>(scheduler, PwSignal::evaluate);
        labels = new LabelPool(work);
        helloTimer = scheduler.actionTimer(this::sendHellos);
        routeTimer = scheduler.actionTimer(() -> tunnels.forEach(this::route));
    }

    /** Starts, or applies new settings. A session ends only if its own addresses or password change. */
    public void configure(LdpConfig next, LdpNetwork sockets) {
        if (config != null && (LdpRestarts.ofAllSessions(config, next).isPresent() || !sockets.equals(network))) {
            stop();
        }
        if (config != null && LdpRestarts.narrows(config, next)) {
            targets.values().forEach(signals -> signals.values().forEach(work::add));
        }
        Map<InetAddress, String> before = config == null ? Map.of() : config.passwords();
        config = next;
        network = sockets;
        LdpRestarts.rekeyed(before, next.passwords()).forEach(address -> {
            sockets.requirePassword(address, next.passwordOf(address));
            Optional.ofNullable(waiting.remove(address))
                    .ifPresent(early -> early.stream().close());
            neighbourAt(address).ifPresent(neighbour -> neighbour.closeSession(Status.SHUTDOWN));
        });
        helloTimer.set(scheduler.now());
        labels.rangeChanged();
        routesChanged();
    }

    /** Tells every neighbour, and falls silent. */
    public void stop() {
        List.copyOf(byTransportAddress.values()).forEach(neighbour -> neighbour.drop(Status.SHUTDOWN));
        waiting.values().forEach(connection -> connection.stream().close());
        waiting.clear();
        if (config != null) {
            config.passwords().keySet().forEach(address -> network().requirePassword(address, Optional.empty()));
        }
        helloTimer.cancel();
        config = null;
        network = null;
        routesChanged();
    }

    /** Says that an interface is usable, with its present addresses, or that it is not. */
    public void setLink(String name, Optional<Link> link) {
        link.ifPresentOrElse(usable -> links.put(name, usable), () -> links.remove(name));
        for (Neighbour neighbour : List.copyOf(byTransportAddress.values())) {
            neighbour.advertiseAddresses();
            if (link.isEmpty()) {
                neighbour.lose(name, Status.SHUTDOWN);
            }
        }
        if (config != null) {
            helloTimer.set(scheduler.now());
        }
    }

    /** Takes a datagram that came to the transport address or, if an interface is named, to all routers there. */
    public void receiveHello(ByteBuf datagram, InetAddress source, Optional<String> link) {
        boolean expected = config != null && link.map(links::containsKey).orElseGet(() -> targets.containsKey(source));
        Hello.read(datagram, source)
                .filter(hello -> expected
                        && hello.targeted() == link.isEmpty()
                        && !hello.lsrId().equals(config().lsrId()))
                .filter(hello -> link.isPresent() || isDirect(hello, source))
                .ifPresent(hello -> heard(hello, link));
    }

    private boolean isDirect(Hello hello, InetAddress source) {
        boolean direct = hello.transportAddress().equals(source);
        if (direct) {
            misdirected.remove(source);
        } else if (misdirected.put(source, hello.transportAddress()) == null) {
            requireNonNull(targets.get(source)).values().forEach(work::add);
        }
        return direct;
    }

    private void heard(Hello hello, Optional<String> link) {
        InetAddress address = hello.transportAddress();
        Neighbour neighbour = byTransportAddress.get(address);
        if (neighbour == null
                && byTransportAddress.size() < MAX_NEIGHBOURS
                && byTransportAddress.values().stream()
                        .noneMatch(other -> other.lsrId().equals(hello.lsrId()))) {
            neighbour = new Neighbour(this, scheduler, peers, work, hello.lsrId(), address);
            byTransportAddress.put(address, neighbour);
        }
        if (neighbour == null || !neighbour.lsrId().equals(hello.lsrId())) {
            return;
        }
        int holdSeconds = Math.min(hello.holdTime(), Hello.defaultHoldTime(hello.targeted()));
        long interval = TimeUnit.SECONDS.toNanos(holdSeconds) / 3;
        if (interval < helloInterval) {
            helloInterval = interval;
            helloTimer.set(scheduler.now() + interval);
        }
        if (!neighbour.isUp() && neighbour.mayAnswerHello()) {
            link.ifPresentOrElse(this::sendLinkHello, () -> sendTargetedHello(address));
        }
        neighbour.heard(link.orElse(address.getHostAddress()), holdSeconds);
        Waiting early = waiting.remove(address);
        if (early != null) {
            accept(early.stream(), address);
        }
    }

    /** Takes a connection. Nothing is read from it until a hello has named its address. */
    public void accept(LdpNetwork.Stream stream, InetAddress source) {
        Neighbour neighbour = byTransportAddress.get(source);
        if (neighbour != null && !neighbour.awaitsOurConnection()) {
            neighbour.begin(stream, false);
        } else if (neighbour == null
                && config != null
                && (targets.containsKey(source) || (!links.isEmpty() && waiting.size() < MAX_WAITING))) {
            Optional.ofNullable(waiting.put(source, new Waiting(stream, scheduler.now() + 2 * HELLO_INTERVAL)))
                    .ifPresent(older -> older.stream().close());
        } else {
            stream.close();
        }
    }

    private void sendHellos() {
        for (InetAddress target : List.copyOf(targets.keySet())) {
            if (targets.remove(target, Map.<PwName, PwSignal>of())) {
                misdirected.remove(target);
                neighbourAt(target).ifPresent(neighbour -> neighbour.lose(target.getHostAddress(), Status.SHUTDOWN));
            } else {
                sendTargetedHello(target);
            }
        }
        links.keySet().forEach(this::sendLinkHello);
        waiting.values().removeIf(connection -> {
            boolean late = connection.until() < scheduler.now();
            if (late) {
                connection.stream().close();
            }
            return late;
        });
        helloInterval = byTransportAddress.isEmpty() ? HELLO_INTERVAL : helloInterval;
        helloTimer.set(scheduler.now() + helloInterval);
    }

    private void sendTargetedHello(InetAddress target) {
        network().sendHello(target, hello(true));
    }

    private void sendLinkHello(String name) {
        requireNonNull(links.get(name)).hellos().accept(hello(false));
    }

    private ByteBuf hello(boolean targeted) {
        return new Hello(config().lsrId(), targeted, Hello.defaultHoldTime(targeted), config().transportAddress())
                .encode(nextHelloId++);
    }

    @Override
    public Signal open(Pseudowire pseudowire, Tunnel tunnel) {
        PwSignal signal = new PwSignal(
                this, scheduler, work, labels, pseudowire, tunnel.config().remoteAddress());
        if (config != null && !targets.containsKey(signal.peer())) {
            sendTargetedHello(signal.peer());
        }
        // Within one change, another pseudowire may not have given the name up yet.
        Optional.ofNullable(targets.computeIfAbsent(signal.peer(), _ -> new HashMap<>())
                        .get(signal.name()))
                .ifPresent(PwSignal::close);

        requireNonNull(targets.get(signal.peer())).put(signal.name(), signal);
        work.add(signal);
        return signal;
    }

    /** A target that is left with no pseudowire lasts until the next hello is due, so an edit does not end its session. */
    void closed(PwSignal signal) {
        requireNonNull(targets.get(signal.peer())).remove(signal.name());
        labels.forget(signal);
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
            tunnel.setLearnedLabels(tunnel.path()
                    .nextHop()
                    .or(ethernet::nextHop)
                    .filter(hop -> !hop.equals(remote) && config != null && LdpRestarts.givesLabel(config, ethernet))
                    .map(hop -> byTransportAddress.values().stream()
                            .filter(neighbour -> neighbour.hasAddress(hop))
                            .findAny()
                            .flatMap(neighbour -> neighbour.labelsTo(remote)))
                    .orElse(Optional.of(List.of())));
        }
    }

    void routesChanged() {
        if (!routeTimer.isSet()) {
            routeTimer.set(scheduler.now());
        }
    }

    void sessionChanged(Neighbour neighbour) {

        signals(neighbour).forEach(PwSignal::sessionChanged);
        routesChanged();
    }

    void forget(Neighbour neighbour) {
        byTransportAddress.remove(neighbour.transportAddress());
        peers.remove(Peers.Protocol.LDP, neighbour.lsrId().getHostAddress());
        signals(neighbour).forEach(work::add);
    }

    Optional<Neighbour> neighbourAt(InetAddress address) {
        return Optional.ofNullable(byTransportAddress.get(address));
    }

    Optional<PwSignal> signal(Neighbour neighbour, PwName name) {
        return Optional.ofNullable(
                targets.getOrDefault(neighbour.transportAddress(), Map.of()).get(name));
    }

    List<PwSignal> signals(Neighbour neighbour) {
        return List.copyOf(
                targets.getOrDefault(neighbour.transportAddress(), Map.of()).values());
    }

    String whyNoSession(InetAddress address) {
        InetAddress transport = misdirected.get(address);
        if (transport != null) {
            return "the peer's transport address is " + transport.getHostAddress()
                    + ": make that the tunnel's remote-address";
        }
        return neighbourAt(address)
                .map(neighbour -> "no LDP session" + (neighbour.lastEnd().isEmpty() ? "" : ": " + neighbour.lastEnd()))
                .orElse("no LDP hello from " + address.getHostAddress());
    }

    Set<InetAddress> ownHosts() {
        return Set.copyOf(List.of(config().lsrId(), config().transportAddress()));
    }

    Set<InetAddress> ownAddresses() {
        return Stream.concat(ownHosts().stream(), links.values().stream().flatMap(link -> link.addresses().stream()))
                .collect(Collectors.toSet());
    }

    LdpConfig config() {
        return requireNonNull(config);
    }

    LdpNetwork network() {
        return requireNonNull(network);
    }
}
