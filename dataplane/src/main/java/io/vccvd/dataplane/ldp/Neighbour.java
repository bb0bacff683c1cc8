package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.wire.IpAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Another LSR: the hellos that keep it known, its session, and its addresses and labels for hosts. */
final class Neighbour implements LdpSession.Owner {
    /** Of addresses, of host labels and of pseudowire labels, each. */
    static final int MAX_RETAINED = 200_000;

    private static final int IMPLICIT_NULL = 3;
    private static final int FIRST_BACKOFF_SECONDS = 15;
    private static final int LAST_BACKOFF_SECONDS = 120;

    private final InetAddress lsrId;
    private final InetAddress transportAddress;
    private final Set<InetAddress> addresses = new HashSet<>();
    private final Map<InetAddress, Integer> hostLabels = new HashMap<>();
    private final PwBindings pseudowires;
    /** Paces the hellos that answer its own while there is no session. */
    private final RateLimit answers = RateLimit.perSecond(1, 1);

    private final LdpSpeaker speaker;
    private final Scheduler scheduler;
    private final Peers peers;
    /** The hold timers, by the interface or the address that the hellos come from. */
    private final Map<String, Timer> adjacencies = new TreeMap<>();

    private @Nullable LdpSession session;
    private Set<InetAddress> advertised = Set.of();
    private String lastEnd = "";
    private long changedAt;
    private long retryAt;
    private int backoffSeconds = FIRST_BACKOFF_SECONDS;

    Neighbour(
            LdpSpeaker speaker,
            Scheduler scheduler,
            Peers peers,
            WorkQueue<PwSignal> work,
            InetAddress lsrId,
            InetAddress transportAddress) {
        this.speaker = speaker;
        this.scheduler = scheduler;
        this.peers = peers;
        this.lsrId = lsrId;
        this.transportAddress = transportAddress;
        pseudowires = new PwBindings(this, speaker, scheduler, work);
        changedAt = scheduler.now();
        retryAt = changedAt;
    }

    InetAddress lsrId() {
        return lsrId;
    }

    InetAddress transportAddress() {
        return transportAddress;
    }

    PwBindings pseudowires() {
        return pseudowires;
    }

    /** Whether it has advertised an address as its own. */
    boolean hasAddress(InetAddress address) {
        return addresses.contains(address);
    }

    /** Whether a hello may be sent now in answer to its own. */
    boolean mayAnswerHello() {
        return answers.take(scheduler.now());
    }

    boolean isUp() {
        return session != null && session.isOperational();
    }

    /** The greater transport address opens the connection (RFC 5036 §2.5.2). */
    boolean awaitsOurConnection() {
        return Arrays.compareUnsigned(speaker.config().transportAddress().getAddress(), transportAddress.getAddress())
                > 0;
    }

    void heard(String adjacency, int holdSeconds) {
        adjacencies
                .computeIfAbsent(
                        adjacency, _ -> scheduler.silenceTimer(() -> lose(adjacency, Status.HOLD_TIMER_EXPIRED)))
                .set(scheduler.now() + TimeUnit.SECONDS.toNanos(holdSeconds));
        if (session == null && awaitsOurConnection() && scheduler.now() >= retryAt) {
            connect();
        }
        publish();
    }

    void lose(String adjacency, Status why) {
        Timer hold = adjacencies.remove(adjacency);
        if (hold != null) {
            hold.cancel();
            if (adjacencies.isEmpty()) {
                drop(why);
            }
        }
    }

    void drop(Status why) {
        adjacencies.values().forEach(Timer::cancel);
        adjacencies.clear();
        closeSession(why);
        speaker.forget(this);
    }

    void closeSession(Status why) {
        if (session != null) {
            session.close(why);
        }
    }

    private void connect() {
        retryAt = scheduler.now() + TimeUnit.MILLISECONDS.toNanos(500);
        try {
            begin(speaker.network().connect(transportAddress, speaker.config().passwordOf(transportAddress)), true);
        } catch (IOException e) {
            lastEnd = String.valueOf(e.getMessage());
        }
    }

    /** A second connection means that the neighbour has lost the first. */
    void begin(LdpNetwork.Stream stream, boolean active) {
        closeSession(Status.SHUTDOWN);
        session = new LdpSession(speaker.config().lsrId(), lsrId, stream, active, scheduler, this);
        session.start();
    }

    /** Returns the message's ID, or 0 without a session. */
    int send(int type, List<Tlv> tlvs) {
        return session == null ? 0 : session.send(type, tlvs);
    }

    @Override
    public void opened() {
        changedAt = scheduler.now();
        backoffSeconds = FIRST_BACKOFF_SECONDS;
        advertiseAddresses();
        speaker.ownHosts().forEach(host -> mapOwn(host, List.of()));
        publish();
        speaker.sessionChanged(this);
    }

    void advertiseAddresses() {
        if (isUp()) {
            Set<InetAddress> present = speaker.ownAddresses();
            sendAddresses(Message.ADDRESS_WITHDRAW, advertised, present);
            sendAddresses(Message.ADDRESS, present, advertised);
            advertised = present;
        }
    }

    private void sendAddresses(int type, Set<InetAddress> these, Set<InetAddress> except) {
        these.stream()
                .filter(address -> !except.contains(address))
                .gather(Gatherers.windowFixed(50))
                .forEach(some -> send(type, List.of(Tlv.of(Tlv.ADDRESS_LIST, out -> {
                    out.writeShort(1);
                    some.forEach(address -> out.writeBytes(address.getAddress()));
                }))));
    }

    private void mapOwn(InetAddress host, List<Tlv> more) {
        send(
                Message.MAPPING,
                Stream.concat(
                                Stream.of(
                                        new FecElement.Prefix(host, 32).tlv(),
                                        Tlv.of(Tlv.GENERIC_LABEL, IMPLICIT_NULL)),
                                more.stream())
                        .toList());
    }

    @Override
    public void received(Message message) throws LdpException {
        switch (message.type()) {
            case Message.ADDRESS, Message.ADDRESS_WITHDRAW -> learnAddresses(message);
            case Message.MAPPING, Message.WITHDRAW, Message.RELEASE, Message.REQUEST -> {
                for (FecElement element : FecElement.readAll(message)) {
                    if (element instanceof FecElement.Prefix prefix) {
                        aboutPrefix(prefix, message);
                    } else {
                        pseudowires.received(element, message);
                    }
                    if (element instanceof FecElement.Wildcard && message.type() == Message.WITHDRAW) {
                        Optional<Integer> label = message.word(Tlv.GENERIC_LABEL);
                        hostLabels.values().removeIf(held -> label.orElse(held).equals(held));
                        speaker.routesChanged();
                    }
                }
                if (message.type() == Message.WITHDRAW
                        && !message.statusCode().equals(Optional.of(Status.WRONG_C_BIT.code()))) {
                    send(
                            Message.RELEASE,
                            message.tlvs().stream()
                                    .filter(tlv -> tlv.type() == Tlv.FEC
                                            || tlv.type() == Tlv.GENERIC_LABEL
                                            || tlv.type() == Tlv.PW_GROUP)
                                    .toList());
                }
            }
            case Message.NOTIFICATION -> {
                if (message.statusCode().equals(Optional.of(Status.PW_STATUS.code()))) {
                    for (FecElement element : FecElement.readAll(message)) {
                        pseudowires.received(element, message);
                    }
                }
            }
            default -> {
                /* A keepalive has done its work, and a request is answered before it could be aborted. */
            }
        }
    }

    private void learnAddresses(Message message) throws LdpException {
        if (message.type() == Message.ADDRESS_WITHDRAW
                && message.find(Tlv.FEC, 0).isPresent()) {
            // It is about the MAC addresses of a VPLS (RFC 4762 §6.2), and none is learned here.
            return;
        }
        ByteBuf list = message.require(Tlv.ADDRESS_LIST, 2);
        LdpException.check(list.readShort() == 1, Status.UNSUPPORTED_ADDRESS_FAMILY);
        LdpException.check(list.readableBytes() % 4 == 0, Status.MALFORMED_TLV_VALUE);
        while (list.isReadable()) {
            InetAddress address = IpAddress.readV4(list);
            if (message.type() == Message.ADDRESS_WITHDRAW) {
                addresses.remove(address);
            } else if (addresses.size() < MAX_RETAINED) {
                addresses.add(address);
            }
        }
        speaker.routesChanged();
    }

    /** An edge needs labels for hosts alone, and has one for no address but its own. */
    private void aboutPrefix(FecElement.Prefix prefix, Message message) throws LdpException {
        boolean host = prefix.length() == 32;
        if (message.type() == Message.REQUEST) {
            LdpException.check(host && speaker.ownHosts().contains(prefix.address()), Status.NO_ROUTE);
            mapOwn(prefix.address(), List.of(Tlv.of(Tlv.REQUEST_ID, message.id())));
        } else if (host && message.type() == Message.MAPPING && hostLabels.size() < MAX_RETAINED) {
            hostLabels.put(prefix.address(), labelOf(message));
            speaker.routesChanged();
        } else if (host && message.type() == Message.WITHDRAW) {
            Optional<Integer> label = message.word(Tlv.GENERIC_LABEL);
            hostLabels.computeIfPresent(
                    prefix.address(), (_, held) -> label.orElse(held).equals(held) ? null : held);
            speaker.routesChanged();
        }
    }

    static int labelOf(Message mapping) throws LdpException {
        int label = mapping.require(Tlv.GENERIC_LABEL, 4).readInt();
        LdpException.check(label >>> 20 == 0, Status.MALFORMED_TLV_VALUE);
        return label;
    }

    /** The labels to push to reach a host through this neighbour, if it has given any. */
    Optional<List<Integer>> labelsTo(InetAddress host) {
        return Optional.ofNullable(hostLabels.get(host))
                .map(label -> label == IMPLICIT_NULL ? List.of() : List.of(label));
    }

    @Override
    public void ended(String reason, boolean rejected) {
        session = null;
        lastEnd = reason;
        changedAt = scheduler.now();
        if (rejected) {
            retryAt = changedAt + TimeUnit.SECONDS.toNanos(backoffSeconds);
            backoffSeconds = Math.min(2 * backoffSeconds, LAST_BACKOFF_SECONDS);
        }
        advertised = Set.of();
        addresses.clear();
        hostLabels.clear();
        pseudowires.clear();
        publish();
        speaker.sessionChanged(this);
    }

    String lastEnd() {
        return lastEnd;
    }

    private void publish() {
        peers.publish(new Peers.Peer(
                Peers.Protocol.LDP,
                lsrId.getHostAddress(),
                transportAddress,
                isUp(),
                awaitsOurConnection(),
                speaker.config().passwordOf(transportAddress).isPresent(),
                isUp() || lastEnd.isEmpty() ? "hellos from " + String.join(", ", adjacencies.keySet()) : lastEnd,
                changedAt,
                pseudowires.view()));
    }
}
