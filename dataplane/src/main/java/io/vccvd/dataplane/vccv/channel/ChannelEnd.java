package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.wire.IpAddress;

/** Stands for a pseudowire in the judging of pings: who its peer is, and where evidence about its path is gathered. */
record ChannelEnd(IpAddress peer, CrossConnectionDetector crossConnections) {}
