package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;

/** Receives what arrives on a pseudowire's label or session and is not a customer's frame. */
public interface OamReceiver {
    /** What showed that a packet is OAM. */
    enum Marking {
        /** An associated channel header in place of the control word. */
        ASSOCIATED_CHANNEL,
        /** The router alert label above the pseudowire's. */
        ROUTER_ALERT,
        /** An expired TTL, on a pseudowire that has no control word. */
        TTL_EXPIRY,
        /** The GAL below the pseudowire's label. */
        GAL,
        /** The V-bit of L2TPv3's sublayer. */
        V_BIT
    }

    /**
     * Takes a packet whose reader index is just after the labels, or at the sublayer. At least four bytes are readable.
     *
     * @param start the index of its first label, or of its L2TP header
     */
    void receive(ByteBuf packet, int start, Marking marking, boolean ttlExpired);

    /** Hears that a packet was discarded, and counted, because its source or its headers did not match the entry. */
    void mismatched(Discard reason);
}
