package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Discard;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects one turn's packets and sends them with as few trips through the network stack as it can.
 *
 * <p>Packets of one size for one destination become one message, which the kernel or the network card cuts apart again
 * (UDP GSO). Where the kernel refuses that, the same packets are sent one by one, and it is not asked again. What is for
 * a socket in the control band leaves first.
 */
public final class SendBatch {
    private static final int MAX_MESSAGES = 256;
    private static final int MAX_SEGMENTS = 64;
    private static final int MAX_MESSAGE_BYTES = 65_000;
    private static final int ROOM_FOR_A_PACKET = 1 << 17;
    private static final int CAPACITY = 4 * ROOM_FOR_A_PACKET;

    /** How many of a destination's messages are searched for a fit: each BFD encapsulation has its own size. */
    private static final int SEARCH_DEPTH = 6;

    private static final int NONE = -1;

    private static final int MSG_CONFIRM = 0x800;
    private static final int IP_RETOPTS = 7;
    private static final int IPV6_HOPOPTS = 54;
    private static final int IPV6_TCLASS = 67;

    /** RFC 2113 and RFC 7506, as little-endian words. */
    private static final long ROUTER_ALERT_V4 = Integer.toUnsignedLong(Integer.reverseBytes(0x9404_0000));

    private static final long ROUTER_ALERT_V6 = Long.reverseBytes(0x0000_0502_0045_0100L);

    private static final class Message {
        final List<Consumer<Discard>> refused = new ArrayList<>(MAX_SEGMENTS);

        @Nullable
        Destination destination;

        int earlier;
        int start;
        int size;
        int tos;
        int segments;

        Destination destination() {
            return requireNonNull(destination);
        }
    }

    private final Libc libc = new Libc();
    private final MemorySegment memory = Arena.ofAuto().allocate(CAPACITY, 64);
    private final ByteBuf buffer = Unpooled.wrappedBuffer(memory.asByteBuffer()).clear();
    private final Messages headers = new Messages(MAX_MESSAGES, MAX_SEGMENTS);
    private final MemorySegment option = Arena.ofAuto().allocate(JAVA_INT);
    private final Message[] messages = new Message[MAX_MESSAGES];
    private int count;
    private int packetStart;
    private boolean spread;
    private long batch;

    public SendBatch() {
        Arrays.setAll(messages, _ -> new Message());
    }

    /** A buffer to append one packet to. */
    public ByteBuf begin() {
        if (count == MAX_MESSAGES || buffer.writableBytes() < ROOM_FOR_A_PACKET) {
            flush();
        }
        packetStart = buffer.writerIndex();
        return buffer;
    }

    /** Queues the packet. Unless it is to stay {@code inOrder}, it may overtake packets of other sizes. */
    public void add(Destination destination, int tos, boolean inOrder, Consumer<Discard> refused) {
        int size = buffer.writerIndex() - packetStart;
        int index =
                size <= destination.segmentLimit ? findFit(destination, size, tos, inOrder ? 1 : SEARCH_DEPTH) : NONE;
        if (index == NONE) {
            index = open(destination, size, tos);
            messages[index].earlier = destination.batch == batch ? destination.newestMessage : NONE;
            destination.newestMessage = index;
            destination.batch = batch;
        }
        append(index, refused);
    }

    /** Queues a frame for one of the several sockets over which a tunnel spreads its flows. */
    @Internal
    public void addSpread(Destination destination, Consumer<Discard> refused) {
        spread = true;
        add(destination, 0, true, refused);
    }

    /** Whether any such frame waits. */
    @Internal
    public boolean isSpread() {
        return spread;
    }

    /** Queues the packet for another port of the destination, in a datagram of its own. */
    public void addForPort(Destination destination, int port, int tos, boolean routerAlert, Consumer<Discard> refused) {
        int index = open(destination, buffer.writerIndex() - packetStart, tos);
        headers.setPort(index, port);
        if (routerAlert && destination.kind == Destination.Kind.IPV6) {
            headers.addControl(index, IpPorts.SOL_IPV6, IPV6_HOPOPTS, ROUTER_ALERT_V6, 8);
        } else if (routerAlert) {
            headers.addControl(index, IpPorts.SOL_IP, IP_RETOPTS, ROUTER_ALERT_V4, 4);
        }
        append(index, refused);
    }

    private int findFit(Destination destination, int size, int tos, int searchDepth) {
        int index = destination.batch == batch ? destination.newestMessage : NONE;
        for (int depth = 0; index != NONE && depth < searchDepth; depth++) {
            Message message = messages[index];
            if (message.size == size && message.tos == tos) {
                boolean room = message.segments < MAX_SEGMENTS && (message.segments + 1) * size <= MAX_MESSAGE_BYTES;
                return room ? index : NONE;
            }
            index = message.earlier;
        }
        return NONE;
    }

    private int open(Destination destination, int size, int tos) {
        int index = count++;
        Message message = messages[index];
        message.destination = destination;
        message.size = size;
        message.tos = tos;
        message.segments = 0;
        headers.prepareToSend(index, destination.address);
        message.start = packetStart;
        message.refused.clear();
        // On IPv4 a traffic class for one message also replaces the socket's priority, so the control band has none.
        if (tos != 0 && destination.port.priority == 0) {
            if (destination.kind == Destination.Kind.IPV6) {
                headers.addControl(index, IpPorts.SOL_IPV6, IPV6_TCLASS, tos, 4);
            } else if (destination.kind == Destination.Kind.IPV4) {
                headers.addControl(index, IpPorts.SOL_IP, IpPorts.IP_TOS, tos, 4);
            }
        }
        return index;
    }

    private void append(int index, Consumer<Discard> refused) {
        Message message = messages[index];
        headers.setVector(index, message.segments, memory.address() + packetStart, message.size);
        message.refused.add(refused);
        message.segments++;
        headers.useVectors(index, 0, message.segments);
        if (message.segments == 2) {
            headers.addControl(index, IpPorts.SOL_UDP, IpPorts.UDP_SEGMENT, message.size, 2);
        }
    }

    /** Sends everything that is queued. */
    public void flush() {
        sendBand(true);
        sendBand(false);
        count = 0;
        spread = false;
        batch++;
        buffer.clear();
    }

    private void sendBand(boolean control) {
        int next = 0;
        while (next < count) {
            Destination destination = messages[next].destination();
            if ((destination.port.priority != 0) != control) {
                next++;
                continue;
            }
            int sent = destination.port.retired
                    ? -Libc.EBADF
                    : destination.kind == Destination.Kind.TAP ? write(next) : sendRun(next);
            if (sent > 0) {
                next += sent;
            } else {
                refused(next++, -sent);
            }
        }
    }

    /** Sends a message, and those after it that one call can take along. */
    private int sendRun(int first) {
        Destination destination = messages[first].destination();
        Port port = destination.port;
        int tos = messages[first].tos;
        int run = 1;
        while (first + run < count
                && !destination.confirm
                && messages[first + run].destination().port.equals(port)
                && !messages[first + run].destination().confirm
                && (port.priority == 0 || messages[first + run].tos == tos)) {
            run++;
        }
        if (port.priority != 0 && port.tos != tos && destination.kind != Destination.Kind.PACKET) {
            mark(port, destination.kind == Destination.Kind.IPV6, tos);
        }
        int flags = destination.confirm ? MSG_CONFIRM : 0;
        destination.confirm = false;
        return libc.call(Syscall.SENDMMSG, port.descriptor, headers.address(first), run, flags, 0);
    }

    /** Gives a socket of the control band another traffic class. The kernel then forgets its priority. */
    private void mark(Port port, boolean v6, int tos) {
        port.tos = tos;
        setOption(port, v6 ? IpPorts.SOL_IPV6 : IpPorts.SOL_IP, v6 ? IPV6_TCLASS : IpPorts.IP_TOS, tos);
        setOption(port, Port.SOL_SOCKET, Port.SO_PRIORITY, port.priority);
    }

    private void setOption(Port port, int level, int name, int value) {
        option.set(JAVA_INT, 0, value);
        libc.call(Syscall.SETSOCKOPT, port.descriptor, level, name, option.address(), Integer.BYTES);
    }

    /** Returns 1 for a message sent, as sendmmsg does. */
    private int write(int index) {
        return Math.min(
                1,
                libc.call(
                        Syscall.WRITE,
                        descriptorOf(index),
                        memory.address() + messages[index].start,
                        messages[index].size));
    }

    private void refused(int index, int errno) {
        Message message = messages[index];
        Destination.Oversize oversize = message.destination().oversize;
        if (errno == Libc.EMSGSIZE && oversize != null && oversize.send(buffer, message.start, message.size)) {
            return;
        }
        boolean retry = message.segments > 1 && (errno == Libc.EINVAL || errno == Libc.EIO || errno == Libc.EMSGSIZE);
        if (retry) {
            headers.removeLastControl(index);
        }
        for (int segment = 0; segment < message.segments; segment++) {
            headers.useVectors(index, segment, 1);
            if (retry && libc.call(Syscall.SENDMMSG, descriptorOf(index), headers.address(index), 1) == 1) {
                message.destination().segmentLimit = Math.min(message.destination().segmentLimit, message.size - 1);
            } else {
                message.destination().reportRefusal(message.refused.get(segment), errno, message.size);
            }
        }
    }

    private int descriptorOf(int index) {
        return messages[index].destination().port.descriptor;
    }
}
