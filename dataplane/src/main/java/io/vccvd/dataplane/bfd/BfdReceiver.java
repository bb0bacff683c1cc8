package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Checks, authenticates and polices the packets of one session. */
public final class BfdReceiver {
    /** The peer may send this many times its negotiated rate, for Polls, Finals and changes of state. */
    private static final int POLICING_MARGIN = 4;

    private static final int POLICING_BURST = 256;

    private final BfdSession session;
    private final Scheduler scheduler;
    private final RateLimit policer = new RateLimit(Duration.ofMillis(10), POLICING_BURST);

    public BfdReceiver(BfdSession session, Scheduler scheduler) {
        this.session = session;
        this.scheduler = scheduler;
    }

    /** Returns why the message was discarded, or null. {@code packet} is where to read it into. */
    public @Nullable Discard receive(ByteBuf message, BfdPacket packet, @Nullable Authenticator authenticator) {
        Discard fault = packet.read(message) ? admit(message, packet, authenticator) : Discard.BFD_INVALID;
        if (fault == null) {
            session.receive(packet);
            if (authenticator != null) {
                authenticator.accepted(scheduler.now(), session.detectionTime());
            }
        }
        return fault;
    }

    /** Returns why a valid packet may not reach the session, or null. */
    @Nullable
    Discard admit(ByteBuf message, BfdPacket packet, @Nullable Authenticator authenticator) {
        if (!session.isFor(packet)) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        }
        long now = scheduler.now();
        if (authenticator == null ? packet.isAuthenticated() : !authenticator.verify(message, packet, now)) {
            return Discard.BFD_AUTHENTICATION;
        }
        // Only packets that would keep the session up are policed, so that no flood can take the genuine ones' share.
        long spacing = Math.min(
                TimeUnit.MICROSECONDS.toNanos(session.fastestReceiveInterval()) / POLICING_MARGIN, policer.spacing());
        return policer.take(now, spacing) ? null : Discard.RATE_LIMITED;
    }
}
