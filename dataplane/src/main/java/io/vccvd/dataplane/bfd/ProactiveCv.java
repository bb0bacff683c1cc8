package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What RFC 6428 adds to a coordinated session: a CV message each second, and the mis-connectivity defect. The session's
 * own packets are the CC messages, and their diagnostic is the RDI.
 */
public final class ProactiveCv {
    /** Where CV messages go, and the news that the session's status does not hold. */
    public interface Owner {
        /** Sends a packet, and the MEP-ID after it, on the channel type of CV. */
        void transmitCv(BfdPacket packet, MepId source);

        void unexpectedSourceChanged();
    }

    /** The {@link #unexpectedSource} of a peer that runs BFD without CC and CV. */
    @Internal
    public static final String OTHER_ENCAPSULATION = "BFD in another encapsulation";

    /** The {@link #unexpectedSource} of a peer that has another key, or none. */
    @Internal
    public static final String WRONG_KEY = "a BFD packet without the right key";

    private static final long INTERVAL_MICROS = 1_000_000;

    /** §3.7.4.2. */
    private static final long DEFECT_LASTS = TimeUnit.MILLISECONDS.toNanos(3500);

    private final BfdSession session;
    private final BfdReceiver receiver;
    private final MepId local;
    private final MepId remote;
    private final Scheduler scheduler;
    private final Owner owner;
    private final Timer transmitTimer;
    private final Timer defectTimer;
    private Optional<String> unexpectedSource = Optional.empty();

    /** A hash of the MEP-ID that is named, which keeps its place for as long as it is heard. */
    private int namedSource;

    private long namedUntil = Long.MIN_VALUE;

    public ProactiveCv(BfdSession session, MepId local, MepId remote, Scheduler scheduler, Owner owner) {
        this.session = session;
        this.local = local;
        this.remote = remote;
        this.scheduler = scheduler;
        this.owner = owner;
        receiver = new BfdReceiver(session, scheduler);
        transmitTimer = scheduler.actionTimer(this::transmit);
        defectTimer = scheduler.silenceTimer(this::clear);
    }

    public void start() {
        transmit();
    }

    public void stop() {
        transmitTimer.cancel();
        defectTimer.cancel();
    }

    /** While the defect holds, which is while all but OAM must be discarded (§3.7.3): what gave it away. */
    public Optional<String> unexpectedSource() {
        return unexpectedSource;
    }

    /** Takes BFD of any channel type: another than CC or CV is a defect (§3.7.2). Returns why it was discarded, or null. */
    public @Nullable Discard receive(
            int channelType, ByteBuf message, BfdPacket packet, @Nullable Authenticator authenticator) {
        if (channelType != Ach.CC && channelType != Ach.CV) {
            raise(OTHER_ENCAPSULATION);
            return Discard.MIS_CONNECTIVITY;
        }
        Discard fault = channelType == Ach.CV
                ? receiveCv(message, packet, authenticator)
                : receiver.receive(message, packet, authenticator);
        if (fault == Discard.BFD_WRONG_DISCRIMINATOR && session.state() == BfdState.UP) {
            // In any other state, the right peer may not have heard yet that this end has started afresh.
            raise("a BFD packet for another session");
        } else if (fault == Discard.BFD_AUTHENTICATION
                && authenticator != null
                && !authenticator.hasKey(message, packet)) {
            raise(WRONG_KEY);
        }
        return fault;
    }

    /** Its state, flags and diagnostic mean nothing (§3.2, §3.6). */
    private @Nullable Discard receiveCv(ByteBuf message, BfdPacket packet, @Nullable Authenticator authenticator) {
        if (!packet.read(message)) {
            return Discard.BFD_INVALID;
        }
        int source = message.readerIndex() + packet.length;
        if (!MepId.fits(message, source)) {
            return Discard.MALFORMED;
        }
        if (!remote.isAt(message, source)) {
            raiseFor(message, source);
            return Discard.MIS_CONNECTIVITY;
        }
        Discard fault = receiver.admit(message, packet, authenticator);
        if (fault == null) {
            session.keepAlive();
            if (authenticator != null && session.detectionTime() > 0) {
                authenticator.accepted(scheduler.now(), session.detectionTime());
            }
        }
        return fault;
    }

    private void raiseFor(ByteBuf message, int source) {
        int hash = MepId.hash(message, source);
        long now = scheduler.now();
        if (now >= namedUntil && session.state() != BfdState.ADMIN_DOWN) {
            namedSource = hash;
            unexpectedSource = Optional.empty();
        }
        raise(unexpectedSource.orElseGet(() -> MepId.describe(message, source)));
        if (hash == namedSource && unexpectedSource.isPresent()) {
            namedUntil = now + DEFECT_LASTS;
        }
    }

    private void raise(String evidence) {
        if (session.state() == BfdState.ADMIN_DOWN) {
            return;
        }
        defectTimer.set(scheduler.now() + DEFECT_LASTS);
        if (unexpectedSource.isEmpty()) {
            unexpectedSource = Optional.of(evidence);
            session.setMisconnected(true);
            owner.unexpectedSourceChanged();
        }
    }

    private void clear() {
        unexpectedSource = Optional.empty();
        namedUntil = Long.MIN_VALUE;
        session.setMisconnected(false);
        owner.unexpectedSourceChanged();
    }

    private void transmit() {
        if (session.state() != BfdState.ADMIN_DOWN) {
            owner.transmitCv(session.packet(0), local);
        }
        transmitTimer.set(Jitter.next(scheduler.now(), INTERVAL_MICROS, 3, scheduler.random()));
    }
}
