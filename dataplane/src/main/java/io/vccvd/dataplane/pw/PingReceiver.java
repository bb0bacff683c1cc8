package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.channel.VccvNode;

/** Takes the replies to an edge's LSP pings that come back over plain IP. */
public final class PingReceiver {
    private final VccvNode vccv;

    public PingReceiver(ProviderEdge edge) {
        vccv = edge.vccv();
    }

    /** Takes the payload of a UDP datagram that came to the port which our LSP pings name. */
    public void outOfBand(ByteBuf message) {
        vccv.receiveOutOfBand(message, 0, 0);
    }
}
