package io.vccvd.dataplane.port;

import io.vccvd.dataplane.wire.Ethernet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/** Opens AF_PACKET sockets. Each hears nothing until it is bound to an interface, and can be bound again and again. */
public final class PacketPorts {
    static final int AF_PACKET = 17;
    static final int SOL_PACKET = 263;
    static final int PACKET_AUXDATA = 8;

    /** The size of {@code struct virtio_net_hdr}, which precedes each frame of a circuit's socket in both directions. */
    public static final int OFFLOAD_HEADER = 10;

    /** The destination of MPLS from a neighbour that does not know our address (RFC 7213 §2). */
    static final long MPLS_TP_GROUP = 0x0100_5E90_0000L;

    private static final int PACKET_ADD_MEMBERSHIP = 1;
    private static final int PACKET_MR_MULTICAST = 0;
    private static final int PACKET_MR_PROMISC = 1;
    static final int PACKET_VNET_HDR = 15;
    private static final int PACKET_IGNORE_OUTGOING = 23;
    private static final int ALL_TYPES = 3;

    private PacketPorts() {}

    /** Sockets for the MPLS frames that are addressed to this host. The kernel adds and removes the Ethernet header. */
    public static PortPair mpls() throws IOException {
        return PortPair.open(oam -> Port.socket(AF_PACKET, IpPorts.SOCK_DGRAM, 0, socket -> {
            socket.enlargeBuffers();
            Steering.filterFrames(socket, oam);
        }));
    }

    /** The same, on one interface. If that is a port of a bridge or a bond, what is addressed to its master counts. */
    public static PortPair mpls(int interfaceIndex, int masterIndex) throws IOException {
        return PortPair.open(oam -> Port.socket(AF_PACKET, IpPorts.SOCK_DGRAM, 0, socket -> {
            socket.enlargeBuffers();
            Steering.filterFrames(socket, oam, interfaceIndex, masterIndex);
            bindMpls(socket, interfaceIndex);
            socket.set(
                    SOL_PACKET,
                    PACKET_ADD_MEMBERSHIP,
                    Port.struct(16)
                            .putInt(0, interfaceIndex)
                            .putShort(4, (short) PACKET_MR_MULTICAST)
                            .putShort(6, (short) 6)
                            .putLong(8, Long.reverseBytes(MPLS_TP_GROUP << 16)));
        }));
    }

    /** Whether a socket is still bound to an interface. It is not once that has left, even if it has come back. */
    public static boolean isBound(Port socket, int interfaceIndex) {
        return socket.name().getInt(4) == interfaceIndex;
    }

    /** A socket for every frame that comes in, with what the kernel knows of its tag and its offloads. */
    public static Port circuit() throws IOException {
        return Port.socket(AF_PACKET, IpPorts.SOCK_RAW, 0, socket -> {
            socket.enlargeBuffers();
            if (!IntStream.of(PACKET_AUXDATA, PACKET_VNET_HDR, PACKET_IGNORE_OUTGOING)
                    .allMatch(option -> socket.set(SOL_PACKET, option, 1))) {
                throw new IOException("an attachment circuit needs Linux 4.20 or later");
            }
        });
    }

    public static void bindMpls(Port socket, int interfaceIndex) {
        bind(socket, interfaceIndex, Ethernet.MPLS);
    }

    /** Also makes the interface promiscuous, for as long as the socket is open. */
    public static void bindCircuit(Port socket, int interfaceIndex) {
        if (bind(socket, interfaceIndex, ALL_TYPES)) {
            socket.set(
                    SOL_PACKET,
                    PACKET_ADD_MEMBERSHIP,
                    Port.struct(16).putInt(0, interfaceIndex).putShort(4, (short) PACKET_MR_PROMISC));
        }
    }

    /** Says whether the socket was not bound there before, and now is. */
    private static boolean bind(Port socket, int interfaceIndex, int type) {
        return !isBound(socket, interfaceIndex) && socket.bind(socketAddress(interfaceIndex, type, 0)) == 0;
    }

    /** A {@code sockaddr_ll}. */
    static ByteBuffer socketAddress(int interfaceIndex, int type, long mac) {
        return Port.struct(20)
                .putShort(0, (short) AF_PACKET)
                .putShort(2, Short.reverseBytes((short) type))
                .putInt(4, interfaceIndex)
                .put(11, (byte) 6)
                .putLong(12, Long.reverseBytes(mac << 16));
    }
}
