package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;

/** The seam between a tunnel and the network: a packet is appended to {@link #begin}'s buffer, then sent. */
public interface Link {
    /** A buffer with room for the largest datagram after its writer index. */
    ByteBuf begin();

    /** Queues what was appended, for the far end of the tunnel. {@code failed} runs if the kernel refuses it. */
    void send(int tos, Runnable failed);

    /** Queues what was appended as a plain UDP payload, from LSP ping's port to a port of the far end. */
    void sendOutOfBand(int port, int tos, boolean routerAlert, Runnable failed);
}
