package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Sockets that tunnels, pseudowires or LDP share. They are opened and closed by the caller of a change, never the engine. */
interface Endpoint {
    /** Says which sockets are wanted. Those who want the same get the same. */
    sealed interface Key {
        Endpoint open(Host host) throws IOException;
    }

    record Udp(InetAddress address, int port, boolean l2tp) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return CoreEndpoint.udp(this, host);
        }
    }

    record RawIp(InetAddress address) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return CoreEndpoint.rawIp(address, host);
        }
    }

    record Mpls(String interfaceName) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return CoreEndpoint.ethernet(interfaceName, host);
        }
    }

    /** For the LSP ping replies that go out of band. */
    record Replies(InetAddress address) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return new ReplyEndpoint(address, host);
        }
    }

    record Attachment(String interfaceName, boolean tap) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return new CircuitEndpoint(this, host);
        }
    }

    record Ldp(InetAddress address) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return new LdpEndpoint(address, host);
        }
    }

    record LdpLink(String interfaceName) implements Key {
        @Override
        public Endpoint open(Host host) throws IOException {
            return new LdpLinkEndpoint(interfaceName, host);
        }
    }

    static List<Key> keysOf(LdpConfig ldp) {
        return Stream.<Key>concat(
                        Stream.of(new Ldp(ldp.transportAddress())),
                        ldp.interfaces().stream().map(LdpLink::new))
                .toList();
    }

    /** The keys of a tunnel. Unless it rides an LSP, the first is that of its own packets. */
    static List<Key> keysOf(TunnelConfig tunnel) {
        InetAddress local = tunnel.localAddress();
        return switch (tunnel.transport()) {
            case Transport.MplsUdp udp -> List.of(new Udp(local, udp.localPort(), false), new Replies(local));
            case Transport.MplsEthernet ethernet -> List.of(new Mpls(ethernet.interfaceName()), new Replies(local));
            case Transport.MplsTp _ -> List.of(new Replies(local));
            case Transport.L2tpUdp udp -> List.of(new Udp(local, udp.localPort(), true));
            case Transport.L2tpIp _ -> List.of(new RawIp(local));
        };
    }

    static List<Key> keysOf(PseudowireConfig pseudowire) {
        return pseudowire
                .circuit()
                .<List<Key>>map(circuit -> List.of(new Attachment(circuit.interfaceName(), circuit.tap())))
                .orElse(List.of());
    }

    /** What must follow the host's interfaces while the endpoint is in use. */
    default Optional<HostWatcher.Watched> watched() {
        return Optional.empty();
    }

    /** Starts to read. On the engine's thread. */
    void start() throws IOException;

    /** Stops reading. On the engine's thread. */
    void stop();

    void close();
}
