package io.vccvd.dataplane.port;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Reads many datagrams in one call, and cuts apart those that the kernel joined (UDP GRO). */
public final class ReceiveBatch {
    /** Takes what a socket received. */
    public interface Receiver {
        /** One datagram, valid during the call. An IPv4 source is in the low word. */
        void receive(ByteBuf datagram, long sourceHigh, long sourceLow);

        /** The kernel dropped datagrams for want of room. */
        void overrun(int datagrams);
    }

    private static final int MESSAGES = 32;
    private static final int MESSAGE_BYTES = 1 << 16;

    private final Libc libc = new Libc();
    private final MemorySegment memory = Arena.ofAuto().allocate((long) MESSAGES * MESSAGE_BYTES, 64);
    private final ByteBuf buffer = Unpooled.wrappedBuffer(memory.asByteBuffer());
    private final Messages headers = new Messages(MESSAGES, 1);

    public ReceiveBatch() {
        for (int message = 0; message < MESSAGES; message++) {
            headers.setVector(message, 0, memory.address() + (long) message * MESSAGE_BYTES, MESSAGE_BYTES);
            headers.prepareToReceive(message);
        }
    }

    /** Reads one batch, and says whether that emptied the socket. */
    public boolean read(DatagramPort port, Receiver receiver) {
        int count = libc.call(Syscall.RECVMMSG, port.descriptor(), headers.address(0), MESSAGES);
        for (int message = 0; message < count; message++) {
            int overruns = headers.controlValue(message, DatagramPort.SOL_SOCKET, DatagramPort.SO_RXQ_OVFL, 0);
            if (overruns != port.overruns) {
                receiver.overrun(overruns - port.overruns);
                port.overruns = overruns;
            }
            deliver(message, receiver);
            headers.prepareToReceive(message);
        }
        return count < MESSAGES;
    }

    private void deliver(int message, Receiver receiver) {
        int length = headers.received(message);
        int segment = headers.controlValue(message, DatagramPort.SOL_UDP, DatagramPort.UDP_GRO, length);
        long high = headers.sourceHigh(message);
        long low = headers.sourceLow(message);
        int at = message * MESSAGE_BYTES;
        int end = at + length;
        do {
            receiver.receive(buffer.setIndex(at, Math.min(at + segment, end)), high, low);
            at += segment;
        } while (at < end);
    }
}
