package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.pw.ControlSettings;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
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

    final Tunnel tunnel;
    final Scheduler scheduler;
    final RandomGenerator random;
    final Calls calls;
    private final L2tpControl control;
    private final SequencedMap<Integer, ControlConnection> connections = new LinkedHashMap<>();
    private final RateLimit messages = RateLimit.perSecond(50_000, 1000);
    private final RateLimit requests = RateLimit.perSecond(10, 10);
    private final Timer timer;
    private @Nullable ControlConnection current;
    private @Nullable ControlConnection candidate;
    private String lastEnd = "the peer has not answered";
    private long changedAt;
    private int retrySeconds = 1;

    Lcce(L2tpControl control, Tunnel tunnel) {
        this.control = control;
        this.tunnel = tunnel;
        scheduler = control.scheduler;
        random = control.random;
        calls = new Calls(control, this);
        timer = scheduler.actionTimer(this::review);
        changedAt = scheduler.now();
    }

    ControlSettings settings() {
        return tunnel.config().control();
    }

    Optional<ControlConnection> established() {
        return Optional.ofNullable(current)
                .filter(connection -> connection.state == ControlConnection.State.ESTABLISHED);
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
        // Before the peer has our ID, it is known by its own.
        ControlConnection connection = message.connectionId() != 0
                ? connections.get(message.connectionId())
                : connections.values().stream()
                        .filter(known -> known.remoteId != 0 && known.remoteId == message.id(Avp.CONNECTION_ID))
                        .findAny()
                        .orElse(null);
        if (connection == null) {
            return message.connectionId() == 0 && message.type() == ControlMessage.SCCRQ && message.ns() == 0
                    ? requested(message, packet, sourcePort)
                    : Discard.UNKNOWN_SESSION;
        }
        if (!connection.protection.isAuthentic(message, packet)) {
            return Discard.CONTROL_AUTHENTICATION;
        }
        connection.receive(message, sourcePort);
        return null;
    }

    private @Nullable Discard requested(ControlMessage request, ByteBuf packet, int sourcePort)
            throws ControlException {
        if (!new Protection(settings(), random).isAuthentic(request, packet)) {
            if (established().isEmpty()) {
                lastEnd = "the peer's secret is not ours";
                calls.reviewAll();
                publish();
            }
            return Discard.CONTROL_AUTHENTICATION;
        }
        if (!requests.take(scheduler.now())) {
            return Discard.RATE_LIMITED;
        }
        if (current != null && current.state == ControlConnection.State.AWAITING_REPLY) {
            OptionalLong theirs = request.number(Avp.TIE_BREAKER, 8);
            int order = theirs.isEmpty() ? -1 : Long.compareUnsigned(current.tieBreaker, theirs.getAsLong());
            if (order < 0) {
                current.channel.retransmit();
                return null;
            }
            current.discard();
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

    private ControlConnection newConnection() {
        if (connections.size() >= MAX_CONNECTIONS) {
            connections.values().stream()
                    .filter(old -> old.state == ControlConnection.State.CLOSED)
                    .findFirst()
                    .ifPresent(ControlConnection::discard);
        }
        int id;
        do {
            id = random.nextInt();
        } while (id == 0 || connections.containsKey(id));
        ControlConnection connection = new ControlConnection(this, id);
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
        }
        retrySeconds = 1;
        changedAt = scheduler.now();
        tunnel.aimAt(connection.remotePort);
        calls.restart();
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
            calls.restart();
            publish();
            reviewIn(retrySeconds);
            retrySeconds = Math.min(2 * retrySeconds, LONGEST_RETRY_SECONDS);
        }
    }

    void forget(ControlConnection connection) {
        connections.remove(connection.localId);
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
        control.peers.remove(Peers.Protocol.L2TP, tunnel.config().name());
    }

    private void publish() {
        boolean up = established().isPresent();
        control.peers.publish(new Peers.Peer(
                Peers.Protocol.L2TP,
                tunnel.config().name(),
                tunnel.config().remoteAddress(),
                up,
                current != null && current.initiated,
                settings().secret().isPresent(),
                up ? "" : lastEnd,
                changedAt,
                Map.of()));
    }
}
