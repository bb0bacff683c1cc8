package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import io.vccvd.dataplane.wire.DiscardSink;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** An array of {@code struct mmsghdr}, each with room for its address, its vectors and its control messages. */
final class Messages {
    static final int NAME_SIZE = 32;

    private static final int HEADER_SIZE = 64;
    private static final int VECTOR_SIZE = 16;
    private static final int CONTROL_SIZE = 96;
    private static final int CONTROL_HEADER = 16;

    private static final int NAME = 0;
    private static final int NAME_LENGTH = 8;
    private static final int VECTORS = 16;
    private static final int VECTOR_COUNT = 24;
    private static final int CONTROL = 32;
    private static final int CONTROL_LENGTH = 40;
    private static final int TRANSFERRED = 56;

    private final int vectorsEach;
    private final MemorySegment headers;
    private final MemorySegment names;
    private final MemorySegment vectors;
    private final MemorySegment controls;

    Messages(int count, int vectorsEach) {
        this.vectorsEach = vectorsEach;
        Arena arena = Arena.ofAuto();
        headers = arena.allocate((long) count * HEADER_SIZE, 8);
        names = arena.allocate((long) count * NAME_SIZE, 8);
        vectors = arena.allocate((long) count * vectorsEach * VECTOR_SIZE, 8);
        controls = arena.allocate((long) count * CONTROL_SIZE, 8);
        for (int message = 0; message < count; message++) {
            headers.set(JAVA_LONG, field(message, NAME), names.address() + name(message));
            headers.set(JAVA_LONG, field(message, CONTROL), controls.address() + control(message));
            useVectors(message, 0, 1);
        }
    }

    long address(int message) {
        return headers.address() + field(message, 0);
    }

    void setVector(int message, int vector, long address, int length) {
        vectors.set(JAVA_LONG, vector(message, vector), address);
        vectors.set(JAVA_LONG, vector(message, vector) + 8, length);
    }

    void useVectors(int message, int first, int count) {
        headers.set(JAVA_LONG, field(message, VECTORS), vectors.address() + vector(message, first));
        headers.set(JAVA_LONG, field(message, VECTOR_COUNT), count);
    }

    /** Sets the destination, and forgets the control messages. */
    void prepareToSend(int message, byte[] socketAddress) {
        MemorySegment.copy(socketAddress, 0, names, JAVA_BYTE, name(message), socketAddress.length);
        headers.set(JAVA_INT, field(message, NAME_LENGTH), socketAddress.length);
        // A packet socket takes any pointer for an address, even one of no length.
        headers.set(JAVA_LONG, field(message, NAME), socketAddress.length == 0 ? 0 : names.address() + name(message));
        headers.set(JAVA_LONG, field(message, CONTROL_LENGTH), 0);
    }

    void setPort(int message, int port) {
        names.set(JAVA_SHORT, name(message) + 2, Short.reverseBytes((short) port));
    }

    /** Appends a control message whose data are the low {@code size} bytes of a value. */
    void addControl(int message, int level, int type, long value, int size) {
        long used = headers.get(JAVA_LONG, field(message, CONTROL_LENGTH));
        long at = control(message) + used;
        controls.set(JAVA_LONG, at, CONTROL_HEADER + (long) size);
        controls.set(JAVA_INT, at + 8, level);
        controls.set(JAVA_INT, at + 12, type);
        controls.set(JAVA_LONG, at + CONTROL_HEADER, value);
        headers.set(JAVA_LONG, field(message, CONTROL_LENGTH), used + CONTROL_HEADER + 8);
    }

    void removeLastControl(int message) {
        long used = headers.get(JAVA_LONG, field(message, CONTROL_LENGTH));
        headers.set(JAVA_LONG, field(message, CONTROL_LENGTH), used - CONTROL_HEADER - 8);
    }

    /** Restores the sizes that the kernel overwrites. */
    void prepareToReceive(int message) {
        headers.set(JAVA_INT, field(message, NAME_LENGTH), NAME_SIZE);
        headers.set(JAVA_LONG, field(message, CONTROL_LENGTH), CONTROL_SIZE);
    }

    int received(int message) {
        return headers.get(JAVA_INT, field(message, TRANSFERRED));
    }

    /** The {@code int} at an offset in a received control message, or a default. */
    int controlValue(int message, int level, int type, int offset, int absent) {
        long end = control(message) + headers.get(JAVA_LONG, field(message, CONTROL_LENGTH));
        for (long at = control(message); at + CONTROL_HEADER < end; at += (controls.get(JAVA_LONG, at) + 7) & ~7L) {
            if (controls.get(JAVA_INT, at + 8) == level && controls.get(JAVA_INT, at + 12) == type) {
                return controls.get(JAVA_INT, at + CONTROL_HEADER + offset);
            }
        }
        return absent;
    }

    /** The first half of the sender's IPv6 address; 0 for IPv4; {@link DiscardSink#MAC} on a packet socket. */
    long sourceHigh(int message) {
        return switch (family(message)) {
            case IpPorts.AF_INET6 -> Long.reverseBytes(names.get(JAVA_LONG, name(message) + 8));
            case PacketPorts.AF_PACKET -> DiscardSink.MAC;
            default -> 0;
        };
    }

    /** The second half of the sender's IPv6 address, or its IPv4 or MAC address. */
    long sourceLow(int message) {
        return switch (family(message)) {
            case IpPorts.AF_INET6 -> Long.reverseBytes(names.get(JAVA_LONG, name(message) + 16));
            case PacketPorts.AF_PACKET -> Long.reverseBytes(names.get(JAVA_LONG_UNALIGNED, name(message) + 12)) >>> 16;
            default -> Integer.toUnsignedLong(Integer.reverseBytes(names.get(JAVA_INT, name(message) + 4)));
        };
    }

    int sourcePort(int message) {
        return Short.toUnsignedInt(Short.reverseBytes(names.get(JAVA_SHORT, name(message) + 2)));
    }

    private int family(int message) {
        return names.get(JAVA_SHORT, name(message));
    }

    private static long field(int message, int offset) {
        return (long) message * HEADER_SIZE + offset;
    }

    private static long name(int message) {
        return (long) message * NAME_SIZE;
    }

    private static long control(int message) {
        return (long) message * CONTROL_SIZE;
    }

    private long vector(int message, int vector) {
        return ((long) message * vectorsEach + vector) * VECTOR_SIZE;
    }
}
