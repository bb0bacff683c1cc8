package io.vccvd.dataplane.port;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Non-blocking TCP with the MD5 option (RFC 2385). Over IPv6 it sends with a hop limit of 255 (RFC 5082). */
public final class TcpPorts {
    /** A connection that was accepted. */
    public record Accepted(Port port, InetAddress source) {}

    /** What {@link #read} returns at the end of the stream. */
    public static final int END = -1;

    private static final int SOCK_STREAM = 1;
    private static final int SOL_TCP = 6;
    private static final int TCP_NODELAY = 1;
    private static final int TCP_MD5SIG = 14;
    private static final int IPV6_TCLASS = 67;
    private static final int IPV6_MINHOPCOUNT = 73;
    private static final int EINPROGRESS = 115;
    private static final int BACKLOG = 128;

    private TcpPorts() {}

    public static Port bind(InetAddress address, int port, boolean absentAddress) throws IOException {
        return open(address, socket -> {
            socket.set(Port.SOL_SOCKET, IpPorts.SO_REUSEADDR, 1);
            socket.set(IpPorts.SOL_IP, IpPorts.IP_FREEBIND, absentAddress ? 1 : 0);
            Libc.check(
                    socket.bind(IpPorts.socketAddress(address, port)),
                    "bind to TCP port " + port + " of " + address.getHostAddress(),
                    "CAP_NET_BIND_SERVICE");
        });
    }

    /** Comes after the passwords are set, so that no connection gets in without one. */
    public static void listen(Port socket) throws IOException {
        Libc.check(socket.listen(BACKLOG), "listen");
    }

    /** Starts to connect. Until that succeeds nothing can be written; if it fails, reading says why. */
    public static Port connect(InetAddress from, InetAddress to, int port, Optional<String> password)
            throws IOException {
        return open(from, socket -> {
            if (password.isPresent()) {
                setPassword(socket, to, password);
            }
            Libc.check(socket.bind(IpPorts.socketAddress(from, 0)), "bind to " + from.getHostAddress());
            int result = socket.connect(IpPorts.socketAddress(to, port));
            Libc.check(result == -EINPROGRESS ? 0 : result, "connect to " + to.getHostAddress());
        });
    }

    /** Sets, or removes, the key of a peer. The structure is {@code tcp_md5sig}. */
    public static void setPassword(Port socket, InetAddress peer, Optional<String> password) throws IOException {
        byte[] key = password.orElse("").getBytes(UTF_8);
        ByteBuffer option = Port.struct(216)
                .put(0, IpPorts.socketAddress(peer, 0).array())
                .putShort(130, (short) key.length)
                .put(136, key);
        int result = socket.set(SOL_TCP, TCP_MD5SIG, option);
        Libc.check(password.isEmpty() ? 0 : result, "set the TCP MD5 option");
    }

    /** Fails if the kernel was built without the MD5 option. */
    public static void checkPasswordsWork() throws IOException {
        InetAddress loopback = InetAddress.ofLiteral("127.0.0.1");
        open(loopback, socket -> setPassword(socket, loopback, Optional.of("probe")))
                .close();
    }

    /** Says whether a connection over IPv6 is to take only packets that have passed no router. IPv4 ignores it. */
    @Internal
    public static void requireOneHop(Port socket, boolean required) {
        socket.set(IpPorts.SOL_IPV6, IPV6_MINHOPCOUNT, required ? 255 : 0);
    }

    public static Optional<Accepted> accept(Port listener) {
        ByteBuffer name =
                Port.struct(Messages.NAME_SIZE + Integer.BYTES).putInt(Messages.NAME_SIZE, Messages.NAME_SIZE);
        int descriptor = listener.accept(name);
        if (descriptor < 0) {
            return Optional.empty();
        }
        ByteBuf bytes = Unpooled.wrappedBuffer(name.slice(0, Messages.NAME_SIZE));
        InetAddress source = name.getShort(0) == IpPorts.AF_INET6
                ? new IpAddress(true, bytes.getLong(8), bytes.getLong(16)).toInetAddress()
                : IpAddress.readV4(bytes.skipBytes(4));
        return Optional.of(new Accepted(new Port(descriptor).inControlBand(), source));
    }

    /** Appends up to {@code most} bytes, and returns how many there were. */
    public static int read(Port socket, ByteBuf into, int most) throws IOException {
        ByteBuffer bytes = Port.struct(most);
        int result = socket.read(bytes);
        if (result == 0 || result == -Libc.EAGAIN) {
            return result == 0 ? END : 0;
        }
        into.writeBytes(bytes.limit(Libc.check(result, "use the connection")));
        return result;
    }

    /** Takes from the buffer as much as the socket has room for, up to {@code most} bytes. */
    public static void write(Port socket, ByteBuf from, int most) throws IOException {
        int result = socket.write(
                ByteBuffer.wrap(ByteBufUtil.getBytes(from, from.readerIndex(), Math.min(most, from.readableBytes()))));
        from.skipBytes(result == -Libc.EAGAIN ? 0 : Libc.check(result, "use the connection"));
    }

    private static Port open(InetAddress address, Port.Setup setup) throws IOException {
        return Port.socket(IpPorts.family(address), SOCK_STREAM, 0, socket -> {
            socket.set(SOL_TCP, TCP_NODELAY, 1);
            socket.set(IpPorts.SOL_IP, IpPorts.IP_TOS, IpPacket.NETWORK_CONTROL);
            if (address instanceof Inet6Address) {
                socket.set(IpPorts.SOL_IPV6, IPV6_TCLASS, IpPacket.NETWORK_CONTROL);
                socket.set(IpPorts.SOL_IPV6, IpPorts.IPV6_UNICAST_HOPS, 255);
            }
            setup.apply(socket.inControlBand());
        });
    }
}
