package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.vccvd.dataplane.Internal;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * The system calls, through the C library. Pointers are passed as plain addresses, so that a call allocates nothing.
 * Each returns a negated {@code errno} on failure. An instance serves one thread at a time. This is the only
 * binding to the C library in vccvd.
 */
@Internal
@SuppressWarnings("restricted")
public final class Libc {
    static final int EPERM = 1;
    static final int EINTR = 4;
    static final int EIO = 5;
    static final int EBADF = 9;
    static final int EAGAIN = 11;
    static final int EACCES = 13;
    static final int EBUSY = 16;
    static final int EINVAL = 22;
    static final int EMFILE = 24;
    static final int EMSGSIZE = 90;
    static final int EAFNOSUPPORT = 97;
    static final int EADDRINUSE = 98;
    static final int EADDRNOTAVAIL = 99;

    /** O_NONBLOCK and O_CLOEXEC, which socket and eventfd share. */
    static final int NONBLOCK = 0x800;

    static final int CLOEXEC = 0x8_0000;

    private static final Linker LINKER = Linker.nativeLinker();
    private static final long ERRNO =
            Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));

    /** Every call goes through {@code syscall(2)}: one binding keeps start-up short, and the JIT warms it once. */
    private static final MethodHandle SYSCALL = LINKER.downcallHandle(
            LINKER.defaultLookup().findOrThrow("syscall"),
            FunctionDescriptor.of(
                    JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.captureCallState("errno"),
            Linker.Option.firstVariadicArg(1));

    private static final ThreadLocal<Libc> OF_THREAD = ThreadLocal.withInitial(Libc::new);

    private final MemorySegment callState = Arena.ofAuto().allocate(Linker.Option.captureStateLayout());

    Libc() {}

    /** The calling thread's own instance, for an object that any thread may use. */
    public static Libc ofThisThread() {
        return OF_THREAD.get();
    }

    public long call(Syscall syscall, long a, long b, long c, long d, long e, long f) {
        try {
            long result = (long) SYSCALL.invokeExact(callState, syscall.number(), a, b, c, d, e, f);
            return result == -1 ? -callState.get(JAVA_INT, ERRNO) : result;
        } catch (VirtualMachineError exhausted) {
            throw exhausted;
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call " + syscall, impossible);
        }
    }

    public int call(Syscall syscall, long a, long b, long c, long d, long e) {
        return (int) call(syscall, a, b, c, d, e, 0);
    }

    int call(Syscall syscall, long a, long b, long c) {
        return call(syscall, a, b, c, 0, 0);
    }

    void close(int descriptor) {
        call(Syscall.CLOSE, descriptor, 0, 0);
    }

    /** Makes a function of the C library the handler of a signal. System calls that it interrupts are restarted. */
    static void handleSignal(int signal, String function) {
        try {
            MethodHandle install = LINKER.downcallHandle(
                    LINKER.defaultLookup().findOrThrow("signal"), FunctionDescriptor.ofVoid(JAVA_INT, JAVA_LONG));
            install.invokeExact(
                    signal, LINKER.defaultLookup().findOrThrow(function).address());
        } catch (VirtualMachineError exhausted) {
            throw exhausted;
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call signal", impossible);
        }
    }

    /** Passes a result on, or throws what its error means to an operator. */
    static int check(int result, String action) throws IOException {
        if (result < 0) {
            String message = "cannot " + action + ": " + describe(-result);
            throw result == -EADDRNOTAVAIL || result == -EAFNOSUPPORT
                    ? new AbsentException(message)
                    : new IOException(message);
        }
        return result;
    }

    /** The same, for a call that may have lacked a privilege. */
    static int check(int result, String action, String privilege) throws IOException {
        if (result == -EPERM || result == -EACCES) {
            throw new IOException("cannot " + action + ": it needs " + privilege);
        }
        return check(result, action);
    }

    private static String describe(int errno) {
        return switch (errno) {
            case EADDRINUSE -> "the port is in use";
            case EADDRNOTAVAIL -> "no interface of this host has that address";

            case EAFNOSUPPORT -> "this host's kernel lacks that protocol";
            case EMFILE -> "the process has too many open files; raise its limit";
            default -> strerror(errno);
        };
    }

    /** The C library's words for an {@code errno}. */
    public static String strerror(int errno) {
        try {
            MethodHandle strerror = LINKER.downcallHandle(
                    LINKER.defaultLookup().findOrThrow("strerror"), FunctionDescriptor.of(JAVA_LONG, JAVA_INT));
            return MemorySegment.ofAddress((long) strerror.invokeExact(errno))
                    .reinterpret(256)
                    .getString(0);
        } catch (VirtualMachineError exhausted) {
            throw exhausted;
        } catch (Throwable impossible) {
            throw new LinkageError("cannot call strerror", impossible);
        }
    }
}
