package io.vccvd.dataplane.measure;

/** The time stamp formats of RFC 6374 §3.4. Both of those that are times have 32 bits of seconds, which wrap. */
final class Timestamps {
    static final int NULL = 0;
    static final int NTP = 2;
    static final int PTP = 3;

    private static final long SECOND = 1_000_000_000L;
    private static final long NTP_SECONDS_BEFORE_1970 = 2_208_988_800L;
    private static final long LOW_HALF = 0xFFFF_FFFFL;

    private Timestamps() {}

    static boolean isTime(int format) {
        return format == NTP || format == PTP;
    }

    /** A time in nanoseconds since 1970, in NTP's format or in PTP's. */
    static long of(int format, long time) {
        long seconds = Math.floorDiv(time, SECOND);
        long nanos = Math.floorMod(time, SECOND);
        return format == NTP
                ? (seconds + NTP_SECONDS_BEFORE_1970) << 32 | Math.ceilDiv(nanos << 32, SECOND)
                : seconds << 32 | nanos;
    }

    /** The nanoseconds from one stamp to another of the same format. */
    static long between(int format, long from, long to) {
        int seconds = (int) (to >> 32) - (int) (from >> 32);
        return seconds * SECOND + nanosOf(format, to) - nanosOf(format, from);
    }

    private static long nanosOf(int format, long stamp) {
        return format == NTP ? ((stamp & LOW_HALF) * SECOND) >>> 32 : stamp & LOW_HALF;
    }
}
