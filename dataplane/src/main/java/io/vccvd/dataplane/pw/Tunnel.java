package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.IpAddress;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/** A tunnel in service. */
public final class Tunnel {
    final TunnelConfig config;
    final IpAddress local;
    final IpAddress remote;
    final Link link;
    final Optional<OutOfBand> outOfBand;
    final Set<Connection> riders = new LinkedHashSet<>();

    private final Demultiplexer demultiplexer;
    private volatile boolean up = true;

    /** The demultiplexer is the one that is fed from this tunnel's port. Only MPLS needs a way out of band. */
    public Tunnel(TunnelConfig config, Link link, Demultiplexer demultiplexer, Optional<OutOfBand> outOfBand) {
        this.config = config;
        this.link = link;
        this.demultiplexer = demultiplexer;
        this.outOfBand = outOfBand;
        local = IpAddress.of(config.localAddress());
        remote = IpAddress.of(config.remoteAddress());
    }

    public TunnelConfig config() {
        return config;
    }

    /** Says whether its interface and its next hop are there. On the engine's thread. */
    public void setUp(boolean usable) {
        if (up != usable) {
            up = usable;
            riders.forEach(Connection::refresh);
        }
    }

    /** Any thread may ask. */
    public boolean isUp() {
        return up;
    }

    /** A frame on Ethernet has no source but its last hop, so there only the interface is checked. */
    boolean isSource(Demultiplexer port, long high, long low) {
        return demultiplexer.equals(port)
                && (config.transport() instanceof Transport.MplsEthernet
                        || (remote.high() == high && remote.low() == low));
    }
}
