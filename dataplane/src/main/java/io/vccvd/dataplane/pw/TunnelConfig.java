package io.vccvd.dataplane.pw;

import java.net.InetAddress;

/** The way to another PE, which any number of pseudowires can share. */
public record TunnelConfig(
        String name,
        InetAddress localAddress,
        InetAddress remoteAddress,
        Transport transport,
        ControlSettings control) {
    /** With the default settings for an L2TP control connection. */
    public TunnelConfig(String name, InetAddress localAddress, InetAddress remoteAddress, Transport transport) {
        this(name, localAddress, remoteAddress, transport, ControlSettings.DEFAULT);
    }

    public TunnelConfig {
        if (localAddress.getClass() != remoteAddress.getClass()) {
            throw new IllegalArgumentException("tunnel \"" + name + "\": one address is IPv4 and the other IPv6");
        }
    }

    /** Whether it joins this node to an MPLS neighbour, and so can be a leg of an LSP. */
    public boolean isMplsLink() {
        return transport instanceof Transport.MplsUdp || transport instanceof Transport.MplsEthernet;
    }
}
