package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Discard;
import org.jspecify.annotations.Nullable;

/** Answers the S-BFD requests for one discriminator (RFC 7880 §7.2). It has no timer, and remembers nothing of initiators. */
@Internal
public final class SbfdReflector {
    private final int discriminator;
    private final SbfdPolicer policer = new SbfdPolicer();

    /** The discriminator must not be 0. */
    public SbfdReflector(int discriminator) {
        this.discriminator = discriminator;
    }

    /**
     * Turns a valid request into its response, or returns why it is discarded.
     *
     * @param packet what has been read from the message
     */
    public @Nullable Discard reflect(
            ByteBuf message,
            BfdPacket packet,
            BfdParameters parameters,
            @Nullable Authenticator authenticator,
            long now) {
        if (!packet.isSbfdRequest()) {
            // Two reflectors would pass it back and forth for ever (appendix A).
            return Discard.BFD_INVALID;
        } else if (packet.yourDiscriminator != discriminator) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        } else if (authenticator == null ? packet.isAuthenticated() : !authenticator.hasKey(message, packet)) {
            return Discard.BFD_AUTHENTICATION;
        } else if (!policer.admit(now, parameters.requiredMinRx())) {
            return Discard.RATE_LIMITED;
        }
        packet.state = parameters.adminDown() ? BfdState.ADMIN_DOWN : BfdState.UP;
        packet.diagnostic = parameters.adminDown() ? Diagnostic.ADMIN_DOWN : Diagnostic.NONE;
        packet.flags = packet.has(BfdPacket.POLL) ? BfdPacket.FINAL : 0;
        packet.yourDiscriminator = packet.myDiscriminator;
        packet.myDiscriminator = discriminator;
        packet.requiredMinRx = parameters.requiredMinRx();
        return null;
    }
}
