package io.vccvd.agent.service;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * Sends to a Unix datagram socket, which Java's channels cannot. Each datagram is addressed by name, so the receiver
 * may start late or restart. The descriptor lasts as long as the process.
 */
@SuppressWarnings("restricted")
public final class UnixDatagrams {
    private static final short AF_UNIX = 1;
    private static final int SOCK_DGRAM_CLOEXEC = 0x8_0002;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int LONGEST_NAME = 107;

    private static final MethodHandle SOCKET =
            function("socket", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));
    private static final MethodHandle SENDTO = function(
            "sendto", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT, ADDRESS, JAVA_INT));

    private final MemorySegment address;
    private final int descriptor;

    /** The name is a path, or an abstract name after an {@code @}. */
    public UnixDatagrams(String name) throws IOException {
        byte[] path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
        if (path.length > LONGEST_NAME) {
            throw new IOException(name + " is too long for a socket's name: the limit is " + LONGEST_NAME + " bytes");
        }
        address = Arena.ofAuto().allocate(JAVA_SHORT.byteSize() + path.length, JAVA_SHORT.byteAlignment());
        address.set(JAVA_SHORT, 0, AF_UNIX);
        address.asSlice(JAVA_SHORT.byteSize()).copyFrom(MemorySegment.ofArray(path));
        try {
            descriptor = (int) SOCKET.invokeExact((int) AF_UNIX, SOCK_DGRAM_CLOEXEC, 0);
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call socket", impossible);
        }
        if (descriptor < 0) {
            throw new IOException("cannot open a socket to reach " + name);
        }
    }

    private static MethodHandle function(String name, FunctionDescriptor signature) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), signature);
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
            return (long) SENDTO.invokeExact(
                            descriptor, data, data.byteSize(), flags, address, (int) address.byteSize())
                    >= 0;
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call sendto", impossible);
        }
    }
}
