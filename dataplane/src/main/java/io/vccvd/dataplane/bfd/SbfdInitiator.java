package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.Discard;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A stateful S-BFD initiator (RFC 7880 §7.3): it sends requests to a reflector, and is Up while they come back.
 *
 * <p>Responses follow this end's own requests by a round trip. So a gap between requests that is longer than the present
 * interval, whether from a stall of this process or from the slower rate before a change, comes back as a gap between
 * responses. The detection time is stretched by such a gap until it has had time to come back.
 */
@Internal
public final class SbfdInitiator {
    /** Where an initiator's requests and news go. */
    public interface Owner {
        /** Sends a request, which is valid only during the call. The number is for its authentication section. */
        void transmit(BfdPacket request, int sequence);

        /** Called whenever the status differs from the last one reported, and at the start. */
        void changed(BfdStatus status);
    }

    /** The least interval while the session is not Up, in microseconds (RFC 5880 §6.8.3, RFC 7880 §7.3.3). */
    private static final long SLOW_INTERVAL = 1_000_000;

    /** An authenticated response must be to one of this many latest requests. That is over a second's worth at any rate. */
    private static final int SEQUENCE_WINDOW = 512;

    private final int localDiscriminator;
    private final int target;
    private final Scheduler scheduler;
    private final Owner owner;
    private final Timer transmitTimer;
    private final Timer detectionTimer;
    private final SbfdPolicer policer = new SbfdPolicer();
    private final BfdPacket outgoing = new BfdPacket();

    private BfdParameters parameters;
    private BfdState state = BfdState.DOWN;
    private Diagnostic diagnostic = Diagnostic.NONE;
    private boolean finalDue;

    /** Down while the reflector is not heard, since it never says so itself. */
    private BfdState remoteState = BfdState.DOWN;

    private Diagnostic remoteDiagnostic = Diagnostic.NONE;
    private long remoteMinRx;

    /** In microseconds: the interval in force, and the Desired Min TX Interval that requests carry. */
    private long interval;

    private long desiredMinTx;

    private long lastTransmit;
    private long lastReceive;
    private int lastSequenceSent;
    private int lastSequenceAccepted;

    /** The gaps before the first request at the present rate, and those since. */
    private final RequestGaps earlierGaps = new RequestGaps();

    private final RequestGaps stalls = new RequestGaps();

    /** The Desired Min TX Interval that the last response repeated. */
    private long repeatedMinTx;

    /** Whether the earlier gaps are over with the first response that repeats the present Desired Min TX Interval. */
    private boolean awaitsNewRate;

    private @Nullable BfdStatus reported;

    /** Neither discriminator may be 0. The first sequence number must be random. */
    public SbfdInitiator(
            int localDiscriminator,
            int target,
            int firstSequence,
            BfdParameters parameters,
            Scheduler scheduler,
            Owner owner) {
        this.localDiscriminator = localDiscriminator;
        this.target = target;
        this.parameters = parameters;
        this.scheduler = scheduler;
        this.owner = owner;
        lastSequenceSent = firstSequence;
        lastSequenceAccepted = firstSequence;
        transmitTimer = scheduler.actionTimer(this::transmit);
        detectionTimer = scheduler.silenceTimer(this::detectionTimeExpired);
    }

    public void start() {
        lastTransmit = scheduler.now();
        configure(parameters);
        if (state != BfdState.ADMIN_DOWN) {
            transmit();
        }
    }

    /** Ends the session. The reflector keeps no state, so it is told nothing. The owner hears no more. */
    public BfdStatus stop() {
        shutDown();
        return status();
    }

    public void configure(BfdParameters next) {
        parameters = next;
        if (next.adminDown()) {
            shutDown();
        } else if (state == BfdState.ADMIN_DOWN) {
            enter(BfdState.DOWN, Diagnostic.NONE);
        }
        settle();
    }

    /**
     * Takes a valid packet as a response, or returns why it is discarded.
     *
     * @param packet what has been read from the message
     */
    public @Nullable Discard receive(ByteBuf message, BfdPacket packet, @Nullable Authenticator authenticator) {
        if (packet.isSbfdRequest() || (packet.state != BfdState.UP && packet.state != BfdState.ADMIN_DOWN)) {
            return Discard.BFD_INVALID;
        } else if (packet.yourDiscriminator != localDiscriminator || packet.myDiscriminator != target) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        } else if (authenticator == null ? packet.isAuthenticated() : !isAuthentic(message, packet, authenticator)) {
            return Discard.BFD_AUTHENTICATION;
        } else if (state == BfdState.ADMIN_DOWN) {
            return Discard.DISABLED;
        } else if (!policer.admit(scheduler.now(), interval)) {
            return Discard.RATE_LIMITED;
        }
        follow(packet);
        return null;
    }

    /** A response must repeat the number of a recent request, and a later one than the last did (§11). */
    private boolean isAuthentic(ByteBuf message, BfdPacket packet, Authenticator authenticator) {
        if (!authenticator.hasKey(message, packet)) {
            return false;
        } else if (!authenticator.hasSequence()) {
            return true;
        }
        int sequence = authenticator.sequenceOf(message);
        int age = lastSequenceSent - sequence;
        boolean fresh = age >= 0 && age < SEQUENCE_WINDOW && sequence - lastSequenceAccepted > 0;
        if (fresh) {
            lastSequenceAccepted = sequence;
        }
        return fresh;
    }

    /** The state machine of §7.3.1. */
    private void follow(BfdPacket response) {
        boolean news = response.state != remoteState
                || response.diagnostic != remoteDiagnostic
                || response.requiredMinRx != remoteMinRx;
        remoteState = response.state;
        remoteDiagnostic = response.diagnostic;
        remoteMinRx = response.requiredMinRx;
        finalDue |= response.has(BfdPacket.POLL);
        lastReceive = scheduler.now();
        repeatedMinTx = response.desiredMinTx;
        if (awaitsNewRate && repeatedMinTx == desiredMinTx) {
            awaitsNewRate = false;
            earlierGaps.clear();
        }
        if (!news) {
            detectionTimer.set(deadline());
            return;
        }
        if (remoteState == BfdState.UP) {
            enter(BfdState.UP, Diagnostic.NONE);
        } else {
            enter(BfdState.DOWN, Diagnostic.NEIGHBOR_DOWN);
        }
        settle();
    }

    private void detectionTimeExpired() {
        allowForLateRequest();
        if (deadline() > scheduler.now()) {
            detectionTimer.set(deadline());
            return;
        }
        forgetReflector();
        enter(BfdState.DOWN, state == BfdState.UP ? Diagnostic.CONTROL_EXPIRY : Diagnostic.NONE);
        settle();
    }

    private void shutDown() {
        enter(BfdState.ADMIN_DOWN, Diagnostic.ADMIN_DOWN);
        forgetReflector();
        transmitTimer.cancel();
    }

    private void forgetReflector() {
        remoteState = BfdState.DOWN;
        remoteDiagnostic = Diagnostic.NONE;
        remoteMinRx = 0;
        detectionTimer.cancel();
    }

    private void enter(BfdState next, Diagnostic why) {
        state = next;
        diagnostic = why;
    }

    /** Draws the consequences of a change. No request goes early for it, so a reflector cannot make this end flood. */
    private void settle() {
        long desired =
                state == BfdState.UP ? parameters.desiredMinTx() : Math.max(parameters.desiredMinTx(), SLOW_INTERVAL);
        long next = Math.max(desired, remoteMinRx);
        if (next < interval) {
            earlierGaps.add(TimeUnit.MICROSECONDS.toNanos(interval), scheduler.now());
            // Until the rate that now ends has been repeated, responses from before it could pass for new ones.
            awaitsNewRate = desired != desiredMinTx && repeatedMinTx == desiredMinTx;
        }
        boolean reschedule = next != interval || !transmitTimer.isSet();
        interval = next;
        desiredMinTx = desired;
        if (reschedule && state != BfdState.ADMIN_DOWN) {
            setTransmitTimer();
        }
        if (isHeard()) {
            detectionTimer.set(deadline());
        }
        BfdStatus status = status();
        if (!status.equals(reported)) {
            reported = status;
            owner.changed(status);
        }
    }

    private void transmit() {
        allowForLateRequest();
        outgoing.diagnostic = diagnostic;
        outgoing.state = state;
        outgoing.flags = BfdPacket.DEMAND | (finalDue ? BfdPacket.FINAL : 0);
        outgoing.multiplier = parameters.multiplier();
        outgoing.myDiscriminator = localDiscriminator;
        outgoing.yourDiscriminator = target;
        outgoing.desiredMinTx = desiredMinTx;
        outgoing.requiredMinRx = 0;
        finalDue = false;
        lastTransmit = scheduler.now();
        setTransmitTimer();
        owner.transmit(outgoing, ++lastSequenceSent);
    }

    private void setTransmitTimer() {
        transmitTimer.set(Jitter.next(lastTransmit, interval, parameters.multiplier(), scheduler.random()));
    }

    /** The reflector is not to blame for the response to a request that this end was late to send. */
    private void allowForLateRequest() {
        long gap = scheduler.now() - lastTransmit;
        if (gap > TimeUnit.MICROSECONDS.toNanos(interval)) {
            boolean atPresentRate = state == BfdState.UP && outgoing.desiredMinTx == desiredMinTx;
            (atPresentRate ? stalls : earlierGaps).add(gap, scheduler.now());
        }
    }

    private long deadline() {
        long usual = lastReceive + TimeUnit.MICROSECONDS.toNanos(detectionTime());
        return Math.max(earlierGaps.extend(usual), stalls.extend(usual));
    }

    private long detectionTime() {
        return parameters.multiplier() * interval;
    }

    private boolean isHeard() {
        return remoteState != BfdState.DOWN;
    }

    /** A lost request looks like a lost response, so every failure is a receive defect. */
    private BfdStatus status() {
        return new BfdStatus(
                state,
                diagnostic,
                diagnostic == Diagnostic.CONTROL_EXPIRY ? Defect.RECEIVE : Defect.NONE,
                localDiscriminator,
                remoteState,
                remoteDiagnostic,
                isHeard() ? target : 0,
                isHeard() ? parameters.multiplier() : 0,
                interval,
                isHeard() ? interval : 0,
                isHeard() ? detectionTime() : 0);
    }
}
