package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.wire.IpAddress;

/** Stands for a pseudowire in the judging of pings: who its peer is, and the endpoint that gathers evidence about its path. */
record ChannelEnd(IpAddress peer, VccvEndpoint endpoint) {
    CrossConnectionDetector crossConnections() {
        return endpoint.crossConnections();
    }
}
