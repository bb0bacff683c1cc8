package io.vccvd.dataplane.l2tp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One control connection, from its first message to the end of its last (RFC 3931 §3.3, §7.2). */
final class ControlConnection implements ReliableChannel.Owner {
    enum State {
        IDLE,
        AWAITING_REPLY,
        AWAITING_CONNECT,
        ESTABLISHED,
        CLOSED
    }

    static final int CLEARED = 1;
    static final int ALREADY_EXISTS = 3;
    static final int SHUTTING_DOWN = 6;
    private static final int STATE_ERROR = 7;
    /** A full cycle of retransmissions, which is how long a StopCCN may be repeated. */
    private static final long LINGER = TimeUnit.SECONDS.toNanos(31);

    private final int localId;
    private final long tieBreaker;
    private final ReliableChannel channel;
    private final Protection protection;
    private final Lcce lcce;
    private final Tunnel tunnel;
    private final Calls calls;
    private final Scheduler scheduler;
    private final Timer idleTimer;
    private State state = State.IDLE;
    private int remoteId;
    /** The peer's UDP port, or 0 for the configured one. */
    private int remotePort;

    private boolean initiated;
    /** When the peer's SCCRQ or SCCRP came. */
    private long metAt;

    /** Whether the peer opened it with no tie breaker, as one does that always calls and never answers. */
    private boolean peerLeads;

    private boolean lostTie;
    private Set<Integer> peerTypes = Set.of();

    ControlConnection(Lcce lcce, Tunnel tunnel, Calls calls, Scheduler scheduler, RandomGenerator random, int localId) {
        this.lcce = lcce;
        this.tunnel = tunnel;
        this.calls = calls;
        this.scheduler = scheduler;
        this.localId = localId;
        tieBreaker = random.nextLong();
        channel = new ReliableChannel(scheduler, this);
        protection = new Protection(lcce.settings(), random);
        idleTimer = scheduler.silenceTimer(this::idle);
    }

    State state() {
        return state;
    }

    int localId() {
        return localId;
    }

    int remoteId() {
        return remoteId;
    }

    int remotePort() {
        return remotePort;
    }

    long tieBreaker() {
        return tieBreaker;
    }

    boolean initiated() {
        return initiated;
    }

    long metAt() {
        return metAt;
    }

    boolean peerLeads() {
        return peerLeads;
    }

    /** Whether a message has the right digest, or needs none. */
    boolean isAuthentic(ControlMessage message, ByteBuf packet) {
        return protection.isAuthentic(message, packet);
    }

    /** Takes the tunnel's settings after an edit that left the secret alone. */
    void settingsChanged() {
        protection.follow(lcce.settings());
        if (state == State.ESTABLISHED) {
            idleTimer.set(scheduler.now() + lcce.settings().helloInterval().toNanos());
        }
    }

    /** Whether messages wait to be sent or acknowledged. */
    boolean hasBacklog() {
        return channel.backlog() > 0;
    }

    /** Sends what has not been acknowledged again, without waiting for its timer. */
    void retransmit() {
        channel.retransmit();
    }

    void initiate() {
        state = State.AWAITING_REPLY;
        initiated = true;
        introduce(ControlMessage.SCCRQ, List.of(Avp.of(Avp.TIE_BREAKER, Unpooled.copyLong(tieBreaker))));
    }

    /** Whether the peer has shown that our SCCRQ reaches it. */
    boolean requestWasAcknowledged() {
        return state != State.AWAITING_REPLY || channel.backlog() == 0;
    }

    /** A peer that lists no types is asked anyway, and may refuse. */
    boolean peerSupports(int pwType) {
        return peerTypes.isEmpty() || peerTypes.contains(pwType);
    }

    /** Answers an SCCRQ that has lost a tie with a StopCCN (RFC 3931 §5.4.3). */
    void reject(ControlMessage request, int sourcePort) {
        lostTie = true;
        receive(request, sourcePort);
    }

    /** Gives up our own SCCRQ, which has lost a tie. The winner's StopCCN is still acknowledged. */
    void concede() {
        channel.abandon();
        linger();
    }

    /** Takes a message that is known to be authentic. */
    void receive(ControlMessage message, int sourcePort) {
        if (state == State.IDLE || (state == State.AWAITING_REPLY && message.type() == ControlMessage.SCCRP)) {
            remotePort = sourcePort;
        }
        if (state != State.CLOSED) {
            idleTimer.set(scheduler.now() + lcce.settings().helloInterval().toNanos());
        }
        channel.receive(message);
    }

    void send(int type, List<Avp> avps) {
        if (state != State.CLOSED) {
            channel.send(message(type, avps));
        }
    }

    private List<Avp> message(int type, List<Avp> avps) {
        return Stream.concat(Stream.of(Avp.ofShort(Avp.MESSAGE_TYPE, type)), protection.hide(avps).stream())
                .toList();
    }

    @Override
    public void transmit(int ns, int nr, List<Avp> avps) {
        // An acknowledgement needs a type only to carry a digest (RFC 3931 §6.15).
        List<Avp> content =
                avps.isEmpty() && protection.isOn() ? List.of(Avp.ofShort(Avp.MESSAGE_TYPE, ControlMessage.ACK)) : avps;
        tunnel.sendControl(
                protection.seal(new ControlMessage(remoteId, ns, nr, content)), remotePort, IpPacket.NETWORK_CONTROL);
    }

    @Override
    public void deliver(ControlMessage hidden) {
        ControlMessage message = protection.reveal(hidden);
        try {
            if (state == State.ESTABLISHED && message.isForSession()) {
                calls.receive(this, message);
            } else if (state != State.CLOSED) {
                advance(message);
            } else if (remoteId == 0) {
                remoteId = message.id(Avp.CONNECTION_ID);
            }
        } catch (ControlException e) {
            close(e);
        }
    }

    private void advance(ControlMessage message) throws ControlException {
        int type = message.type();
        if (type == ControlMessage.STOP_CCN) {
            remoteId = remoteId == 0 ? message.id(Avp.CONNECTION_ID) : remoteId;
            channel.abandon();
            end("the peer stopped it: " + ControlException.describe(message));
        } else if (type == ControlMessage.SCCRQ && state == State.IDLE) {
            meet(message);
            if (lostTie) {
                throw new ControlException(ALREADY_EXISTS, "the request lost the tie");
            }
            peerLeads = message.number(Avp.TIE_BREAKER, Long.BYTES).isEmpty();
            state = State.AWAITING_CONNECT;
            introduce(ControlMessage.SCCRP, List.of());
        } else if (type == ControlMessage.SCCRP && state == State.AWAITING_REPLY) {
            meet(message);
            send(ControlMessage.SCCCN, List.of());
            establish();
        } else if (type == ControlMessage.SCCCN && state == State.AWAITING_CONNECT) {
            message.checkUnderstood();
            establish();
        } else if (type == ControlMessage.HELLO) {
            message.checkUnderstood();
        } else if ((type >= ControlMessage.SCCRQ && type <= ControlMessage.SCCCN) || message.isForSession()) {
            throw new ControlException(STATE_ERROR, "message " + type + " came out of turn");
        } else if (message.avps().getFirst().mandatory()) {
            throw new ControlException(
                    ControlException.GENERAL_ERROR, 8, "the mandatory message " + type + " is not understood");
        }
    }

    private void meet(ControlMessage message) throws ControlException {
        metAt = scheduler.now();
        protection.learnNonce(message);
        remoteId = message.id(Avp.CONNECTION_ID);
        message.checkUnderstood();
        if (remoteId == 0) {
            throw ControlException.badValue("the peer assigned no control connection ID");
        }
        channel.setPeerWindow((int) message.number(Avp.RECEIVE_WINDOW, 2).orElse(ReliableChannel.DEFAULT_WINDOW));
        ByteBuf types = message.avp(Avp.PW_CAPABILITIES).orElse(Unpooled.EMPTY_BUFFER);
        peerTypes = IntStream.range(0, types.readableBytes() / 2)
                .mapToObj(i -> types.getUnsignedShort(2 * i))
                .collect(Collectors.toSet());
    }

    private void introduce(int type, List<Avp> more) {
        InetAddress local = tunnel.config().localAddress();
        List<Avp> avps = List.of(
                Avp.of(Avp.HOST_NAME, local.getHostAddress().getBytes(US_ASCII)),
                Avp.ofInt(Avp.ROUTER_ID, (int) IpAddress.of(local).low()),
                Avp.ofInt(Avp.CONNECTION_ID, localId),
                Avp.of(
                        Avp.PW_CAPABILITIES,
                        Unpooled.copyShort(IntStream.rangeClosed(1, 25)
                                .filter(pwType -> pwType != 8)
                                .toArray())),
                Avp.ofShort(Avp.RECEIVE_WINDOW, ReliableChannel.RECEIVE_WINDOW),
                Avp.of(Avp.VENDOR_NAME, "vccvd".getBytes(US_ASCII)));
        send(
                type,
                Stream.of(avps, protection.advertiseNonce(), more)
                        .flatMap(List::stream)
                        .toList());
    }

    private void establish() {
        state = State.ESTABLISHED;
        lcce.established(this);
    }

    private void idle() {
        switch (state) {
            case ESTABLISHED -> {
                if (channel.backlog() == 0) {
                    send(ControlMessage.HELLO, List.of());
                }
            }
            case CLOSED -> discard();
            default -> {
                if (channel.backlog() == 0) {
                    close(new ControlException(STATE_ERROR, "the peer did not finish the handshake"));
                }
            }
        }
    }

    @Override
    public void gaveUp() {
        end("the peer does not answer");
        discard();
    }

    /** Tells the peer why, if it has been heard, and ends the connection. */
    void close(ControlException why) {
        if (state != State.CLOSED) {
            if (remoteId == 0) {
                channel.abandon();
            } else {
                channel.sendLast(
                        message(ControlMessage.STOP_CCN, List.of(why.avp(), Avp.ofInt(Avp.CONNECTION_ID, localId))));
            }
            end(why.text());
        }
    }

    private void end(String reason) {
        if (state != State.CLOSED) {
            linger();
            lcce.ended(this, reason);
        }
    }

    private void linger() {
        state = State.CLOSED;
        idleTimer.set(scheduler.now() + LINGER);
    }

    /** Forgets the connection without a word. */
    void discard() {
        state = State.CLOSED;
        idleTimer.cancel();
        channel.stop();
        lcce.forget(this);
    }
}
