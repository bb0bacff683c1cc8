package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;

/** Takes the packets of one local port, finds their pseudowire, and tells VCCV from customers' frames. */
public interface Demultiplexer {
    /** Processes the readable bytes. The sender's address is in the two words of an {@link IpAddress}. */
    void receive(ByteBuf packet, long sourceHigh, long sourceLow);
}
