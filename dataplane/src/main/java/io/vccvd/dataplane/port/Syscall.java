package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;

/** The numbers of the system calls in use, on x86-64 and on AArch64. */
@Internal
public enum Syscall {
    READ(0, 63),
    WRITE(1, 64),
    CLOSE(3, 57),
    MMAP(9, 222),
    MUNMAP(11, 215),
    IOCTL(16, 29),
    SOCKET(41, 198),
    CONNECT(42, 203),
    SENDTO(44, 206),
    SENDMSG(46, 211),
    RECVMSG(47, 212),
    SHUTDOWN(48, 210),
    BIND(49, 200),
    LISTEN(50, 201),
    GETSOCKNAME(51, 204),
    SETSOCKOPT(54, 208),
    GETSOCKOPT(55, 209),
    GETPRIORITY(140, 141),
    SETPRIORITY(141, 140),
    SCHED_SETSCHEDULER(144, 119),
    GETTID(186, 178),
    TIMER_CREATE(222, 107),
    TIMER_SETTIME(223, 110),
    TIMER_DELETE(226, 111),
    CLOCK_GETTIME(228, 113),
    CLOCK_NANOSLEEP(230, 115),
    EPOLL_CTL(233, 21),
    OPENAT(257, 56),
    PPOLL(271, 73),
    EPOLL_PWAIT(281, 22),
    ACCEPT4(288, 242),
    EVENTFD2(290, 19),
    EPOLL_CREATE1(291, 20),
    RECVMMSG(299, 243),
    PRLIMIT64(302, 261),
    SENDMMSG(307, 269);

    private final long number;

    Syscall(int x86, int arm) {
        number = isX86() ? x86 : arm;
    }

    long number() {
        return number;
    }

    static boolean isX86() {
        String platform = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        return switch (platform) {
            case "Linux amd64" -> true;
            case "Linux aarch64" -> false;
            default ->
                throw new UnsupportedOperationException("vccvd needs Linux on x86-64 or AArch64, not " + platform);
        };
    }
}
