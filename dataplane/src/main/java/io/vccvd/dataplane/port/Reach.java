package io.vccvd.dataplane.port;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.OptionalInt;

/**
 * Whether the kernel can send from one address to another. It is asked by connecting a socket, which sends nothing, and
 * so answers with its policy rules, VRFs and IPsec taken into account.
 *
 * @param hasAddress whether the first address is this host's, and usable
 * @param mtu that of the route, if there is one
 */
public record Reach(boolean hasAddress, OptionalInt mtu) {
    private static final int IP_MTU = 14;
    private static final int IPV6_MTU = 24;

    /** The port is for rules that look at it; IP without UDP has 0. */
    public static Reach of(InetAddress local, InetAddress remote, int remotePort) throws IOException {
        try (Port probe = Port.socket(IpPorts.family(local), IpPorts.SOCK_DGRAM, 0, _ -> {})) {
            int bound = probe.bind(IpPorts.socketAddress(local, 0));
            if (bound == -Libc.EADDRNOTAVAIL) {
                return new Reach(false, OptionalInt.empty());
            }
            Libc.check(bound, "bind to " + local.getHostAddress());
            int mtu = probe.connect(IpPorts.socketAddress(remote, remotePort)) < 0
                    ? 0
                    : local instanceof Inet6Address
                            ? probe.get(IpPorts.SOL_IPV6, IPV6_MTU)
                            : probe.get(IpPorts.SOL_IP, IP_MTU);
            return new Reach(true, mtu > 0 ? OptionalInt.of(mtu) : OptionalInt.empty());
        }
    }
}
