package io.vccvd.agent.snmp.udp;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Linux's {@code struct msghdr} for one datagram, with the peer's address, the local one and the data behind it. */
final class MessageHeader {
    static final int AF_INET = 2;
    static final int AF_INET6 = 10;
    static final int IPPROTO_IP = 0;
    static final int IPPROTO_IPV6 = 41;
    static final int IP_PKTINFO = 8;

    private static final int IPV6_PKTINFO = 50;
    private static final ValueLayout.OfShort PORT = JAVA_SHORT.withOrder(ByteOrder.BIG_ENDIAN);

    // The fields of the header.
    private static final int NAME_LENGTH = 8;
    private static final int CONTROL_LENGTH = 40;

    // What it points to.
    private static final int VECTOR = 56;
    private static final int NAME = 72;
    private static final int CONTROL = 104;
    private static final int DATA = 232;

    private static final int CONTROL_HEADER = 16;

    private final MemorySegment memory;
    private final int capacity;

    MessageHeader(Arena arena, int capacity) {
        this.capacity = capacity;
        memory = arena.allocate(DATA + (long) capacity, Long.BYTES);
        memory.set(JAVA_LONG, 0, address() + NAME);
        memory.set(JAVA_LONG, 16, address() + VECTOR);
        memory.set(JAVA_LONG, 24, 1);
        memory.set(JAVA_LONG, 32, address() + CONTROL);
        memory.set(JAVA_LONG, VECTOR, address() + DATA);
        prepareToReceive();
    }

    long address() {
        return memory.address();
    }

    long name() {
        return address() + NAME;
    }

    int nameLength() {
        return memory.get(JAVA_INT, NAME_LENGTH);
    }

    long nameLengthAddress() {
        return address() + NAME_LENGTH;
    }

    void prepareToReceive() {
        memory.set(JAVA_INT, NAME_LENGTH, CONTROL - NAME);
        memory.set(JAVA_LONG, CONTROL_LENGTH, DATA - CONTROL);
        memory.set(JAVA_LONG, VECTOR + 8, capacity);
    }

    /** In an IPv6 socket, an IPv4 address is a mapped one, and its wildcard is IPv6's. */
    void setPeer(InetSocketAddress peer, int family) {
        byte[] bytes = peer.getAddress().getAddress();
        memory.asSlice(NAME, CONTROL - NAME).fill((byte) 0);
        memory.set(JAVA_SHORT, NAME, (short) family);
        memory.set(PORT, NAME + 2, (short) peer.getPort());
        memory.set(JAVA_INT, NAME_LENGTH, family == AF_INET ? 16 : 28);
        if (family == AF_INET) {
            put(NAME + 4, bytes);
        } else if (peer.getAddress() instanceof Inet6Address six) {
            put(NAME + 8, bytes);
            memory.set(JAVA_INT, NAME + 24, six.getScopeId());
        } else if (!peer.getAddress().isAnyLocalAddress()) {
            memory.set(JAVA_SHORT, NAME + 18, (short) -1);
            put(NAME + 20, bytes);
        }
    }

    InetSocketAddress peer() {
        return new InetSocketAddress(
                memory.get(JAVA_SHORT, NAME) == AF_INET
                        ? addressAt(NAME + 4, 4, 0)
                        : addressAt(NAME + 8, 16, memory.get(JAVA_INT, NAME + 24)),
                Short.toUnsignedInt(memory.get(PORT, NAME + 2)));
    }

    /** Chooses the source of what is sent, or leaves that to the kernel. */
    void setLocal(@Nullable InetAddress local) {
        memory.asSlice(CONTROL, 40).fill((byte) 0);
        switch (local) {
            case null -> memory.set(JAVA_LONG, CONTROL_LENGTH, 0);
            case Inet4Address four -> {
                setControl(IPPROTO_IP, IP_PKTINFO, 12);
                put(CONTROL + CONTROL_HEADER + 4, four.getAddress());
            }
            default -> {
                setControl(IPPROTO_IPV6, IPV6_PKTINFO, 20);
                put(CONTROL + CONTROL_HEADER, local.getAddress());
                memory.set(JAVA_INT, CONTROL + CONTROL_HEADER + 16, ((Inet6Address) local).getScopeId());
            }
        }
    }

    private void setControl(int level, int type, int length) {
        memory.set(JAVA_LONG, CONTROL, CONTROL_HEADER + length);
        memory.set(JAVA_INT, CONTROL + 8, level);
        memory.set(JAVA_INT, CONTROL + 12, type);
        memory.set(JAVA_LONG, CONTROL_LENGTH, aligned(CONTROL_HEADER + length));
    }

    /** The address from which to answer what was received. For a broadcast, IPv4's option has the interface's own. */
    @Nullable
    InetAddress local() {
        InetAddress local = null;
        long end = CONTROL + memory.get(JAVA_LONG, CONTROL_LENGTH);
        for (long at = CONTROL; at + CONTROL_HEADER <= end; at += aligned(memory.get(JAVA_LONG, at))) {
            int level = memory.get(JAVA_INT, at + 8);
            int type = memory.get(JAVA_INT, at + 12);
            long data = at + CONTROL_HEADER;
            if (level == IPPROTO_IP && type == IP_PKTINFO) {
                return addressAt(data + 4, 4, 0);
            } else if (level == IPPROTO_IPV6 && type == IPV6_PKTINFO) {
                local = addressAt(data, 16, memory.get(JAVA_INT, data + 16));
            }
        }
        return local == null || local.isMulticastAddress() ? null : local;
    }

    void setData(byte[] data) {
        put(DATA, data);
        memory.set(JAVA_LONG, VECTOR + 8, data.length);
    }

    byte[] data(int length) {
        return bytesAt(DATA, length);
    }

    private InetAddress addressAt(long offset, int length, int scope) {
        try {
            byte[] bytes = bytesAt(offset, length);
            InetAddress address = InetAddress.getByAddress(bytes);
            return address instanceof Inet6Address && address.isLinkLocalAddress()
                    ? Inet6Address.getByAddress(null, bytes, scope)
                    : address;
        } catch (UnknownHostException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private byte[] bytesAt(long offset, int length) {
        byte[] bytes = new byte[length];
        MemorySegment.copy(memory, JAVA_BYTE, offset, bytes, 0, length);
        return bytes;
    }

    private void put(long offset, byte[] bytes) {
        MemorySegment.copy(bytes, 0, memory, JAVA_BYTE, offset, bytes.length);
    }

    private static long aligned(long length) {
        return (length + 7) & -8;
    }
}
