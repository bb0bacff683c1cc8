package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.pw.ControlSettings;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.wire.Discard;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * This end of one tunnel's control plane. It keeps one connection up while the tunnel has signalled pseudowires. A
 * request for another, as from a peer that has restarted, replaces that one only when its handshake is complete, so that
 * a stray or replayed SCCRQ ends nothing.
 */
final class Lcce {
    private static final int LONGEST_RETRY_SECONDS = 32;
    /** The present one, a candidate, and those that have ended but may still have to acknowledge. */
    private static final int MAX_CONNECTIONS = 8;

    /** Requests that come closer together than this may have been under way before our answer reached the peer. */
    private static final long CROSSING_TIME = TimeUnit.MILLISECONDS.toNanos(500);

    private final Tunnel tunnel;
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final Calls calls;
    private final L2tpControl control;
    private final Peers peers;
    private final SequencedMap<Integer, ControlConnection> connections = new LinkedHashMap<>();
    private final RateLimit messages = RateLimit.perSecond(50_000, 1000);
    private final RateLimit requests = RateLimit.perSecond(10, 10);
    private final Timer timer;
    private @Nullable ControlConnection current;
    private @Nullable ControlConnection candidate;
    private String lastEnd = "the peer has not answered";
    /** When a request was first rejected for losing the tie, since a connection was last established. */
    private OptionalLong firstRejection = OptionalLong.empty();

    private long changedAt;
    private int retrySeconds = 1;

    Lcce(
            L2tpControl control,
            Tunnel tunnel,
            Scheduler scheduler,
            RandomGenerator random,
            Peers peers,
            WorkQueue<Call> work,
            SessionIds sessionIds) {
        this.control = control;
        this.tunnel = tunnel;
        this.scheduler = scheduler;
        this.random = random;
        this.peers = peers;
        calls = new Calls(control, this, scheduler, random, work, sessionIds);
        timer = scheduler.actionTimer(this::review);
        changedAt = scheduler.now();
    }

    Tunnel tunnel() {
        return tunnel;
    }

    /** Starts to signal a pseudowire. The first one opens the control connection. */
    Call open(Pseudowire pseudowire) {
        if (calls.isEmpty()) {
            reviewIn(0);
        }
        return calls.open(pseudowire);
    }

    ControlSettings settings() {
        return tunnel.config().control();
    }

    void settingsChanged() {
        connections.values().forEach(ControlConnection::settingsChanged);
    }

    Optional<ControlConnection> established() {
        return Optional.ofNullable(current)
                .filter(connection -> connection.state() == ControlConnection.State.ESTABLISHED);
    }

    String lastEnd() {
        return lastEnd;
    }

    void reviewIn(int seconds) {
        timer.set(scheduler.now() + TimeUnit.SECONDS.toNanos(seconds));
    }

    private void review() {
        if (calls.isEmpty()) {
            control.retire(tunnel, new ControlException(ControlConnection.CLEARED, "no pseudowire is left"));
        } else if (current == null) {
            current = newConnection();
            current.initiate();
            publish();
        }
    }

    /** Returns why the packet was discarded, or null. */
    @Nullable
    Discard receive(ByteBuf packet, int sourcePort) throws ControlException {
        if (!messages.take(scheduler.now())) {
            return Discard.RATE_LIMITED;
        }
        ControlMessage message = ControlMessage.read(packet);
        ControlConnection connection =
                message.connectionId() != 0 ? connections.get(message.connectionId()) : byRemoteId(message);
        if (connection == null) {
            return message.connectionId() == 0 && message.type() == ControlMessage.SCCRQ && message.ns() == 0
                    ? requested(message, packet, sourcePort)
                    : Discard.UNKNOWN_SESSION;
        }
        if (!connection.isAuthentic(message, packet)) {
            return Discard.CONTROL_AUTHENTICATION;
        }
        connection.receive(message, sourcePort);
        return null;
    }

    /**
     * Before the peer has our ID, it is known by its own. A peer that restarts may use the same one again, so an SCCRQ
     * is a repetition only while its handshake lasts, or just after.
     */
    private @Nullable ControlConnection byRemoteId(ControlMessage message) {
        int id = assignedId(message);
        return connections.reversed().values().stream()
                .filter(known -> id != 0 && known.remoteId() == id)
                .filter(known -> message.type() != ControlMessage.SCCRQ
                        || known.state() == ControlConnection.State.AWAITING_CONNECT
                        || scheduler.now() - known.metAt() < CROSSING_TIME)
                .findFirst()
                .orElse(null);
    }

    private int assignedId(ControlMessage message) {
        int id = message.id(Avp.CONNECTION_ID);
        return id != 0 ? id : new Protection(settings(), random).reveal(message).id(Avp.CONNECTION_ID);
    }

    private @Nullable Discard requested(ControlMessage request, ByteBuf packet, int sourcePort) {
        if (ControlMessage.hasVersion2(packet) && request.avps().stream().noneMatch(avp -> avp.is(Avp.CONNECTION_ID))) {
            explain("the peer speaks only L2TP version 2");
            return Discard.MALFORMED;
        }
        if (!new Protection(settings(), random).isAuthentic(request, packet)) {
            explain("the peer's secret is not ours");
            return Discard.CONTROL_AUTHENTICATION;
        }
        if (!requests.take(scheduler.now())) {
            return Discard.RATE_LIMITED;
        }
        // A StopCCN that is still being repeated to this ID would end the new connection too.
        int id = assignedId(request);
        List.copyOf(connections.values()).stream()
                .filter(old -> old.state() == ControlConnection.State.CLOSED && id != 0 && old.remoteId() == id)
                .forEach(ControlConnection::discard);
        if (current != null && current.state() == ControlConnection.State.AWAITING_REPLY) {
            ControlConnection ours = current;
            int order = request.tieBreaker()
                    .map(theirs -> Long.compareUnsigned(ours.tieBreaker(), theirs))
                    .orElse(-1);
            if (order < 0 && mayHear(ours, request, sourcePort)) {
                firstRejection = OptionalLong.of(firstRejection.orElse(scheduler.now()));
                newConnection().reject(request, sourcePort);
                ours.retransmit();
                return null;
            }
            if (order < 0) {
                ours.retransmit();
            } else {
                ours.concede();
                current = null;
            }
            if (order == 0) {
                reviewIn(0);
                return null;
            }
        }
        if (candidate != null) {
            candidate.discard();
        }
        ControlConnection answer = newConnection();
        if (current == null) {
            current = answer;
        } else {
            candidate = answer;
        }
        answer.receive(request, sourcePort);
        return null;
    }

    /**
     * Whether a peer whose request has lost the tie can be expected to answer ours. One that only calls, or that is
     * behind a firewall, never hears ours and so sees no tie. Its request is then answered while ours goes on, and the
     * first handshake to finish is kept.
     */
    private boolean mayHear(ControlConnection ours, ControlMessage request, int sourcePort) {
        boolean fromUsualPort = sourcePort == 0
                || (tunnel.config().transport() instanceof Transport.L2tpUdp udp && sourcePort == udp.remotePort());
        boolean askedAgain = scheduler.now() - firstRejection.orElse(scheduler.now()) >= CROSSING_TIME;
        return ours.requestWasAcknowledged() || (request.tieBreaker().isPresent() && fromUsualPort && !askedAgain);
    }

    /** Says why there is no connection, unless there is one. */
    private void explain(String reason) {
        if (established().isEmpty() && !lastEnd.equals(reason)) {
            lastEnd = reason;
            calls.reviewAll();
            publish();
        }
    }

    private ControlConnection newConnection() {
        if (connections.size() >= MAX_CONNECTIONS) {
            connections.values().stream()
                    .filter(old -> old.state() == ControlConnection.State.CLOSED)
                    .findFirst()
                    .ifPresent(ControlConnection::discard);
        }
        int id;
        do {
            id = random.nextInt();
        } while (id == 0 || connections.containsKey(id));
        ControlConnection connection = new ControlConnection(this, tunnel, calls, scheduler, random, id);
        connections.put(id, connection);
        return connection;
    }

    void established(ControlConnection connection) {
        if (connection.equals(candidate)) {
            if (current != null) {
                ControlConnection old = current;
                ended(old, "the peer opened another");
                old.discard();
            }
            candidate = null;
            current = connection;
        } else if (candidate != null && connection.initiated()) {
            candidate.close(new ControlException(ControlConnection.ALREADY_EXISTS, "the request lost the tie"));
        }
        firstRejection = OptionalLong.empty();
        retrySeconds = 1;
        changedAt = scheduler.now();
        tunnel.aimAt(connection.remotePort());
        calls.restart(connection.peerLeads());
        publish();
    }

    void ended(ControlConnection connection, String reason) {
        if (connection.equals(candidate)) {
            candidate = null;
        } else if (connection.equals(current)) {
            current = candidate;
            candidate = null;
            lastEnd = reason;
            changedAt = scheduler.now();
            calls.restart(false);
            publish();
            reviewIn(retrySeconds);
            retrySeconds = Math.min(2 * retrySeconds, LONGEST_RETRY_SECONDS);
        }
    }

    void forget(ControlConnection connection) {
        connections.remove(connection.localId());
        current = connection.equals(current) ? null : current;
        candidate = connection.equals(candidate) ? null : candidate;
    }

    /** The sockets may be about to close, so the StopCCN is sent only once. */
    void stop(ControlException why) {
        for (ControlConnection connection : List.copyOf(connections.values())) {
            connection.close(why);
            connection.discard();
        }
        timer.cancel();
        tunnel.aimAt(0);
        peers.remove(Peers.Protocol.L2TP, tunnel.config().name());
    }

    private void publish() {
        boolean up = established().isPresent();
        peers.publish(new Peers.Peer(
                Peers.Protocol.L2TP,
                tunnel.config().name(),
                tunnel.config().remoteAddress(),
                up,
                current != null && current.initiated(),
                settings().secret().isPresent(),
                up ? "" : lastEnd,
                changedAt,
                Map.of()));
    }
}
