package io.vccvd.agent.snmp.udp;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** The C library's socket functions. Pointers are passed as plain addresses. */
@SuppressWarnings("restricted")
enum SocketCall {
    SOCKET("socket"),
    SETSOCKOPT("setsockopt"),
    BIND("bind"),
    GETSOCKNAME("getsockname"),
    RECVMSG("recvmsg"),
    SENDMSG("sendmsg"),
    SHUTDOWN("shutdown"),
    CLOSE("close"),
    STRERROR("strerror");

    private static final long ERRNO =
            Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));

    /** The shape of the engine's system calls, which is linked already: another would slow the start. */
    private static final MethodHandle CALL = Linker.nativeLinker()
            .downcallHandle(
                    FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
                    Linker.Option.captureCallState("errno"),
                    Linker.Option.firstVariadicArg(1));

    private static final ThreadLocal<MemorySegment> STATE =
            ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(Linker.Option.captureStateLayout()));

    private final long function;

    SocketCall(String name) {
        function = Linker.nativeLinker().defaultLookup().findOrThrow(name).address();
    }

    /** Returns the result, or a negated {@code errno}. */
    int call(long a, long b, long c) {
        return call(a, b, c, 0, 0);
    }

    int call(long a, long b, long c, long d, long e) {
        MemorySegment state = STATE.get();
        int result = (int) invoke(state, a, b, c, d, e);
        return result < 0 ? -state.get(JAVA_INT, ERRNO) : result;
    }

    /** What a negated {@code errno} means. */
    static String describe(int result) {
        return MemorySegment.ofAddress(STRERROR.invoke(STATE.get(), -result, 0, 0, 0, 0))
                .reinterpret(256)
                .getString(0);
    }

    private long invoke(MemorySegment state, long a, long b, long c, long d, long e) {
        try {
            return (long) CALL.invokeExact(MemorySegment.ofAddress(function), state, a, b, c, d, e, 0L);
        } catch (Error error) {
            throw error;
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call " + this, impossible);
        }
    }
}
