package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.LabelEntry;

/** How the OAM packet that is being handled arrived. It is valid until the next one. */
final class Arrival {
    private int labelsStart;
    private int labelsEnd;
    private boolean ttlExpired;

    /** Takes a packet whose reader index is just after the labels. */
    void set(ByteBuf packet, int start, boolean expired) {
        labelsStart = start;
        labelsEnd = packet.readerIndex();
        ttlExpired = expired;
    }

    /** The TTL of the pseudowire's label. Others may be above it and below it. */
    int ttl(ByteBuf packet, int label) {
        for (int at = labelsStart; !ttlExpired && at < labelsEnd; at += LabelEntry.SIZE) {
            if (LabelEntry.label(packet.getInt(at)) == label) {
                return LabelEntry.ttl(packet.getInt(at));
            }
        }
        return 1;
    }
}
