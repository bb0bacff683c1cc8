package io.vccvd.dataplane.ldp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ldp.Adjacencies.Source;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Sends and hears hellos, knows the neighbours that they reveal, and hands each its connection (RFC 5036 §2.4, RFC 7552 §5). */
final class Discovery {
    private record Waiting(LdpNetwork.Stream stream, long until) {}

    private static final int MAX_NEIGHBOURS = 8192;
    private static final int MAX_WAITING = 64;
    private static final long HELLO_INTERVAL = TimeUnit.SECONDS.toNanos(5);

    private final LdpSpeaker speaker;
    private final Scheduler scheduler;
    /** Makes a neighbour from its LSR ID and a transport address. */
    private final BiFunction<InetAddress, InetAddress, Neighbour> newNeighbour;

    private final Map<InetAddress, Neighbour> byLsrId = new HashMap<>();
    private final Map<InetAddress, Neighbour> byTransportAddress = new HashMap<>();
    /** The addresses that targeted hellos go to, which are the only ones whose targeted hellos are heard. */
    private final Set<InetAddress> targets = new HashSet<>();

    private final Map<Source, LdpSpeaker.Link> links = new HashMap<>();
    /** Connections that came before their hello. */
    private final Map<InetAddress, Waiting> waiting = new HashMap<>();
    /** The targets whose hellos name another transport address, which is the operator's to correct. */
    private final Map<InetAddress, InetAddress> misdirected = new HashMap<>();

    private final Timer helloTimer;
    private long helloInterval = HELLO_INTERVAL;
    private int nextHelloId = 1;

    Discovery(LdpSpeaker speaker, Scheduler scheduler, BiFunction<InetAddress, InetAddress, Neighbour> newNeighbour) {
        this.speaker = speaker;
        this.scheduler = scheduler;
        this.newNeighbour = newNeighbour;
        helloTimer = scheduler.actionTimer(this::sendHellos);
    }

    void settingsChanged() {
        targets.addAll(speaker.settings().targetedPeers());
        neighbours().forEach(Neighbour::settingsChanged);
        helloTimer.set(scheduler.now());
    }

    void stop() {
        neighbours().forEach(neighbour -> neighbour.drop(Status.SHUTDOWN));
        List.copyOf(waiting.keySet()).forEach(this::closeWaiting);
        helloTimer.cancel();
    }

    /** Forgets every neighbour and connection that IPv6's settings bear on. */
    void stopIpv6() {
        neighbours().stream().filter(Neighbour::speaksIpv6).forEach(neighbour -> neighbour.drop(Status.SHUTDOWN));
        List.copyOf(waiting.keySet()).stream()
                .filter(address -> Family.of(address) == Family.IPV6)
                .forEach(this::closeWaiting);
    }

    void closeWaiting(InetAddress source) {
        Optional.ofNullable(waiting.remove(source))
                .ifPresent(early -> early.stream().close());
    }

    List<Neighbour> neighbours() {
        return List.copyOf(byLsrId.values());
    }

    Optional<Neighbour> neighbourAt(InetAddress address) {
        return Optional.ofNullable(byTransportAddress.get(address));
    }

    void forget(Neighbour neighbour) {
        byLsrId.remove(neighbour.lsrId());
        neighbour.transportAddresses().forEach(byTransportAddress::remove);
    }

    /** A target that is no longer wanted lasts until the next hello is due, so that an edit does not end its session. */
    void addTarget(InetAddress address) {
        if (targets.add(address)) {
            sendTargetedHello(address);
        }
    }

    void setLink(Source source, Optional<LdpSpeaker.Link> link) {
        link.ifPresentOrElse(usable -> links.put(source, usable), () -> links.remove(source));
        for (Neighbour neighbour : neighbours()) {
            neighbour.advertise();
            if (link.isEmpty()) {
                neighbour.lose(source, Status.SHUTDOWN);
            }
        }
        if (speaker.isRunning()) {
            helloTimer.set(scheduler.now());
        }
    }

    Stream<InetAddress> linkAddresses(Family family) {
        return links.entrySet().stream()
                .filter(entry -> entry.getKey().family() == family)
                .flatMap(entry -> entry.getValue().addresses().stream());
    }

    /** Says whether the hello was taken. Our own, heard on another interface of the same network, is no fault. */
    boolean receive(ByteBuf datagram, InetAddress from, Optional<String> link) {
        Family family = Family.of(from);
        Source source = link.map(name -> Source.link(family, name)).orElseGet(() -> Source.target(from));
        boolean expected = speaker.runs(family)
                && (source.onLink()
                        ? links.containsKey(source) && (family == Family.IPV4 || Family.isLinkLocal(from))
                        : targets.contains(from));
        return expected
                && Hello.read(datagram, from)
                        .filter(hello -> hello.targeted() != source.onLink())
                        .filter(hello -> hello.lsrId().equals(speaker.config().lsrId())
                                ? source.onLink()
                                : Family.isGlobal(hello.transportAddress())
                                        && (source.onLink() || isDirect(hello, from))
                                        && heard(hello, source))
                        .isPresent();
    }

    private boolean isDirect(Hello hello, InetAddress source) {
        boolean direct = hello.transportAddress().equals(source);
        if (direct) {
            misdirected.remove(source);
        } else if (misdirected.put(source, hello.transportAddress()) == null) {
            speaker.reconsider(source);
        }
        return direct;
    }

    private boolean heard(Hello hello, Source source) {
        InetAddress address = hello.transportAddress();
        Neighbour neighbour = senderOf(hello).orElse(null);
        if (neighbour == null) {
            return false;
        }
        int holdSeconds = Math.min(hello.holdTime(), Hello.defaultHoldTime(hello.targeted()));
        long interval = TimeUnit.SECONDS.toNanos(holdSeconds) / 3;
        if (interval < helloInterval) {
            helloInterval = interval;
            helloTimer.set(scheduler.now() + interval);
        }
        // The neighbour needs a hello of the session's family, which may be the second to come.
        if (!neighbour.isUp() && (neighbour.mayAnswerHello() || !neighbour.isHeardOver(source.family()))) {
            if (source.onLink()) {
                sendLinkHello(source);
            } else {
                sendTargetedHello(address);
            }
        }
        boolean newAddress = byTransportAddress.put(address, neighbour) == null;
        neighbour.heard(source, hello, holdSeconds);
        if (newAddress) {
            speaker.reconsider(address);
        }
        Waiting early = waiting.remove(address);
        if (early != null) {
            accept(early.stream(), address);
        }
        return !neighbour.hasConflict();
    }

    /** Empty if the hello contradicts others that are still heard, or if there is no room for another neighbour. */
    private Optional<Neighbour> senderOf(Hello hello) {
        InetAddress address = hello.transportAddress();
        Family family = Family.of(address);
        List<Neighbour> contradicted = Stream.of(byTransportAddress.get(address), byLsrId.get(hello.lsrId()))
                .flatMap(Stream::ofNullable)
                .filter(known -> known.transportAddress(family)
                        .filter(its -> !its.equals(address) || !known.lsrId().equals(hello.lsrId()))
                        .isPresent())
                .toList();
        if (contradicted.stream().anyMatch(known -> known.isHeardOver(family))) {
            return Optional.empty();
        }
        contradicted.forEach(known -> takeAddressFrom(known, family));
        return Optional.ofNullable(
                byLsrId.size() < MAX_NEIGHBOURS
                        ? byLsrId.computeIfAbsent(hello.lsrId(), id -> newNeighbour.apply(id, address))
                        : byLsrId.get(hello.lsrId()));
    }

    /** A session over the other family goes on, unless pseudowires have found it by this address. */
    private void takeAddressFrom(Neighbour neighbour, Family family) {
        InetAddress address = neighbour.transportAddress(family).orElseThrow();
        if (neighbour.isUp() && !speaker.hasPseudowiresTo(address)) {
            byTransportAddress.remove(address);
            neighbour.forgetAddress(family);
        } else {
            neighbour.drop(Status.SHUTDOWN);
        }
    }

    void accept(LdpNetwork.Stream stream, InetAddress source) {
        Family family = Family.of(source);
        Optional<Neighbour> neighbour = neighbourAt(source).filter(known -> known.isHeardOver(family));
        if (neighbour.isPresent() && neighbour.get().accepts(source)) {
            neighbour.get().begin(stream, false);
        } else if (neighbour.isEmpty()
                && speaker.runs(family)
                && (targets.contains(source) || (!links.isEmpty() && waiting.size() < MAX_WAITING))) {
            closeWaiting(source);
            waiting.put(source, new Waiting(stream, scheduler.now() + 2 * HELLO_INTERVAL));
        } else {
            stream.close();
        }
    }

    private void sendHellos() {
        for (InetAddress target : List.copyOf(targets)) {
            if (speaker.hasPseudowiresTo(target)
                    || speaker.settings().targetedPeers().contains(target)) {
                sendTargetedHello(target);
            } else {
                targets.remove(target);
                misdirected.remove(target);
                neighbourAt(target).ifPresent(neighbour -> neighbour.lose(Source.target(target), Status.SHUTDOWN));
            }
        }
        // IPv6 goes first (RFC 7552 §6.1).
        for (Family family : List.of(Family.IPV6, Family.IPV4)) {
            links.keySet().stream().filter(link -> link.family() == family).forEach(this::sendLinkHello);
        }
        waiting.values().removeIf(connection -> {
            boolean late = connection.until() < scheduler.now();
            if (late) {
                connection.stream().close();
            }
            return late;
        });
        helloInterval = byLsrId.isEmpty() ? HELLO_INTERVAL : helloInterval;
        helloTimer.set(scheduler.now() + helloInterval);
    }

    private void sendTargetedHello(InetAddress target) {
        Family family = Family.of(target);
        if (speaker.runs(family)) {
            speaker.network(family).sendHello(target, hello(family, true));
        }
    }

    private void sendLinkHello(Source link) {
        if (speaker.runs(link.family())) {
            requireNonNull(links.get(link)).hellos().accept(hello(link.family(), false));
        }
    }

    private ByteBuf hello(Family family, boolean targeted) {
        LdpSettings settings = speaker.settings();
        return new Hello(
                        settings.base().lsrId(),
                        targeted,
                        Hello.defaultHoldTime(targeted),
                        settings.transportAddress(family).orElseThrow(),
                        settings.preference().map(Family::version))
                .encode(nextHelloId++);
    }

    String whyNoSession(InetAddress address) {
        InetAddress transport = misdirected.get(address);
        if (transport != null) {
            return "the peer's transport address is " + Family.text(transport)
                    + ": make that the tunnel's remote-address";
        }
        return neighbourAt(address)
                .map(Neighbour::whyDown)
                .map(why -> "no LDP session" + (why.isEmpty() ? "" : ": " + why))
                .orElse("no LDP hello from " + Family.text(address));
    }
}
