package io.vccvd.dataplane.port;

import java.net.InetAddress;

/** A socket and an address to send to, with what has been learned about the way there. */
public final class Destination {
    final DatagramPort port;
    final byte[] address;

    /** The longest packet that may be sent as a segment. It falls when the kernel refuses one. */
    int segmentLimit;

    /** This destination's newest message, if {@link #batch} is the batch being filled. */
    int newestMessage;

    long batch = -1;

    public Destination(DatagramPort port, InetAddress address, int remotePort) {
        this.port = port;
        this.address = DatagramPort.socketAddress(address, remotePort);
        segmentLimit = port.segments() ? Integer.MAX_VALUE : 0;
    }
}
