package io.vccvd.dataplane.l2tp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.ControlProtocol;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.FrameRequests;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Sequencing;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The session of one pseudowire, in either role (RFC 3931 §3.4, §7.3, §7.4). */
final class Call implements ControlProtocol.Signal {
    private enum State {
        IDLE,
        AWAITING_REPLY,
        AWAITING_CONNECT,
        ESTABLISHED,
        CLOSED
    }

    private static final int ADMINISTRATIVE = 3;
    private static final int LOST_TIE = 13;
    private static final int UNSUPPORTED_TYPE = 14;
    private static final int STATE_ERROR = 16;
    private static final int MISMATCHING_MTU = 23;

    private static final Set<Integer> ATM_TYPES = Set.of(2, 3, 9, 10);
    private static final int SETUP_SECONDS = 60;
    private static final int LONGEST_RETRY_SECONDS = 64;

    private final L2tpControl control;
    private final Lcce lcce;
    private final Calls calls;
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final WorkQueue<Call> work;
    private final SessionIds sessionIds;
    private final int pwId;
    private final Pseudowire pseudowire;
    /** While idle, the wait before another try; while setting up, the time allowed. */
    private final Timer timer;

    private State state = State.IDLE;
    private @Nullable CallOffer local;
    private @Nullable CallOffer remote;
    private long tieBreaker;
    /** Whether a request of the peer has been refused in favour of the one that is under way. */
    private boolean wonTie;

    /** The peer's last offer, if that was refused for its MTU. */
    private Optional<CallOffer> mismatched = Optional.empty();

    private int sentStatus;
    private Faults remoteFaults = Faults.NONE;
    private DownReason obstacle = DownReason.NOT_SIGNALLED;
    private String lastEnd = "";
    private int retrySeconds = 2;

    Call(
            L2tpControl control,
            Lcce lcce,
            Calls calls,
            Scheduler scheduler,
            RandomGenerator random,
            WorkQueue<Call> work,
            SessionIds sessionIds,
            Pseudowire pseudowire) {
        this.control = control;
        this.lcce = lcce;
        this.calls = calls;
        this.scheduler = scheduler;
        this.random = random;
        this.work = work;
        this.sessionIds = sessionIds;
        this.pseudowire = pseudowire;
        pwId = (int) pseudowire.config().pwId();
        timer = scheduler.actionTimer(this::timedOut);
    }

    int pwId() {
        return pwId;
    }

    boolean belongsTo(Calls ofTunnel) {
        return calls.equals(ofTunnel);
    }

    void connectionChanged(boolean peerLeads) {
        end("");
        mismatched = Optional.empty();
        retrySeconds = 2;
        if (peerLeads) {
            wake(1);
        } else {
            timer.cancel();
        }
    }

    /** Sets the session up again at once, under another session ID. */
    void renumber() {
        disconnect(new ControlException(ADMINISTRATIVE, "the session ID was given to a static session"));
        timer.cancel();
    }

    @Override
    public void faultsChanged() {
        if (state == State.ESTABLISHED && sentStatus != status()) {
            work.add(this);
        }
    }

    @Override
    public void close() {
        if (state != State.CLOSED) {
            disconnect(new ControlException(ADMINISTRATIVE, "the pseudowire was disabled, changed or deleted"));
            timer.cancel();
            state = State.CLOSED;
            calls.closed(this);
        }
    }

    /** Sends what is due, and tells the pseudowire where it stands. */
    void evaluate() {
        if (state == State.CLOSED) {
            return;
        }
        Optional<ControlConnection> connection = lcce.established();
        if (connection.isEmpty()) {
            pseudowire.negotiated(Negotiation.blocked(
                    DownReason.SIGNALLING_DOWN, "no L2TP control connection: " + lcce.lastEnd(), 0, Optional.empty()));
            return;
        }
        if (state == State.IDLE && !connection.get().peerSupports(pwType())) {
            obstacle = DownReason.TYPE_MISMATCH;
            lastEnd = "the peer does not support type " + pwType();
        } else if (state == State.IDLE && !timer.isSet()) {
            request();
        } else if (state == State.ESTABLISHED && sentStatus != status()) {
            send(ControlMessage.SLI, List.of(statusAvp(0)));
        }
        pseudowire.negotiated(outcome());
    }

    private Negotiation outcome() {
        if (state != State.ESTABLISHED || local == null || remote == null) {
            return Negotiation.blocked(
                    obstacle,
                    lastEnd.isEmpty() ? "the session is being set up" : lastEnd,
                    0,
                    mismatched.filter(_ -> obstacle == DownReason.MTU_MISMATCH).map(offer -> offer.shown(pwType())));
        }
        Setup.Fixed numbers =
                new Setup.StaticL2tp(local.sessionId(), remote.sessionId(), local.cookie(), remote.cookie());
        FrameRequests requests = new FrameRequests(remote.sequencing(), OptionalInt.empty());
        return Negotiation.agreed(
                new Terms(
                        numbers,
                        local.sublayer() != 0,
                        remote.sublayer() != 0,
                        local.vccv(),
                        remote.vccv(),
                        true,
                        requests,
                        remote.reflector(),
                        FlowLabel.NONE),
                Optional.of(remote.shown(pwType())),
                remoteFaults);
    }

    private void request() {
        tieBreaker = random.nextLong();
        wonTie = false;
        begin(
                State.AWAITING_REPLY,
                ControlMessage.ICRQ,
                List.of(
                        Avp.ofInt(Avp.SERIAL_NUMBER, control.nextSerialNumber()),
                        Avp.ofShort(Avp.PW_TYPE, pwType()),
                        Avp.ofInt(Avp.REMOTE_END_ID, pwId),
                        Avp.of(Avp.TIE_BREAKER, Unpooled.copyLong(tieBreaker))));
    }

    private void begin(State next, int type, List<Avp> more) {
        PseudowireConfig config = pseudowire.config();
        int sublayer = !config.controlWord() ? 0 : ATM_TYPES.contains(pwType()) ? 2 : 1;
        Capabilities vccv = config.capabilities()
                .and(config.sbfd().isPresent() ? Capabilities.L2TP_WITH_SBFD : Capabilities.L2TP)
                .applicableWith(config.controlWord());
        local = new CallOffer(
                sessionIds.take(this),
                HexFormat.of().toHexDigits(random.nextLong()),
                sublayer,
                sublayer != 0 && config.interworking().sequencing() ? Sequencing.ALL : Sequencing.NONE,
                config.signalledMtu(),
                vccv,
                config.reflectorDiscriminator());
        state = next;
        wake(SETUP_SECONDS);
        send(
                type,
                Stream.of(more, List.of(statusAvp(CircuitStatus.NEW)), local.avps())
                        .flatMap(List::stream)
                        .toList());
    }

    void receive(ControlMessage message) {
        try {
            switch (message.type()) {
                case ControlMessage.CDN -> {
                    end("the peer ended the session: " + ControlException.describe(message));
                    blame(message.result());
                }
                case ControlMessage.ICRQ, ControlMessage.OCRQ -> answer(message);
                default -> advance(message);
            }
        } catch (ControlException e) {
            if (remote == null) {
                remote = CallOffer.bare(message.id(Avp.LOCAL_SESSION));
            }
            disconnect(e);
        }
        work.add(this);
    }

    /** Any request but the loser of a tie replaces what there was: the peer would not ask if it still had that. */
    private void answer(ControlMessage request) throws ControlException {
        if (state == State.AWAITING_REPLY) {
            Optional<Long> theirs = request.tieBreaker();
            if (theirs.isEmpty() || Long.compareUnsigned(tieBreaker, theirs.get()) <= 0) {
                if (!wonTie) {
                    wonTie = true;
                    lcce.established()
                            .ifPresent(connection -> Calls.refuse(
                                    connection, request.id(Avp.LOCAL_SESSION), new ControlException(LOST_TIE, "")));
                    return;
                }
                // The peer asks again instead of answering, so it is one that only calls.
                disconnect(new ControlException(LOST_TIE, ""));
            }
        }
        end("");
        request.checkUnderstood();
        int type = request.require(Avp.PW_TYPE, 2);
        if (type != pwType()) {
            throw new ControlException(
                    UNSUPPORTED_TYPE, "type " + type + " was asked for, and type " + pwType() + " is configured");
        }
        learn(request);
        if (request.type() == ControlMessage.ICRQ) {
            begin(State.AWAITING_CONNECT, ControlMessage.ICRP, List.of());
        } else {
            begin(State.AWAITING_CONNECT, ControlMessage.OCRP, List.of());
            send(ControlMessage.OCCN, List.of());
            establish();
        }
    }

    private void advance(ControlMessage message) throws ControlException {
        message.checkUnderstood();
        if (message.type() == ControlMessage.ICRP && state == State.AWAITING_REPLY) {
            learn(message);
            send(ControlMessage.ICCN, List.of());
            establish();
        } else if (message.type() == ControlMessage.ICCN && state == State.AWAITING_CONNECT) {
            remote = requireNonNull(remote).amendedBy(message);
            learnStatus(message);
            establish();
        } else if (message.type() == ControlMessage.SLI || message.type() == ControlMessage.WEN) {
            learnStatus(message);
        } else {
            throw new ControlException(STATE_ERROR, "message " + message.type() + " came out of turn");
        }
    }

    private void learn(ControlMessage message) throws ControlException {
        remote = CallOffer.read(message);
        calls.learnRemoteId(remote.sessionId(), this);
        int mtu = pseudowire.config().mtu();
        int theirs = remote.mtu().orElse(mtu);
        mismatched = Optional.of(remote)
                .filter(_ -> theirs != mtu && pseudowire.config().signalledMtu().isPresent());
        if (mismatched.isPresent()) {
            throw new ControlException(
                    MISMATCHING_MTU, "MTU " + theirs + " was offered, and MTU " + mtu + " is configured");
        }
        learnStatus(message);
    }

    private void learnStatus(ControlMessage message) throws ControlException {
        message.number(Avp.CIRCUIT_STATUS, 2).ifPresent(bits -> remoteFaults = CircuitStatus.read((int) bits));
    }

    private int status() {
        return CircuitStatus.of(pseudowire.faultsToSignal());
    }

    private Avp statusAvp(int flags) {
        sentStatus = status();
        return Avp.ofShort(Avp.CIRCUIT_STATUS, sentStatus | flags);
    }

    private void establish() {
        state = State.ESTABLISHED;
        timer.cancel();
        retrySeconds = 2;
    }

    /** The time allowed does not run while the request may still be in the queue. */
    private void timedOut() {
        if (state == State.IDLE) {
            work.add(this);
        } else if (lcce.established().filter(ControlConnection::hasBacklog).isPresent()) {
            wake(SETUP_SECONDS);
        } else {
            disconnect(new ControlException(STATE_ERROR, "the session was not set up in time"));
        }
    }

    private void disconnect(ControlException why) {
        if (local != null || remote != null) {
            send(ControlMessage.CDN, List.of(why.avp()));
        }
        end(why.text());
        blame(why.result());
    }

    /** Names the obstacle, if the result of a CDN from either end tells of one. */
    private void blame(int result) {
        if (result == UNSUPPORTED_TYPE) {
            obstacle = DownReason.TYPE_MISMATCH;
        } else if (result == MISMATCHING_MTU) {
            obstacle = DownReason.MTU_MISMATCH;
            mismatched.ifPresent(offer -> lastEnd =
                    "MTU " + pseudowire.config().mtu() + " here, " + offer.mtu().orElseThrow() + " at the peer");
        } else if (result == CallOffer.SEQUENCING_WITHOUT_SUBLAYER) {
            obstacle = DownReason.INVALID_PARAMETERS;
        }
    }

    private void end(String reason) {
        if (local != null) {
            sessionIds.release(local.sessionId());
        }
        if (remote != null) {
            calls.forgetRemoteId(remote.sessionId(), this);
        }
        local = null;
        remote = null;
        remoteFaults = Faults.NONE;
        state = State.IDLE;
        obstacle = DownReason.NOT_SIGNALLED;
        lastEnd = reason;
        wake(retrySeconds);
        retrySeconds = Math.min(2 * retrySeconds, LONGEST_RETRY_SECONDS);
        work.add(this);
    }

    private void send(int type, List<Avp> avps) {
        Stream<Avp> ids = Stream.of(
                Avp.ofInt(Avp.LOCAL_SESSION, local == null ? 0 : local.sessionId()),
                Avp.ofInt(Avp.REMOTE_SESSION, remote == null ? 0 : remote.sessionId()));
        lcce.established()
                .ifPresent(connection ->
                        connection.send(type, Stream.concat(ids, avps.stream()).toList()));
    }

    private void wake(int seconds) {
        timer.set(scheduler.now() + TimeUnit.SECONDS.toNanos(seconds));
    }

    private int pwType() {
        return pseudowire.config().pwType();
    }
}
