package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;

/** Says which sockets are wanted. Those who want the same get the same. */
sealed interface EndpointKey {

    record Udp(InetAddress address, int port, boolean l2tp) implements EndpointKey {}

    record RawIp(InetAddress address) implements EndpointKey {}

    /** For the LSP ping replies that go out of band. */
    record Replies(InetAddress address) implements EndpointKey {}

    record Attachment(String interfaceName, boolean tap) implements EndpointKey {}

    record Ldp(InetAddress address) implements EndpointKey {}

    record LdpLink(String interfaceName, boolean ipv6) implements EndpointKey {}

    static List<EndpointKey> keysOf(LdpSettings ldp) {
        return Stream.of(
                        ldp.transportAddresses().stream().map(Ldp::new),
                        ldp.ipv4Interfaces().stream().map(name -> new LdpLink(name, false)),
                        ldp.ipv6Interfaces().stream().map(name -> new LdpLink(name, true)))
                .<EndpointKey>flatMap(keys -> keys)
                .toList();
    }

    /** The keys of a tunnel. On IP, the first is that of its own packets. {@link CoreInterfaces} has those on Ethernet. */
    static List<EndpointKey> keysOf(TunnelConfig tunnel) {
        InetAddress local = tunnel.localAddress();
        return switch (tunnel.transport()) {
            case Transport.MplsUdp udp -> List.of(new Udp(local, udp.localPort(), false), new Replies(local));
            case Transport.MplsEthernet _, Transport.MplsTp _ -> List.of(new Replies(local));
            case Transport.L2tpUdp udp -> List.of(new Udp(local, udp.localPort(), true));
            case Transport.L2tpIp _ -> List.of(new RawIp(local));
        };
    }

    static List<EndpointKey> keysOf(PseudowireConfig pseudowire) {
        return pseudowire
                .circuit()
                .<List<EndpointKey>>map(circuit -> List.of(new Attachment(circuit.interfaceName(), circuit.tap())))
                .orElse(List.of());
    }
}
