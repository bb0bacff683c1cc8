package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;

/** A bound, non-blocking UDP socket. */
public final class DatagramPort implements AutoCloseable {
    static final int AF_INET = 2;
    static final int AF_INET6 = 10;

    static final int SOL_SOCKET = 1;
    static final int SO_RXQ_OVFL = 40;
    static final int SOL_IP = 0;
    static final int SOL_IPV6 = 41;
    static final int SOL_UDP = 17;
    static final int UDP_SEGMENT = 103;
    static final int UDP_GRO = 104;

    private static final int SOCK_DGRAM = 2;
    private static final int SO_REUSEADDR = 2;
    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int IP_TTL = 2;
    private static final int IP_FREEBIND = 15;
    private static final int IPV6_UNICAST_HOPS = 16;

    private static final int BUFFER_BYTES = 8 << 20;
    private static final int FIRST_DYNAMIC_PORT = 49152;
    private static final int BIND_ATTEMPTS = 200;

    /**
     * How sockets are opened.
     *
     * @param offload whether to use UDP GSO and GRO where the kernel has them
     * @param absentAddress whether to bind to an address that no interface has yet
     */
    public record Options(boolean offload, boolean absentAddress) {}

    private final Libc libc = new Libc();
    private final int descriptor;
    private final boolean v6;
    private boolean segments;
    private boolean closed;

    /** The kernel's count of this socket's overruns, when it was last seen. */
    int overruns;

    private DatagramPort(InetAddress address, Options options) throws IOException {
        v6 = address instanceof Inet6Address;
        int type = SOCK_DGRAM | Libc.NONBLOCK | Libc.CLOEXEC;
        descriptor = Libc.check(libc.call(Syscall.SOCKET, v6 ? AF_INET6 : AF_INET, type, 0), "open a socket");
        set(SOL_IP, IP_FREEBIND, options.absentAddress() ? 1 : 0);
    }

    /** A socket that receives on a given port, and has it to itself. */
    public static DatagramPort listener(InetAddress address, int port, Options options) throws IOException {
        DatagramPort socket = new DatagramPort(address, options);
        socket.enlarge(SO_RCVBUFFORCE, SO_RCVBUF);
        socket.set(SOL_SOCKET, SO_RXQ_OVFL, 1);
        socket.set(SOL_UDP, UDP_GRO, options.offload() ? 1 : 0);
        return socket.checkBound(socket.bind(address, port), address, port);
    }

    /** A socket that only sends, from a random port of the dynamic range (RFC 7510 §3). */
    public static DatagramPort sender(InetAddress address, Options options) throws IOException {
        DatagramPort socket = new DatagramPort(address, options);
        socket.enlarge(SO_SNDBUFFORCE, SO_SNDBUF);
        socket.set(SOL_SOCKET, SO_RCVBUF, 0);
        // A kernel without GSO would ignore the request to segment, and send one long datagram.
        socket.segments = options.offload() && socket.set(SOL_UDP, UDP_SEGMENT, 0);
        int port;
        int result;
        int attempts = 0;
        do {
            port = ThreadLocalRandom.current().nextInt(FIRST_DYNAMIC_PORT, 0x1_0000);
            result = socket.bind(address, port);
        } while (result == -Libc.EADDRINUSE && ++attempts < BIND_ATTEMPTS);
        return socket.checkBound(result, address, port);
    }

    /** A socket that only sends, with a TTL of 255, from a well-known port that other agents may also send from. */
    public static DatagramPort sharedSender(InetAddress address, int port, Options options) throws IOException {
        DatagramPort socket = new DatagramPort(address, options);
        socket.set(SOL_SOCKET, SO_REUSEADDR, 1);
        socket.set(SOL_SOCKET, SO_RCVBUF, 0);
        socket.set(socket.v6 ? SOL_IPV6 : SOL_IP, socket.v6 ? IPV6_UNICAST_HOPS : IP_TTL, 255);
        return socket.checkBound(socket.bind(address, port), address, port);
    }

    /** A {@code sockaddr_in} or {@code sockaddr_in6}. */
    static byte[] socketAddress(InetAddress address, int port) {
        boolean v6 = address instanceof Inet6Address;
        ByteBuffer bytes = ByteBuffer.allocate(v6 ? 28 : 16);
        bytes.putShort(Short.reverseBytes((short) (v6 ? AF_INET6 : AF_INET))).putShort((short) port);
        return bytes.put(v6 ? 8 : 4, address.getAddress()).array();
    }

    private int bind(InetAddress address, int port) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = arena.allocateFrom(JAVA_BYTE, socketAddress(address, port));
            return libc.call(Syscall.BIND, descriptor, name.address(), name.byteSize());
        }
    }

    private DatagramPort checkBound(int result, InetAddress address, int port) throws IOException {
        if (result < 0) {
            close();
        }
        Libc.check(result, "bind to UDP port " + port + " of " + address.getHostAddress());
        return this;
    }

    /** With CAP_NET_ADMIN the size is granted; without, it is cut to the host's limit. */
    private void enlarge(int privileged, int plain) {
        if (!set(SOL_SOCKET, privileged, BUFFER_BYTES)) {
            set(SOL_SOCKET, plain, BUFFER_BYTES);
        }
    }

    /** Sets an option, and says whether the kernel took it. */
    boolean set(int level, int option, int value) {
        try (Arena arena = Arena.ofConfined()) {
            long address = arena.allocateFrom(JAVA_INT, value).address();
            return libc.call(Syscall.SETSOCKOPT, descriptor, level, option, address, Integer.BYTES) == 0;
        }
    }

    int descriptor() {
        return descriptor;
    }

    boolean v6() {
        return v6;
    }

    boolean segments() {
        return segments;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            libc.close(descriptor);
        }
    }
}
