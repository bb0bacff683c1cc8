package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;

/** Is shown MPLS packets apart from the table. {@code bottom} is the index of a packet's last label stack entry. */
public interface LabelHook {
    /** Looks at a packet that ends in a GAL and was discarded for its unknown label, since it may deserve an answer. */
    void unknownLabel(ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow);

    /** Is offered each packet before the table is asked, and says whether it took the packet. */
    default boolean intercept(ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow) {
        return false;
    }
}
