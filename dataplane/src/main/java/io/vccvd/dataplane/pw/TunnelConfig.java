package io.vccvd.dataplane.pw;

import java.net.InetAddress;

/** The way to another PE, which any number of pseudowires can share. */
public record TunnelConfig(String name, InetAddress localAddress, InetAddress remoteAddress, Transport transport) {
    public TunnelConfig {
        if (localAddress.getClass() != remoteAddress.getClass()) {
            throw new IllegalArgumentException("tunnel \"" + name + "\": one address is IPv4 and the other IPv6");
        }
    }
}
