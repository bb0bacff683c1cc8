package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import io.netty.util.collection.IntObjectHashMap;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Sleeps until a socket has something to read, a deadline comes, or another thread calls {@link #wake}. */
public final class Poller implements AutoCloseable {
    /** Reads from a socket that is ready. */
    public interface Reader {
        /** Reads a bounded amount, and says whether the socket is now empty. */
        boolean read();
    }

    private static final int MAX_EVENTS = 256;
    private static final int READABLE = 1;
    private static final int EPOLL_CTL_ADD = 1;
    private static final int EPOLL_CTL_DEL = 2;
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final int ENGINE_NICENESS = -10;

    /** {@code struct epoll_event} is packed on x86-64 alone. */
    private static final int EVENT_SIZE = Syscall.isX86() ? 12 : 16;

    private static final int EVENT_DATA = EVENT_SIZE - 8;

    private final Libc libc = new Libc();
    private final Libc wakerLibc = new Libc();
    private final Arena arena = Arena.ofAuto();
    private final MemorySegment events = arena.allocate((long) MAX_EVENTS * EVENT_SIZE, 8);
    private final MemorySegment registration = arena.allocate(EVENT_SIZE, 8);
    private final MemorySegment pollDescriptor = arena.allocate(8, 8);
    private final MemorySegment timeout = arena.allocate(16, 8);
    private final MemorySegment one = arena.allocateFrom(JAVA_LONG, 1);
    private final MemorySegment wakeCount = arena.allocate(JAVA_LONG);
    private final IntObjectHashMap<Reader> readers = new IntObjectHashMap<>();
    private final int epoll;
    private final int waker;
    private boolean closed;
    private long turns;

    public Poller() throws IOException {
        epoll = Libc.check(libc.call(Syscall.EPOLL_CREATE1, Libc.CLOEXEC, 0, 0), "create an epoll instance");
        waker = Libc.check(libc.call(Syscall.EVENTFD2, 0, Libc.NONBLOCK | Libc.CLOEXEC, 0), "create an eventfd");
        pollDescriptor.set(JAVA_INT, 0, epoll);
        pollDescriptor.set(JAVA_SHORT, 4, (short) READABLE);
        add(waker, () -> libc.call(Syscall.READ, waker, wakeCount.address(), Long.BYTES) != 0);
    }

    /** Lets the calling thread go before the process's others, where it has CAP_SYS_NICE. */
    public void preferCallingThread() {
        libc.call(Syscall.SETPRIORITY, 0, 0, ENGINE_NICENESS);
    }

    public void add(Port port, Reader reader) throws IOException {
        add(port.descriptor, reader);
    }

    /** Calls a reader whenever one of another poller's sockets is ready. */
    public void add(Poller inner, Reader reader) throws IOException {
        add(inner.epoll, reader);
    }

    private void add(int descriptor, Reader reader) throws IOException {
        registration.set(JAVA_INT, 0, READABLE);
        registration.set(JAVA_INT, EVENT_DATA, descriptor);
        int result = libc.call(Syscall.EPOLL_CTL, epoll, EPOLL_CTL_ADD, descriptor, registration.address(), 0);
        Libc.check(result, "watch a socket");
        readers.put(descriptor, reader);
    }

    public void remove(Port port) {
        libc.call(Syscall.EPOLL_CTL, epoll, EPOLL_CTL_DEL, port.descriptor);
        readers.remove(port.descriptor);
    }

    /** Sleeps for at most this long. It polls the epoll descriptor, because epoll's own time-out is in milliseconds. */
    public void sleep(long nanos) {
        poll(1, nanos);
    }

    /** Sleeps for this long, whatever arrives. */
    public void doze(long nanos) {
        poll(0, nanos);
    }

    private void poll(int descriptors, long nanos) {
        timeout.set(JAVA_LONG, 0, nanos / NANOS_PER_SECOND);
        timeout.set(JAVA_LONG, 8, nanos % NANOS_PER_SECOND);
        libc.call(Syscall.PPOLL, pollDescriptor.address(), descriptors, timeout.address());
    }

    /** Gives each socket that is ready one turn, and says whether all were left empty. */
    public boolean readReady() {
        int ready = libc.call(Syscall.EPOLL_PWAIT, epoll, events.address(), MAX_EVENTS);
        turns++;
        boolean empty = ready >= 0 && ready < MAX_EVENTS;
        for (int i = 0; i < ready; i++) {
            // A different one is first each time, so that a reader which gives its turn up is not always the same.
            Reader reader = readers.get(events.get(JAVA_INT, (turns + i) % ready * EVENT_SIZE + EVENT_DATA));
            empty &= reader == null || reader.read();
        }
        return empty;
    }

    /** Ends a sleep, or prevents the next one. Any thread may call it. */
    public synchronized void wake() {
        if (!closed) {
            wakerLibc.call(Syscall.WRITE, waker, one.address(), Long.BYTES);
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            libc.close(waker);
            libc.close(epoll);
        }
    }
}
