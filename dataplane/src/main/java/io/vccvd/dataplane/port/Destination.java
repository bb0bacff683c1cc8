package io.vccvd.dataplane.port;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.Offender.Field;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A port and an address to send to, with what has been learned about the way there. */
public final class Destination {
    /** How packets get there. */
    enum Kind {
        IPV4,
        IPV6,
        PACKET,
        /** Not a socket: each frame is one write. */
        TAP
    }

    /** Another way for a frame that the socket refuses as too long. */
    public interface Oversize {
        /** Says whether it took the frame, which is some bytes of a buffer. */
        boolean send(ByteBuf buffer, int start, int size);
    }

    final Port port;
    final Kind kind;
    final byte[] address;

    /** The IP or MAC address, in the words that a {@link DiscardSink} takes. */
    private final long peerHigh;

    private final long peerLow;

    /** The longest packet that may be sent as a segment. It falls when the kernel refuses one. */
    int segmentLimit;

    /** This destination's newest message, if {@link #batch} is the batch being filled. */
    int newestMessage;

    long batch = -1;

    @Nullable
    Oversize oversize;
    /** Whether the next message tells the kernel that the next hop is known to work. */
    boolean confirm;

    private Destination(Port port, Kind kind, byte[] address, long peerHigh, long peerLow) {
        this.port = port;
        this.kind = kind;
        this.address = address;
        this.peerHigh = peerHigh;
        this.peerLow = peerLow;
        segmentLimit = port.segments ? Integer.MAX_VALUE : 0;
    }

    /** For a raw socket the port is 0. */
    public static Destination ip(Port port, InetAddress address, int remotePort) {
        IpAddress peer = IpAddress.of(address);
        return new Destination(
                port,
                address instanceof Inet6Address ? Kind.IPV6 : Kind.IPV4,
                IpPorts.socketAddress(address, remotePort).array(),
                peer.high(),
                peer.low());
    }

    public static Destination mpls(Port port, int interfaceIndex, long mac) {
        return new Destination(
                port,
                Kind.PACKET,
                PacketPorts.socketAddress(interfaceIndex, Ethernet.MPLS, mac).array(),
                DiscardSink.MAC,
                mac);
    }

    /** Spares the kernel its next probe of the next hop, which a full link could lose. On the engine's thread. */
    public void confirmNextHop() {
        confirm = kind == Kind.IPV4 || kind == Kind.IPV6;
    }

    /** The interface that a circuit's socket is bound to, with a way for what the socket finds too long. */
    public static Destination circuit(Port port, Oversize oversize) {
        Destination destination = circuit(port, false);
        destination.oversize = oversize;
        return destination;
    }

    /** The interface that a circuit's socket is bound to, or that a TAP is. */
    public static Destination circuit(Port port, boolean tap) {
        return new Destination(port, tap ? Kind.TAP : Kind.PACKET, new byte[0], 0, 0);
    }

    /** Tells a listener that the kernel refused a packet of some size. One that takes clues is told more than the reason. */
    void reportRefusal(Consumer<Discard> listener, int errno, int size) {
        Discard reason = errno == Libc.EMSGSIZE ? Discard.TOO_BIG : Discard.SEND_FAILED;
        if (listener instanceof DiscardSink sink) {
            boolean circuitSocket = kind == Kind.PACKET && address.length == 0;
            long clue = reason == Discard.TOO_BIG
                    ? Field.SIZE.of(circuitSocket ? size - PacketPorts.OFFLOAD_HEADER : size)
                    : Field.ERRNO.of(errno);
            boolean overIp = kind == Kind.IPV4 || kind == Kind.IPV6;
            sink.discard(reason, 1, clue, overIp ? DiscardSink.NO_PORT : port.shownAs, peerHigh, peerLow);
        } else {
            listener.accept(reason);
        }
    }
}
