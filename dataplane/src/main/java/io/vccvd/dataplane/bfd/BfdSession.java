package io.vccvd.dataplane.bfd;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One session in the Active role, in asynchronous mode (RFC 5880 §6.8). */
public final class BfdSession {
    /** Where a session's packets and news go. */
    public interface Owner {
        /** Sends a packet, which is valid only during the call. */
        void transmit(BfdPacket packet);

        /** Called whenever the status differs from the last one reported, and at the start. */
        void changed(BfdStatus status);
    }

    /** The least transmit interval of a session that is not Up (§6.8.3). */
    private static final long SLOW_INTERVAL = 1_000_000;

    /** How long a peer's AdminDown is believed once the peer has fallen silent, in microseconds. */
    private static final long ADMIN_DOWN_HOLDS = 15_000_000;

    /** A peer has fallen silent once it has missed this many packets. */
    private static final int MISSED_PACKETS = 3;

    private final Scheduler scheduler;
    private final Owner owner;
    private final int localDiscriminator;
    private final Timer transmitTimer;
    private final Timer detectionTimer;
    private final Timer adminDownTimer;
    private final PollSequence intervals;
    private final BfdPacket outgoing = new BfdPacket();

    private BfdParameters parameters;
    private BfdState state = BfdState.DOWN;
    private Diagnostic diagnostic = Diagnostic.NONE;
    /** Whether the session has failed since it was last Up, as opposed to being shut down or never having come Up. */
    private boolean failed;

    /** The defect of RFC 6428, which holds the session Down. */
    private boolean misconnected;

    private BfdState remoteState = BfdState.DOWN;
    private Diagnostic remoteDiagnostic = Diagnostic.NONE;
    private int remoteDiscriminator;
    private int remoteMultiplier;
    private long remoteMinTx;
    private long remoteMinRx = 1;
    private boolean remoteDemand;

    private long lastTransmit;
    private long lastReceive;
    /** The interval that the transmit timer was set for, or 0 while nothing periodic may be sent. */
    private long scheduledInterval;

    private @Nullable BfdStatus reported;

    /** The discriminator must not be 0, and must be unique in this system. */
    public BfdSession(int localDiscriminator, BfdParameters parameters, Scheduler scheduler, Owner owner) {
        this.localDiscriminator = localDiscriminator;
        this.parameters = parameters;
        this.scheduler = scheduler;
        this.owner = owner;
        transmitTimer = scheduler.actionTimer(this::transmitAndRestartTimer);
        detectionTimer = scheduler.silenceTimer(this::detectionTimeExpired);
        adminDownTimer = scheduler.silenceTimer(this::forgetAdminDown);
        intervals = new PollSequence(desiredMinTx(), parameters.requiredMinRx());
    }

    public void start() {
        if (parameters.adminDown()) {
            enter(BfdState.ADMIN_DOWN, Diagnostic.ADMIN_DOWN);
        }
        transmitAndRestartTimer();
        report();
    }

    /**
     * Tells the peer AdminDown and ends the session. The owner hears no more of it.
     *
     * <p>The peer refuses a successor's sequence numbers for twice the detection time that this last packet gives it
     * (§6.8.1). The packet's interval is at least a second, so a multiplier that was chosen for milliseconds would make that
     * minutes. The packet therefore carries a small one, as §6.8.12 allows.
     */
    public BfdStatus stop() {
        enter(BfdState.ADMIN_DOWN, Diagnostic.ADMIN_DOWN);
        BfdPacket last = packet(0);
        last.multiplier = Math.min(last.multiplier, MISSED_PACKETS);
        owner.transmit(last);
        transmitTimer.cancel();
        detectionTimer.cancel();
        adminDownTimer.cancel();
        return status();
    }

    public void configure(BfdParameters next) {
        BfdState before = state;
        parameters = next;
        if (next.adminDown()) {
            enter(BfdState.ADMIN_DOWN, Diagnostic.ADMIN_DOWN);
        } else if (state == BfdState.UP) {
            intervals.negotiate(desiredMinTx(), next.requiredMinRx());
        } else if (state == BfdState.ADMIN_DOWN) {
            enter(BfdState.DOWN, misconnected ? Diagnostic.MIS_CONNECTIVITY_DEFECT : Diagnostic.NONE);
        } else {
            intervals.force(desiredMinTx(), next.requiredMinRx());
        }
        if (detectionTimer.isSet()) {
            setDetectionTimer();
        }
        settle(before);
    }

    /** Whether a packet's Your Discriminator allows it to be this session's (§6.8.6). */
    public boolean isFor(BfdPacket packet) {
        return packet.yourDiscriminator == 0 || packet.yourDiscriminator == localDiscriminator;
    }

    /** Sends a diagnostic that tells of a concatenated path, or none, while the session stays Up (§6.8.17). */
    public void signal(Diagnostic code) {
        if (state == BfdState.UP && diagnostic != code) {
            diagnostic = code;
            if (remoteDemand) {
                intervals.poll();
            }
            transmitAndRestartTimer();
            report();
        }
    }

    /** The least interval at which the peer may be sending, in microseconds. */
    public long fastestReceiveInterval() {
        return Math.min(parameters.requiredMinRx(), intervals.advertisedRx());
    }

    /** Processes a packet that is valid, is for this session and is authentic, by the rest of §6.8.6. */
    public void receive(BfdPacket packet) {
        BfdState before = state;
        boolean news = learn(packet);
        news |= intervals.received(packet.has(BfdPacket.FINAL));
        lastReceive = scheduler.now();
        if (state != BfdState.ADMIN_DOWN) {
            if (!misconnected) {
                follow(packet.state);
            }
            if (packet.has(BfdPacket.POLL)) {
                transmit(BfdPacket.FINAL);
            }
        }
        setDetectionTimer();
        if (remoteState == BfdState.ADMIN_DOWN) {
            believeAdminDown(ADMIN_DOWN_HOLDS);
        } else {
            adminDownTimer.cancel();
        }
        if (before == BfdState.UP && state == BfdState.DOWN && packet.has(BfdPacket.POLL)) {
            // The Final has told the new state. A second Down could take a peer that is Up again through Down to Init,
            // and
            // the two sessions would then take each other down and up for ever.
            setTransmitTimer();
            report();
        } else if (news || state != before) {
            settle(before);
        }
    }

    /** Notes that the peer sends something that is refused, which is newer evidence than an AdminDown that has ceased. */
    public void peerRefused() {
        if (adminDownTimer.isSet()) {
            believeAdminDown(0);
        }
    }

    private void believeAdminDown(long atLeast) {
        long interval = Math.max(SLOW_INTERVAL, Math.max(intervals.activeRx(), remoteMinTx));
        adminDownTimer.set(lastReceive + TimeUnit.MICROSECONDS.toNanos(Math.max(atLeast, MISSED_PACKETS * interval)));
    }

    /** A peer says AdminDown whenever it sets a path up again, so its silence afterwards may well be a fault. */
    private void forgetAdminDown() {
        remoteState = BfdState.DOWN;
        remoteDiagnostic = Diagnostic.NONE;
        report();
    }

    BfdState state() {
        return state;
    }

    /** Counts a packet towards continuity without reading it, as a CV message is (RFC 6428 §3.3). */
    void keepAlive() {
        if (detectionTimer.isSet()) {
            lastReceive = scheduler.now();
            setDetectionTimer();
        }
    }

    /** Enters or leaves the mis-connectivity defect, and tells the peer at once (RFC 6428 §3.7.3). */
    void setMisconnected(boolean defect) {
        if (misconnected != defect) {
            misconnected = defect;
            if (state != BfdState.ADMIN_DOWN) {
                Diagnostic afterwards = remoteDiscriminator == 0 ? Diagnostic.CONTROL_EXPIRY : Diagnostic.NONE;
                enter(BfdState.DOWN, defect ? Diagnostic.MIS_CONNECTIVITY_DEFECT : afterwards);
                failed = true;
                transmitAndRestartTimer();
                report();
            }
        }
    }

    /** Takes the peer's variables from a packet, and says whether any changed. */
    private boolean learn(BfdPacket packet) {
        boolean demand = packet.has(BfdPacket.DEMAND);
        boolean same = remoteDiscriminator == packet.myDiscriminator
                && remoteState == packet.state
                && remoteDiagnostic == packet.diagnostic
                && remoteMultiplier == packet.multiplier
                && remoteMinTx == packet.desiredMinTx
                && remoteMinRx == packet.requiredMinRx
                && remoteDemand == demand;
        remoteDiscriminator = packet.myDiscriminator;
        remoteState = packet.state;
        remoteDiagnostic = packet.diagnostic;
        remoteMultiplier = packet.multiplier;
        remoteMinTx = packet.desiredMinTx;
        remoteMinRx = packet.requiredMinRx;
        remoteDemand = demand;
        return !same;
    }

    /** The state machine of §6.2. */
    private void follow(BfdState received) {
        BfdState next = switch (received) {
            case ADMIN_DOWN -> BfdState.DOWN;
            case DOWN -> state == BfdState.UP ? BfdState.DOWN : BfdState.INIT;
            case INIT -> BfdState.UP;
            case UP -> state == BfdState.DOWN ? BfdState.DOWN : BfdState.UP;
        };
        if (next != state) {
            // Init keeps the diagnostic: with one direction cut, the end that still hears rests there.
            enter(
                    next,
                    switch (next) {
                        case UP -> Diagnostic.NONE;
                        case INIT -> diagnostic;
                        case DOWN, ADMIN_DOWN -> Diagnostic.NEIGHBOR_DOWN;
                    });
            failed |= next == BfdState.DOWN;
        }
        if (received == BfdState.ADMIN_DOWN) {
            failed = false;
        }
    }

    private void detectionTimeExpired() {
        BfdState before = state;
        remoteDiscriminator = 0;
        remoteMinRx = 1; // §6.8.18
        remoteDemand = false;
        // A peer that said AdminDown may fall silent (§6.8.16), so that stays its last word for a while.
        if (remoteState != BfdState.ADMIN_DOWN) {
            remoteState = BfdState.DOWN;
        }
        if (!state.isDown()) {
            enter(BfdState.DOWN, Diagnostic.CONTROL_EXPIRY);
            failed = true;
        }
        settle(before);
    }

    private void enter(BfdState next, Diagnostic why) {
        state = next;
        diagnostic = why;
        if (next == BfdState.UP || next == BfdState.ADMIN_DOWN) {
            failed = false;
        }
        intervals.force(desiredMinTx(), parameters.requiredMinRx());
    }

    /** Draws the consequences of a change: a new state is sent at once (§6.8.7), a new interval is honoured. */
    private void settle(BfdState before) {
        if (state != before) {
            transmitAndRestartTimer();
        } else if (periodicInterval() != scheduledInterval) {
            setTransmitTimer();
        }
        report();
    }

    private void transmitAndRestartTimer() {
        transmit(intervals.polling() ? BfdPacket.POLL : 0);
        lastTransmit = scheduler.now();
        setTransmitTimer();
    }

    private void setTransmitTimer() {
        scheduledInterval = periodicInterval();
        if (scheduledInterval == 0) {
            transmitTimer.cancel();
        } else {
            transmitTimer.set(
                    Jitter.next(lastTransmit, scheduledInterval, parameters.multiplier(), scheduler.random()));
        }
    }

    private void setDetectionTimer() {
        detectionTimer.set(lastReceive + TimeUnit.MICROSECONDS.toNanos(detectionTime()));
    }

    private void transmit(int flags) {
        owner.transmit(packet(flags));
    }

    /** What the session would send now. It is valid until the next call. */
    BfdPacket packet(int flags) {
        outgoing.diagnostic = diagnostic;
        outgoing.state = state;
        outgoing.flags = flags;
        outgoing.multiplier = parameters.multiplier();
        outgoing.myDiscriminator = localDiscriminator;
        outgoing.yourDiscriminator = remoteDiscriminator;
        outgoing.desiredMinTx = intervals.advertisedTx();
        outgoing.requiredMinRx = intervals.advertisedRx();
        return outgoing;
    }

    private long desiredMinTx() {
        return state == BfdState.UP ? parameters.desiredMinTx() : Math.max(parameters.desiredMinTx(), SLOW_INTERVAL);
    }

    private long transmitInterval() {
        return Math.max(intervals.activeTx(), remoteMinRx);
    }

    /** The transmit interval, or 0 where §6.8.7 forbids periodic packets. */
    private long periodicInterval() {
        boolean demandActive = remoteDemand && state == BfdState.UP && remoteState == BfdState.UP;
        return remoteMinRx == 0 || (demandActive && !intervals.polling()) ? 0 : transmitInterval();
    }

    private long receiveInterval() {
        return remoteDiscriminator == 0 ? 0 : Math.max(intervals.activeRx(), remoteMinTx);
    }

    /** In microseconds; 0 while the peer is not heard. */
    public long detectionTime() {
        return remoteMultiplier * receiveInterval();
    }

    private Defect defect() {
        if (diagnostic == Diagnostic.MIS_CONNECTIVITY_DEFECT) {
            return Defect.RECEIVE;
        }
        if (state == BfdState.UP || state == BfdState.ADMIN_DOWN || remoteState == BfdState.ADMIN_DOWN) {
            return Defect.NONE;
        }
        if (remoteDiscriminator == 0) {
            return failed ? Defect.RECEIVE : Defect.NONE;
        }
        boolean toldDown = failed && diagnostic == Diagnostic.NEIGHBOR_DOWN;
        return toldDown
                        || remoteDiagnostic == Diagnostic.CONTROL_EXPIRY
                        || remoteDiagnostic == Diagnostic.MIS_CONNECTIVITY_DEFECT
                ? Defect.TRANSMIT
                : Defect.NONE;
    }

    private BfdStatus status() {
        return new BfdStatus(
                state,
                diagnostic,
                defect(),
                localDiscriminator,
                remoteState,
                remoteDiagnostic,
                remoteDiscriminator,
                remoteMultiplier,
                transmitInterval(),
                receiveInterval(),
                detectionTime());
    }

    private void report() {
        BfdStatus status = status();
        if (!status.equals(reported)) {
            reported = status;
            owner.changed(status);
        }
    }
}
