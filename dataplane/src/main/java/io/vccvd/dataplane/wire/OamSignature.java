package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;

/** Recognises OAM by its shape alone, in a packet whose headers do not say that it is OAM. */
@Internal
public final class OamSignature {
    private static final int SHORTEST_BFD = 24;
    private static final int LONGEST_BFD = 52;

    private OamSignature() {}

    /** Whether exactly one message of a channel type that has no IP header lies between an index and the packet's end. */
    public static boolean isRawMessageAt(int channelType, ByteBuf packet, int at) {
        int size = packet.writerIndex() - at;
        return channelType == Ach.BFD
                && size >= SHORTEST_BFD
                && size <= LONGEST_BFD
                && packet.getUnsignedByte(at) >> 5 == 1
                && packet.getUnsignedByte(at + 3) == size;
    }
}
