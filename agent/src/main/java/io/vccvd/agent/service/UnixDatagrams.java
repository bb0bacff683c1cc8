package io.vccvd.agent.service;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.dataplane.port.Libc;
import io.vccvd.dataplane.port.Syscall;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Sends to a Unix datagram socket, which Java's channels cannot. Each datagram is addressed by name, so the receiver
 * may start late or restart. The descriptor lasts as long as the process.
 */
public final class UnixDatagrams {
    private static final short AF_UNIX = 1;
    private static final int SOCK_DGRAM_CLOEXEC = 0x8_0002;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int LONGEST_NAME = 107;

    private final byte[] path;
    private final int descriptor;

    /** The name is a path, or an abstract name after an {@code @}. */
    public UnixDatagrams(String name) throws IOException {
        path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
        if (path.length > LONGEST_NAME) {
            throw new IOException(name + " is too long for a socket's name: the limit is " + LONGEST_NAME + " bytes");
        }
        descriptor = Libc.ofThisThread().call(Syscall.SOCKET, AF_UNIX, SOCK_DGRAM_CLOEXEC, 0, 0, 0);
        if (descriptor < 0) {
            throw new IOException("cannot open a socket to reach " + name + ": " + Libc.strerror(-descriptor));
        }
    }

    /** Waits while the receiver's queue is full. Says whether the datagram was delivered. */
    public boolean send(String text) {
        return send(text, 0);
    }

    /** Never waits. Says whether the datagram was delivered. */
    public boolean offer(String text) {
        return send(text, MSG_DONTWAIT);
    }

    private boolean send(String text, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment data = arena.allocateFrom(JAVA_BYTE, text.getBytes(UTF_8));
            MemorySegment address = arena.allocate(JAVA_SHORT.byteSize() + path.length, JAVA_SHORT.byteAlignment());
            address.set(JAVA_SHORT, 0, AF_UNIX);
            address.asSlice(JAVA_SHORT.byteSize()).copyFrom(MemorySegment.ofArray(path));
            long sent = Libc.ofThisThread()
                    .call(
                            Syscall.SENDTO,
                            descriptor,
                            data.address(),
                            data.byteSize(),
                            flags,
                            address.address(),
                            address.byteSize());
            return sent >= 0;
        }
    }
}
