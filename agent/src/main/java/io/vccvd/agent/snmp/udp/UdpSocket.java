package io.vccvd.agent.snmp.udp;

import static io.vccvd.agent.snmp.udp.MessageHeader.AF_INET;
import static io.vccvd.agent.snmp.udp.MessageHeader.AF_INET6;
import static io.vccvd.agent.snmp.udp.MessageHeader.IPPROTO_IP;
import static io.vccvd.agent.snmp.udp.MessageHeader.IPPROTO_IPV6;
import static io.vccvd.agent.snmp.udp.MessageHeader.IP_PKTINFO;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.vccvd.agent.managed.state.CanonicalForm;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A UDP socket that knows to which of the host's addresses each datagram came, and chooses the source of each that it
 * sends. Java's sockets can do neither. Sending never waits, and a socket that fails is opened again.
 */
public final class UdpSocket implements AutoCloseable {
    /** The largest UDP payload over IPv4. */
    public static final int MAX_BYTES = 65_507;

    /** What was received, and the local address from which to answer it. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Datagram(
            byte[] data, InetSocketAddress peer, @Nullable InetAddress local) {}

    private static final Logger LOG = LogManager.getLogger(UdpSocket.class);
    private static final int SOCK_DGRAM_CLOEXEC = 0x8_0002;
    private static final int SOL_SOCKET = 1;
    private static final int SO_BROADCAST = 6;
    private static final int IPV6_V6ONLY = 26;
    private static final int IPV6_RECVPKTINFO = 49;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int SHUT_RDWR = 2;
    private static final int EINTR = 4;
    private static final int EAGAIN = 11;
    private static final int ENOBUFS = 105;
    private static final long REOPEN_MILLIS = 1000;

    /** Held while a thread waits on the descriptor, so that it is not closed, and its number reused, meanwhile. */
    private final Object receiving = new Object();

    private final MessageHeader outgoing = new MessageHeader(Arena.ofAuto(), MAX_BYTES);
    private final InetSocketAddress address;
    private int family;
    private boolean broadcast;
    private volatile int descriptor = -1;
    private volatile boolean closed;

    /** As with Java's sockets, either wildcard stands for every address of both families. */
    public UdpSocket(InetSocketAddress wanted) throws SocketException {
        address = new InetSocketAddress(wanted.getAddress(), open(wanted));
    }

    /** It has the real port, if 0 was asked for. */
    public InetSocketAddress address() {
        return address;
    }

    private synchronized int open(InetSocketAddress wanted) throws SocketException {
        boolean six = wanted.getAddress() instanceof Inet6Address;
        boolean wildcard = wanted.getAddress().isAnyLocalAddress();
        family = six || (wildcard && !Boolean.getBoolean("java.net.preferIPv4Stack")) ? AF_INET6 : AF_INET;
        int socket = SocketCall.SOCKET.call(family, SOCK_DGRAM_CLOEXEC, 0);
        if (socket < 0 && !six) {
            family = AF_INET;
            socket = SocketCall.SOCKET.call(family, SOCK_DGRAM_CLOEXEC, 0);
        }
        if (socket < 0) {
            throw new SocketException(SocketCall.describe(socket));
        }
        try (Arena arena = Arena.ofConfined()) {
            long on = arena.allocateFrom(JAVA_INT, 1).address();
            if (wildcard) {
                SocketCall.SETSOCKOPT.call(socket, IPPROTO_IP, IP_PKTINFO, on, Integer.BYTES);
            }
            if (wildcard && family == AF_INET6) {
                SocketCall.SETSOCKOPT.call(socket, IPPROTO_IPV6, IPV6_RECVPKTINFO, on, Integer.BYTES);
                SocketCall.SETSOCKOPT.call(
                        socket,
                        IPPROTO_IPV6,
                        IPV6_V6ONLY,
                        arena.allocate(JAVA_INT).address(),
                        Integer.BYTES);
            }
            MessageHeader name = new MessageHeader(arena, 0);
            name.setPeer(wanted, family);
            int result = SocketCall.BIND.call(socket, name.name(), name.nameLength());
            if (result < 0) {
                SocketCall.CLOSE.call(socket, 0, 0);
                throw new BindException(SocketCall.describe(result));
            }
            SocketCall.GETSOCKNAME.call(socket, name.name(), name.nameLengthAddress());
            descriptor = socket;
            if (broadcast) {
                allowBroadcast();
            }
            return name.peer().getPort();
        }
    }

    /** Lets datagrams go to a broadcast address, also once the socket has been opened again. */
    public synchronized void allowBroadcast() {
        broadcast = true;
        try (Arena arena = Arena.ofConfined()) {
            SocketCall.SETSOCKOPT.call(
                    descriptor,
                    SOL_SOCKET,
                    SO_BROADCAST,
                    arena.allocateFrom(JAVA_INT, 1).address(),
                    Integer.BYTES);
        }
    }

    /**
     * Sends a datagram, and says whether the socket's buffer had room.
     *
     * @param source null leaves the choice to the kernel
     */
    public synchronized boolean send(byte[] data, InetSocketAddress peer, @Nullable InetAddress source)
            throws IOException {
        if (descriptor < 0) {
            throw new SocketException("the socket is closed");
        } else if (family == AF_INET && peer.getAddress() instanceof Inet6Address) {
            throw new SocketException("IPv6 is not available");
        } else if (data.length > MAX_BYTES) {
            throw new SocketException("the message is too long");
        }
        outgoing.setPeer(peer, family);
        outgoing.setLocal(source);
        outgoing.setData(data);
        int result = SocketCall.SENDMSG.call(descriptor, outgoing.address(), MSG_DONTWAIT);
        if (result < 0 && result != -EAGAIN && result != -ENOBUFS) {
            throw new SocketException(SocketCall.describe(result));
        }
        return result >= 0;
    }

    /** The same, from whichever address the kernel chooses if the preferred one will not do. */
    public boolean sendPreferring(byte[] data, InetSocketAddress peer, @Nullable InetAddress source)
            throws IOException {
        try {
            return send(data, peer, source);
        } catch (SocketException e) {
            if (source == null) {
                throw e;
            }
            return send(data, peer, null);
        }
    }

    /** Starts a thread that hands over each datagram. One that the handler fails on is logged, and stops no other. */
    public void listen(String threadName, Consumer<Datagram> handler) {
        Thread.ofPlatform().name(threadName).daemon().start(() -> {
            try (Arena arena = Arena.ofConfined()) {
                MessageHeader incoming = new MessageHeader(arena, MAX_BYTES);
                while (!closed) {
                    receive(incoming, handler);
                }
            }
        });
    }

    private void receive(MessageHeader incoming, Consumer<Datagram> handler) {
        try {
            int length;
            synchronized (receiving) {
                incoming.prepareToReceive();
                length = closed ? 0 : SocketCall.RECVMSG.call(descriptor, incoming.address(), 0);
            }
            if (!closed && length >= 0) {
                handler.accept(new Datagram(incoming.data(length), incoming.peer(), incoming.local()));
            } else if (!closed && length != -EINTR) {
                LOG.error(
                        "the SNMP socket on {} has failed: {}", CanonicalForm.of(address), SocketCall.describe(length));
                reopen();
            }
        } catch (RuntimeException | Error e) {
            LOG.error("an SNMP message could not be handled", e);
        }
    }

    private synchronized void reopen() {
        release();
        for (boolean told = false; !closed && descriptor < 0; told = true) {
            try {
                // The pause also keeps a socket that fails at once from using a core.
                wait(told ? REOPEN_MILLIS : REOPEN_MILLIS / 10);
                if (!closed) {
                    open(address);
                    LOG.info("the SNMP socket on {} is open again", CanonicalForm.of(address));
                }
            } catch (SocketException | InterruptedException e) {
                if (!told) {
                    LOG.error("cannot open it again yet, and will keep trying: {}", e.getMessage());
                }
            }
        }
    }

    private synchronized void release() {
        if (descriptor >= 0) {
            SocketCall.CLOSE.call(descriptor, 0, 0);
            descriptor = -1;
        }
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            if (descriptor >= 0) {
                // This wakes the thread that waits, although the socket is not connected.
                SocketCall.SHUTDOWN.call(descriptor, SHUT_RDWR, 0);
            }
        }
        synchronized (receiving) {
            release();
        }
    }
}
