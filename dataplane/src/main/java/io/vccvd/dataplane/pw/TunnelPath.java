package io.vccvd.dataplane.pw;

import java.net.InetAddress;
import java.util.Optional;

/**
 * How a tunnel's packets leave this host, as the kernel last described it.
 *
 * @param interfaceName on Ethernet, the interface that they leave by
 * @param nextHop on Ethernet, the neighbour that they are sent to, unless its MAC address is configured
 * @param fault what the host lacks for them, in words for the operator
 * @param sourcePorts in MPLS in UDP, how many source ports flows can be spread over; otherwise 1
 */
public record TunnelPath(
        Optional<String> interfaceName, Optional<InetAddress> nextHop, Optional<String> fault, int sourcePorts) {
    /** Nothing is lacking, and the way is the kernel's or an LSP's affair. */
    public static final TunnelPath CLEAR = new TunnelPath(Optional.empty(), Optional.empty(), Optional.empty());

    /** For a tunnel that does not spread flows. */
    public TunnelPath(Optional<String> interfaceName, Optional<InetAddress> nextHop, Optional<String> fault) {
        this(interfaceName, nextHop, fault, 1);
    }

    public TunnelPath withFault(String cause) {
        return new TunnelPath(interfaceName, nextHop, Optional.of(cause), sourcePorts);
    }
}
