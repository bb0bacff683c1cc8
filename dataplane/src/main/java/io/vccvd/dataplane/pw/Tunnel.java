package io.vccvd.dataplane.pw;

/**
 * A tunnel in service.
 *
 * @param demultiplexer the one that is fed from the tunnel's local address and port
 */
public record Tunnel(TunnelConfig config, Link link, MplsDemultiplexer demultiplexer) {}
