package io.vccvd.agent.snmp.udp;

import io.vccvd.dataplane.port.Libc;
import io.vccvd.dataplane.port.Syscall;

/** The system calls of a UDP socket, for any thread. Pointers are passed as plain addresses. */
enum SocketCall {
    SOCKET(Syscall.SOCKET),
    SETSOCKOPT(Syscall.SETSOCKOPT),
    BIND(Syscall.BIND),
    GETSOCKNAME(Syscall.GETSOCKNAME),
    RECVMSG(Syscall.RECVMSG),
    SENDMSG(Syscall.SENDMSG),
    SHUTDOWN(Syscall.SHUTDOWN),
    CLOSE(Syscall.CLOSE);

    private final Syscall syscall;

    SocketCall(Syscall syscall) {
        this.syscall = syscall;
    }

    /** Returns the result, or a negated {@code errno}. */
    int call(long a, long b, long c) {
        return call(a, b, c, 0, 0);
    }

    int call(long a, long b, long c, long d, long e) {
        return Libc.ofThisThread().call(syscall, a, b, c, d, e);
    }

    /** What a negated {@code errno} means. */
    static String describe(int result) {
        return Libc.strerror(-result);
    }
}
