package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;

/** The readers and the writer that every channel of a node uses in turn, so that a packet allocates nothing. */
record Flyweights(IpPacket ip, BfdPacket bfd, LspEcho echo, IpWriter ipWriter, Arrival arrival) {
    Flyweights() {
        this(new IpPacket(), new BfdPacket(), new LspEcho(), new IpWriter(), new Arrival());
    }
}
