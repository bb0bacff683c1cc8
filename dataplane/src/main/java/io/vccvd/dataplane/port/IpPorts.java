package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.IpPacket;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;

/**
 * Opens UDP and raw IP sockets.
 *
 * @param offload whether to use UDP GSO and GRO where the kernel has them
 * @param absentAddress whether to bind to an address that no interface has yet
 */
public record IpPorts(boolean offload, boolean absentAddress) {
    static final int AF_INET = 2;
    static final int AF_INET6 = 10;
    static final int SOCK_DGRAM = 2;
    static final int SOCK_RAW = 3;
    static final int IP_TOS = 1;
    static final int SOL_IP = 0;
    static final int SOL_IPV6 = 41;
    static final int SOL_UDP = 17;
    static final int UDP_SEGMENT = 103;
    static final int UDP_GRO = 104;

    static final int SO_REUSEADDR = 2;
    private static final int SO_REUSEPORT = 15;
    private static final int IP_TTL = 2;
    static final int IP_FREEBIND = 15;
    private static final int IP_MULTICAST_IF = 32;
    private static final int IP_MULTICAST_LOOP = 34;
    private static final int IP_ADD_MEMBERSHIP = 35;
    private static final int IP_DROP_MEMBERSHIP = 36;
    private static final int IP_MULTICAST_ALL = 49;
    static final int IPV6_UNICAST_HOPS = 16;
    static final int IPV6_HOPLIMIT = 52;
    private static final int IPV6_MULTICAST_HOPS = 18;
    private static final int IPV6_MULTICAST_LOOP = 19;
    private static final int IPV6_ADD_MEMBERSHIP = 20;
    private static final int IPV6_DROP_MEMBERSHIP = 21;
    private static final int IPV6_RECVHOPLIMIT = 51;
    private static final int BIND_ATTEMPTS = 200;

    /** Sockets that receive on a given port, which nothing else may be using. */
    public PortPair listener(InetAddress address, int port, Steering steering) throws IOException {
        // The pair shares its port, and so would share it with another agent's. A socket that does not share finds out.
        udp(address, socket -> bind(socket, address, port)).close();
        return PortPair.open(oam -> udp(address, socket -> {
                    socket.enlargeBuffers();
                    socket.set(Port.SOL_SOCKET, SO_REUSEPORT, 1);
                    socket.set(SOL_UDP, UDP_GRO, offload ? 1 : 0);
                    bind(socket, address, port);
                    if (oam && !steering.divide(socket)) {
                        throw new IOException("the kernel cannot steer packets between sockets");
                    }
                }))
                .named("udp/" + port);
    }

    /** A socket on a random port of the dynamic range (RFC 7510 §3). */
    public Port dynamic(InetAddress address, boolean receives) throws IOException {
        return udp(address, socket -> {
            socket.enlargeBuffers();
            if (!receives) {
                socket.shrinkReceiveBuffer();
            }
            for (int attempt = 1; attempt < BIND_ATTEMPTS; attempt++) {
                if (socket.bind(socketAddress(address, randomPort())) == 0) {
                    return;
                }
            }
            bind(socket, address, randomPort());
        });
    }

    /** Sockets that only send, both from one port of the dynamic range, so that ECMP keeps OAM on the frames' path. */
    public PortPair senders(InetAddress address) throws IOException {
        Port oam = dynamic(address, false).inControlBand();
        try {
            oam.set(Port.SOL_SOCKET, SO_REUSEADDR, 1);
            return new PortPair(oam, sender(address, portOf(oam), SO_REUSEADDR));
        } catch (IOException e) {
            oam.close();
            throw e;
        }
    }

    /** Sockets that only send, from the port of a {@link #listener} that is open. Its steering gives them nothing. */
    public PortPair senders(InetAddress address, int port) throws IOException {
        return PortPair.open(_ -> sender(address, port, SO_REUSEPORT));
    }

    private Port sender(InetAddress address, int port, int sharing) throws IOException {
        return udp(address, socket -> {
            socket.enlargeBuffers();
            socket.shrinkReceiveBuffer();
            socket.set(Port.SOL_SOCKET, sharing, 1);
            // The kernel asks any socket on a port whether what arrives there may be joined.
            socket.set(SOL_UDP, UDP_GRO, offload ? 1 : 0);
            bind(socket, address, port);
        });
    }

    /** Sockets that only send an IP protocol. Connected to our own address, they get no copy of what peers send. */
    public PortPair rawSenders(InetAddress address, int protocol) throws IOException {
        return PortPair.open(_ -> Port.socket(family(address), SOCK_RAW, protocol, socket -> {
            socket.enlargeBuffers();
            Steering.dropEverything(socket);
            Libc.check(socket.bind(socketAddress(address, 0)), "bind to " + address.getHostAddress());
            Libc.check(socket.connect(socketAddress(address, 0)), "use " + address.getHostAddress());
        }));
    }

    /** A socket that only sends, with a TTL of 255, from a well-known port that other agents may also send from. */
    public Port sharedSender(InetAddress address, int port) throws IOException {
        return udp(address, socket -> {
            boolean v6 = address instanceof Inet6Address;
            socket.enlargeBuffers();
            socket.set(Port.SOL_SOCKET, SO_REUSEADDR, 1);
            socket.shrinkReceiveBuffer();
            socket.set(v6 ? SOL_IPV6 : SOL_IP, v6 ? IPV6_UNICAST_HOPS : IP_TTL, 255);
            bind(socket, address, port);
        });
    }

    /** One socket on a given port. */
    public Port single(InetAddress address, int port) throws IOException {
        return udp(address, socket -> {
            socket.enlargeBuffers();
            bind(socket, address, port);
        });
    }

    /** A socket for an IPv4 multicast group. It hears nothing until it has joined, and then only that interface. */
    public Port group(InetAddress group, int port) throws IOException {
        return udp(group, socket -> {
            socket.set(Port.SOL_SOCKET, SO_REUSEADDR, 1);
            socket.set(SOL_IP, IP_MULTICAST_ALL, 0);
            socket.set(SOL_IP, IP_MULTICAST_LOOP, 0);
            bind(socket, group, port);
        });
    }

    /**
     * A socket for an IPv6 multicast group on one link. It sends with a hop limit of 255, and reports that of what it
     * receives. It hears nothing until it has joined.
     */
    @Internal
    public Port linkGroup(InetAddress group, int port, int interfaceIndex) throws IOException {
        return udp(group, socket -> {
            socket.set(Port.SOL_SOCKET, SO_REUSEADDR, 1);
            socket.set(SOL_IPV6, IPV6_MULTICAST_LOOP, 0);
            socket.set(SOL_IPV6, IPV6_MULTICAST_HOPS, 255);
            socket.set(SOL_IPV6, IPV6_RECVHOPLIMIT, 1);
            Libc.check(
                    socket.bind(socketAddress(group, port).putInt(24, interfaceIndex)),
                    "bind to UDP port " + port + " of " + group.getHostAddress(),
                    "CAP_NET_BIND_SERVICE");
        });
    }

    /** Moves a group's socket from one interface to another. The structure is {@code ip_mreqn} or {@code ipv6_mreq}. */
    public static void join(Port socket, InetAddress group, int oldIndex, int index) {
        if (group instanceof Inet6Address) {
            ByteBuffer request = Port.struct(20).put(0, group.getAddress());
            socket.set(SOL_IPV6, IPV6_DROP_MEMBERSHIP, request.putInt(16, oldIndex));
            socket.set(SOL_IPV6, IPV6_ADD_MEMBERSHIP, request.putInt(16, index));
            return;
        }
        IntFunction<ByteBuffer> request =
                on -> Port.struct(12).put(0, group.getAddress()).putInt(8, on);
        socket.set(SOL_IP, IP_DROP_MEMBERSHIP, request.apply(oldIndex));
        socket.set(SOL_IP, IP_ADD_MEMBERSHIP, request.apply(index));
        socket.set(SOL_IP, IP_MULTICAST_IF, request.apply(index));
    }

    /** Sockets for an IP protocol. What they receive over IPv4 starts with the IP header. */
    public PortPair raw(InetAddress address, int protocol, Steering steering) throws IOException {
        return PortPair.open(oam -> Port.socket(family(address), SOCK_RAW, protocol, socket -> {
                    socket.enlargeBuffers();
                    socket.set(SOL_IP, IP_FREEBIND, absentAddress ? 1 : 0);
                    steering.filter(socket, oam, address instanceof Inet4Address ? 20 : 0);
                    Libc.check(socket.bind(socketAddress(address, 0)), "bind to " + address.getHostAddress());
                }))
                .named("ip/" + protocol);
    }

    /** Fails without CAP_NET_RAW. A packet socket needs the same, but takes the kernel far longer to close. */
    public static void checkRawSocketsWork() throws IOException {
        Port.socket(AF_INET, SOCK_RAW, IpPacket.ICMP, _ -> {}).close();
    }

    /** The port that a UDP socket is bound to. */
    public static int portOf(Port socket) {
        return Short.toUnsignedInt(Short.reverseBytes(socket.name().getShort(2)));
    }

    /** A {@code sockaddr_in} or {@code sockaddr_in6}. */
    static ByteBuffer socketAddress(InetAddress address, int port) {
        boolean v6 = address instanceof Inet6Address;
        return Port.struct(v6 ? 28 : 16)
                .putShort(0, (short) family(address))
                .putShort(2, Short.reverseBytes((short) port))
                .put(v6 ? 8 : 4, address.getAddress());
    }

    static int family(InetAddress address) {
        return address instanceof Inet6Address ? AF_INET6 : AF_INET;
    }

    private Port udp(InetAddress address, Port.Setup setup) throws IOException {
        return Port.socket(family(address), SOCK_DGRAM, 0, socket -> {
            socket.set(SOL_IP, IP_FREEBIND, absentAddress ? 1 : 0);
            // A kernel without GSO would ignore the request to segment, and send one long datagram.
            socket.segments = offload && socket.set(SOL_UDP, UDP_SEGMENT, 0);
            setup.apply(socket);
        });
    }

    private static void bind(Port socket, InetAddress address, int port) throws IOException {
        Libc.check(
                socket.bind(socketAddress(address, port)),
                "bind to UDP port " + port + " of " + address.getHostAddress(),
                "CAP_NET_BIND_SERVICE");
    }

    private static int randomPort() {
        return ThreadLocalRandom.current().nextInt(IpPacket.FIRST_DYNAMIC_PORT, 0x1_0000);
    }
}
