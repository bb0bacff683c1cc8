package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.DiscardSink;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.LongToIntFunction;

/** A non-blocking socket or device. Any thread may set it up; the engine reads and writes it through the batches. */
public final class Port implements AutoCloseable {
    static final int SOL_SOCKET = 1;
    static final int SO_RXQ_OVFL = 40;
    static final int SO_TIMESTAMPNS = 35;

    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    static final int SO_PRIORITY = 12;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int BUFFER_BYTES = 8 << 20;

    /** TC_PRIO_CONTROL, and the highest that needs no privilege. The usual queues put both in their first band. */
    private static final int CONTROL = 7;

    private static final int INTERACTIVE = 6;

    /** Sets a new port up. */
    interface Setup {
        void apply(Port port) throws IOException;
    }

    final int descriptor;

    /** Whether it can send many datagrams as one. */
    boolean segments;

    /** The kernel's count of this socket's overruns, when it was last seen. */
    int overruns;

    /** The priority of what it sends: 0 unless it is in the control band. */
    int priority;
    /** In the control band, the traffic class that the socket now gives to what it sends. */
    int tos;
    /** Whether the engine has stopped using it. Its descriptor may be another socket's by now. */
    boolean retired;

    /** What the offenders that it loses or refuses are shown with. */
    volatile String shownAs = DiscardSink.NO_PORT;

    private final Libc libc = new Libc();
    private boolean closed;

    Port(int descriptor) {
        this.descriptor = descriptor;
    }

    /** Opens a socket, which is closed again if it cannot be set up. Raw and packet sockets need CAP_NET_RAW. */
    static Port socket(int family, int type, int protocol, Setup setup) throws IOException {
        int result = new Libc().call(Syscall.SOCKET, family, type | Libc.NONBLOCK | Libc.CLOEXEC, protocol);
        return new Port(Libc.check(result, "open a socket", "CAP_NET_RAW")).with(setup);
    }

    Port with(Setup setup) throws IOException {
        try {
            setup.apply(this);
            return this;
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    /** With CAP_NET_ADMIN the sizes are granted; without, they are cut to the host's limits. */
    void enlargeBuffers() {
        var _ = set(SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES) || set(SOL_SOCKET, SO_RCVBUF, BUFFER_BYTES);
        var _ = set(SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_BYTES) || set(SOL_SOCKET, SO_SNDBUF, BUFFER_BYTES);
        set(SOL_SOCKET, SO_RXQ_OVFL, 1);
    }

    /** Makes what it sends go before customers' frames, on a link that has a priority queue. */
    public Port inControlBand() {
        priority = set(SOL_SOCKET, SO_PRIORITY, CONTROL) ? CONTROL : INTERACTIVE;
        set(SOL_SOCKET, SO_PRIORITY, priority);
        return this;
    }

    /** Has the kernel note when each packet arrives, or stop. A kernel that cannot gives no stamps. */
    @Internal
    public void stampArrivals(boolean wanted) {
        set(SOL_SOCKET, SO_TIMESTAMPNS, wanted ? 1 : 0);
    }

    /** Gives it the name that offenders are shown with, such as its interface's. */
    @Internal
    public Port named(String name) {
        shownAs = name;
        return this;
    }

    /** Has the batches refuse whatever is still aimed at it, before it is closed. On the engine's thread. */
    public void retire() {
        retired = true;
    }

    /** For a socket that is never read. */
    void shrinkReceiveBuffer() {
        set(SOL_SOCKET, SO_RCVBUF, 0);
    }

    /** Sets an option, and says whether the kernel took it. */
    boolean set(int level, int option, int value) {
        return set(level, option, struct(Integer.BYTES).putInt(0, value)) == 0;
    }

    int set(int level, int option, ByteBuffer value) {
        return call(
                value, address -> libc.call(Syscall.SETSOCKOPT, descriptor, level, option, address, value.capacity()));
    }

    /** The value of an option, or a negated {@code errno}. */
    int get(int level, int option) {
        ByteBuffer value = struct(2 * Integer.BYTES).putInt(Integer.BYTES, Integer.BYTES);
        int result = call(
                value,
                pointer -> libc.call(Syscall.GETSOCKOPT, descriptor, level, option, pointer, pointer + Integer.BYTES));
        return result < 0 ? result : value.getInt(0);
    }

    int bind(ByteBuffer address) {
        return call(address, pointer -> libc.call(Syscall.BIND, descriptor, pointer, address.capacity()));
    }

    int connect(ByteBuffer address) {
        return call(address, pointer -> libc.call(Syscall.CONNECT, descriptor, pointer, address.capacity()));
    }

    int listen(int backlog) {
        return libc.call(Syscall.LISTEN, descriptor, backlog, 0);
    }

    /** The structure is room for an address, and then that room's size. */
    int accept(ByteBuffer name) {
        return call(
                name,
                pointer -> libc.call(
                        Syscall.ACCEPT4,
                        descriptor,
                        pointer,
                        pointer + Messages.NAME_SIZE,
                        Libc.NONBLOCK | Libc.CLOEXEC,
                        0));
    }

    /** The socket's own address. */
    ByteBuffer name() {
        ByteBuffer result = struct(Messages.NAME_SIZE + Integer.BYTES).putInt(Messages.NAME_SIZE, Messages.NAME_SIZE);
        call(result, pointer -> libc.call(Syscall.GETSOCKNAME, descriptor, pointer, pointer + Messages.NAME_SIZE));
        return result;
    }

    int ioctl(long request, ByteBuffer argument) {
        return call(argument, address -> libc.call(Syscall.IOCTL, descriptor, request, address));
    }

    int write(ByteBuffer bytes) {
        return call(bytes, address -> libc.call(Syscall.WRITE, descriptor, address, bytes.capacity()));
    }

    int read(ByteBuffer bytes) {
        return call(bytes, address -> libc.call(Syscall.READ, descriptor, address, bytes.capacity()));
    }

    /** Room for a C structure. */
    static ByteBuffer struct(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Lends a structure to the kernel, and takes back what it wrote there. */
    private synchronized int call(ByteBuffer struct, LongToIntFunction call) {
        MemorySegment bytes = MemorySegment.ofBuffer(struct.duplicate().clear());
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment memory = arena.allocate(struct.capacity(), 8).copyFrom(bytes);
            int result = closed ? -Libc.EBADF : call.applyAsInt(memory.address());
            bytes.copyFrom(memory);
            return result;
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            libc.close(descriptor);
        }
    }
}
