package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Ethernet;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;

/**
 * Sends frames through memory that is shared with the kernel. An ordinary packet socket allows four bytes beyond the MTU
 * for an 802.1Q tag, but none for an 802.1ad tag. A ring that has offload headers leaves the size to its user.
 */
@SuppressWarnings("restricted")
public final class TransmitRing implements AutoCloseable {
    private static final int PACKET_VERSION = 10;
    private static final int TPACKET_V2 = 1;
    private static final int PACKET_TX_RING = 13;
    private static final int READ_WRITE = 3;
    private static final int SHARED = 1;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int SLOTS = 128;
    private static final int SLOT_SIZE = 16_384;
    private static final int LENGTH = 4;
    private static final int DATA = 32;
    /** Where the offload header says how much of the frame the kernel copies. It would share the rest with us. */
    private static final int COPIED_LENGTH = DATA + 2;

    private static final int AVAILABLE = 0;
    private static final int SEND_REQUEST = 1;
    private static final int WRONG_FORMAT = 4;

    private final Libc libc = new Libc();
    private final Port socket;
    private final MemorySegment memory;
    private final ByteBuf slots;
    private final MemorySegment address = Arena.ofAuto()
            .allocateFrom(
                    JAVA_BYTE,
                    PacketPorts.socketAddress(0, Ethernet.SERVICE_VLAN, 0).array());
    private int head;

    /** It takes the kernel some milliseconds: not for the engine's thread. */
    public TransmitRing() throws IOException {
        socket = Port.socket(PacketPorts.AF_PACKET, IpPorts.SOCK_RAW, 0, port -> {
            port.enlargeBuffers();
            port.set(PacketPorts.SOL_PACKET, PacketPorts.PACKET_VNET_HDR, 1);
            port.set(PacketPorts.SOL_PACKET, PACKET_VERSION, TPACKET_V2);
            ByteBuffer layout = Port.struct(16)
                    .putInt(SLOT_SIZE)
                    .putInt(SLOTS)
                    .putInt(SLOT_SIZE)
                    .putInt(SLOTS);
            Libc.check(port.set(PacketPorts.SOL_PACKET, PACKET_TX_RING, layout), "make a transmit ring");
        });
        long start = libc.call(Syscall.MMAP, 0, SLOTS * SLOT_SIZE, READ_WRITE, SHARED, socket.descriptor, 0);
        socket.with(_ -> Libc.check((int) Math.min(start, 0), "map a transmit ring"));
        memory = MemorySegment.ofAddress(start).reinterpret(SLOTS * SLOT_SIZE);
        slots = Unpooled.wrappedBuffer(memory.asByteBuffer());
    }

    /** Sends a frame that has an 802.1ad tag and starts with its offload header. Says whether the kernel took it. */
    public boolean send(int interfaceIndex, ByteBuf buffer, int start, int size) {
        int slot = head * SLOT_SIZE;
        if (size > SLOT_SIZE - DATA || slots.getIntLE(slot) != AVAILABLE) {
            return false;
        }
        slots.setBytes(slot + DATA, buffer, start, size)
                .setShortLE(slot + COPIED_LENGTH, size - PacketPorts.OFFLOAD_HEADER)
                .setIntLE(slot + LENGTH, size)
                .setIntLE(slot, SEND_REQUEST);
        address.set(ValueLayout.JAVA_INT_UNALIGNED, 4, interfaceIndex);
        libc.call(Syscall.SENDTO, socket.descriptor, 0, 0, MSG_DONTWAIT, address.address(), address.byteSize());
        if ((slots.getIntLE(slot) & (SEND_REQUEST | WRONG_FORMAT)) != 0) {
            // The kernel stays at a slot that it could not send.
            slots.setIntLE(slot, AVAILABLE);
            return false;
        }
        head = (head + 1) % SLOTS;
        return true;
    }

    @Override
    public void close() {
        libc.call(Syscall.MUNMAP, memory.address(), memory.byteSize(), 0);
        socket.close();
    }
}
