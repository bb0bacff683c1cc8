package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;

/** Takes the packets that arrive from the network at one local port or interface, and so also stands for that port. */
public interface Ingress {
    /** Processes the readable bytes. The sender's address is in the two words of an {@link IpAddress}. */
    void receive(ByteBuf packet, long sourceHigh, long sourceLow);
}
