package io.vccvd.dataplane.port;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.Offender.Field;
import io.vccvd.dataplane.wire.Offloads;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Reads many packets in one call, and undoes what offloads did to them. */
public final class ReceiveBatch {
    /** Takes packets. Each is valid during the call. */
    public interface Receiver {
        /** The source is in two words. IPv4 is in the low one; so is a MAC address, and then the high one is -1. */
        void receive(ByteBuf packet, long sourceHigh, long sourceLow);
    }

    private static final int MESSAGES = 32;

    /** Fewer than this at once may be a question and its answer, which should not wait. */
    private static final int STREAM = 3;

    /** The largest IP packet, with an Ethernet header, tags and the offload header. */
    private static final int MESSAGE_BYTES = (1 << 16) + 128;

    private static final int NEEDS_CHECKSUM = 1;
    private static final int GSO_TYPE_MASK = 0x7F;
    private static final int GSO_UDP = 5;
    private static final int TAG_VALID = 0x10;

    private final Libc libc = new Libc();
    private final MemorySegment memory = Arena.ofAuto().allocate((long) MESSAGES * MESSAGE_BYTES, 64);
    private final ByteBuf buffer = Unpooled.wrappedBuffer(memory.asByteBuffer());
    private final Messages headers = new Messages(MESSAGES, 1);
    private final Offloads offloads = new Offloads();
    private final DiscardSink losses;

    private int present;

    /** The most messages that one call has read since {@link #sawStream} was last asked. */
    private int fullest;

    /** Whether a read has filled its batch since {@link #takeBacklog} was last asked. */
    private boolean backlog;

    /** {@code overrun} hears how many packets the kernel dropped for want of room. */
    public ReceiveBatch(IntConsumer overrun) {
        this(overrun, () -> {});
    }

    /** {@code failure} also hears of each read that ends in an error. */
    public ReceiveBatch(IntConsumer overrun, Runnable failure) {
        this((reason, packets, _, _, _, _) -> {
            if (reason == Discard.SOCKET_OVERRUN) {
                overrun.accept((int) packets);
            } else {
                failure.run();
            }
        });
    }

    /** {@code losses} hears of both, and of the socket that they happened on. */
    @Internal
    public ReceiveBatch(DiscardSink losses) {
        this.losses = losses;
        for (int message = 0; message < MESSAGES; message++) {
            headers.setVector(message, 0, memory.address() + (long) message * MESSAGE_BYTES, MESSAGE_BYTES);
            headers.prepareToReceive(message);
        }
    }

    /** Reads one batch, cutting apart the datagrams that the kernel joined (GRO). Says whether none are left. */
    public boolean read(Port port, Receiver receiver) {
        int count = receive(port);
        for (int message = 0; message < count; message++) {
            int length = headers.received(message);
            int segment = headers.controlValue(message, IpPorts.SOL_UDP, IpPorts.UDP_GRO, 0, length);
            long high = headers.sourceHigh(message);
            long low = headers.sourceLow(message);
            present = message;
            int at = message * MESSAGE_BYTES;
            int end = at + length;
            do {
                receiver.receive(buffer.setIndex(at, Math.min(at + segment, end)), high, low);
                at += segment;
            } while (at < end);
            finish(port, message);
        }
        return count == -Libc.EAGAIN || (count >= 0 && count < MESSAGES);
    }

    /** The UDP port of the datagram that the receiver has just been given. */
    public int sourcePort() {
        return headers.sourcePort(present);
    }

    /** When the kernel got the packet that the receiver has just been given, in nanoseconds since 1970; or 0. */
    @Internal
    public long arrivalTime() {
        int seconds = headers.controlValue(present, Port.SOL_SOCKET, Port.SO_TIMESTAMPNS, 0, 0);
        int nanos = headers.controlValue(present, Port.SOL_SOCKET, Port.SO_TIMESTAMPNS, Long.BYTES, 0);
        return TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(seconds)) + nanos;
    }

    /** The hop limit of the datagram that the receiver has just been given, or 0 if its socket does not report that. */
    @Internal
    public int hopLimit() {
        return headers.controlValue(present, IpPorts.SOL_IPV6, IpPorts.IPV6_HOPLIMIT, 0, 0);
    }

    /** Reads one batch from a circuit's socket, and gives out the frames that a wire would have carried. */
    public void readFrames(Port port, Consumer<ByteBuf> frames, BiConsumer<ByteBuf, Discard> refused) {
        int count = receive(port);
        for (int message = 0; message < count; message++) {
            Discard fault = deliverFrame(message, frames);
            if (fault != null) {
                refused.accept(buffer, fault);
            }
            finish(port, message);
        }
    }

    /** Reads some frames from a TAP, and says whether it still exists. */
    public boolean readTap(Port tap, Consumer<ByteBuf> frames) {
        for (int frame = 0; frame < 2 * MESSAGES; frame++) {
            int size = libc.call(Syscall.READ, tap.descriptor, memory.address(), MESSAGE_BYTES);
            if (size < 0) {
                return !countIfFailed(tap, size);
            }
            frames.accept(buffer.setIndex(0, size));
        }
        backlog = true;
        return true;
    }

    /** Says whether, since it was last asked, a read may have left packets waiting. */
    @Internal
    public boolean takeBacklog() {
        boolean found = backlog;
        backlog = false;
        return found;
    }

    /** Says whether, since it was last asked, packets came several at a time but filled no batch. */
    public boolean sawStream() {
        boolean stream = fullest >= STREAM && fullest < MESSAGES;
        fullest = 0;
        return stream;
    }

    private int receive(Port port) {
        int count = libc.call(Syscall.RECVMMSG, port.descriptor, headers.address(0), MESSAGES);
        fullest = Math.max(fullest, count);
        backlog |= count == MESSAGES;
        countIfFailed(port, count);
        return count;
    }

    private boolean countIfFailed(Port port, int result) {
        boolean failed = result < 0 && result != -Libc.EAGAIN && result != -Libc.EINTR;
        if (failed) {
            losses.discard(Discard.RECEIVE_FAILED, 1, Field.ERRNO.of(-result), port.shownAs, 0, 0);
        }
        return failed;
    }

    private @Nullable Discard deliverFrame(int message, Consumer<ByteBuf> frames) {
        int at = message * MESSAGE_BYTES;
        boolean needsChecksum = (buffer.getByte(at) & NEEDS_CHECKSUM) != 0;
        int gsoType = buffer.getByte(at + 1) & GSO_TYPE_MASK;
        int gsoSize = buffer.getUnsignedShortLE(at + 4);
        int checksumStart = buffer.getUnsignedShortLE(at + 6);
        int checksumOffset = buffer.getUnsignedShortLE(at + 8);
        buffer.setIndex(
                at + PacketPorts.OFFLOAD_HEADER, at + Math.max(PacketPorts.OFFLOAD_HEADER, headers.received(message)));
        checksumStart += restoreTag(message);
        if (headers.received(message) == MESSAGE_BYTES) {
            return Discard.TOO_BIG;
        }
        if (gsoType != 0) {
            int start = needsChecksum ? checksumStart : Offloads.transportStart(buffer);
            return offloads.segment(buffer, start, gsoType != GSO_UDP, gsoSize, frames) ? null : Discard.TOO_BIG;
        }
        if (needsChecksum && !offloads.finishChecksum(buffer, checksumStart, checksumOffset)) {
            return Discard.MALFORMED;
        }
        frames.accept(buffer);
        return null;
    }

    /** The kernel takes the outer VLAN tag out of a frame. It goes back in, over the offload header. */
    private int restoreTag(int message) {
        int status = headers.controlValue(message, PacketPorts.SOL_PACKET, PacketPorts.PACKET_AUXDATA, 0, 0);
        if ((status & TAG_VALID) == 0 || buffer.readableBytes() < Ethernet.HEADER) {
            return 0;
        }
        int typeAndTag = headers.controlValue(message, PacketPorts.SOL_PACKET, PacketPorts.PACKET_AUXDATA, 16, 0);
        int start = buffer.readerIndex() - Ethernet.TAG;
        buffer.setLong(start, buffer.getLong(start + Ethernet.TAG))
                .setInt(start + 8, buffer.getInt(start + 8 + Ethernet.TAG));
        buffer.setInt(start + Ethernet.ADDRESSES, typeAndTag).readerIndex(start);
        return Ethernet.TAG;
    }

    private void finish(Port port, int message) {
        int overruns = headers.controlValue(message, Port.SOL_SOCKET, Port.SO_RXQ_OVFL, 0, 0);
        if (overruns != port.overruns) {
            long packets = Integer.toUnsignedLong(overruns - port.overruns);
            losses.discard(Discard.SOCKET_OVERRUN, packets, DiscardSink.NO_CLUE, port.shownAs, 0, 0);
            port.overruns = overruns;
        }
        headers.prepareToReceive(message);
    }
}
