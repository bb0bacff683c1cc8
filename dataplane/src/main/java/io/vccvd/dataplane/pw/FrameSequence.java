package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ethernet;
import java.util.concurrent.TimeUnit;

/**
 * The sequence numbers of one connection's frames, in both directions (RFC 4385 §4; RFC 3931 §4.6 and appendix C). A
 * late frame is dropped, not reordered. OAM may overtake frames, so it has no number and never comes here.
 */
final class FrameSequence {
    /** Where the number is in a control word or a sublayer, and how it counts. */
    enum Format {
        /** 16 bits. Zero means that the frame has no number. */
        CONTROL_WORD(0xFFFF, 1, 0),
        /** 24 bits, valid if the S bit is set. */
        SUBLAYER(0xFF_FFFF, 0, 0x4000_0000);

        final int mask;
        final int first;
        final int validBit;

        Format(int mask, int first, int validBit) {
            this.mask = mask;
            this.first = first;
            this.validBit = validBit;
        }

        boolean hasNumber(int word) {
            return (word & (this == SUBLAYER ? validBit : mask)) != 0;
        }

        int after(int number) {
            return number == mask ? first : number + 1;
        }

        /** Whether a number is in the half of the circle that begins at the expected one. */
        boolean isNew(int number, int expected) {
            int half = mask / 2 + 1;
            int ahead = (number - expected) & mask;
            // RFC 4385 §4.2 counts the opposite point as new when it is reached by wrapping.
            return ahead < half || (this == CONTROL_WORD && expected - number == half);
        }
    }

    /** No network holds a frame back for this long. */
    private static final long LONGEST_DELAY = TimeUnit.SECONDS.toNanos(1);

    private static final int UNKNOWN = -1;

    private final Format format;
    private final Sequencing numbering;
    private final boolean checks;
    private int next;

    /** Unknown until the first frame, since the peer may have been counting before this end started. */
    private int expected = UNKNOWN;

    private long acceptedAt;

    /** The late frames since the last accepted one that were in order among themselves, and what would follow them. */
    private int lateRun;

    private int expectedLate;

    FrameSequence(Format format, Sequencing numbering, boolean checks) {
        this.format = format;
        this.numbering = numbering;
        this.checks = checks;
        next = format.first;
    }

    /** The control word or the sublayer with which to send a frame. */
    int wordFor(ByteBuf frame) {
        if (numbering == Sequencing.NONE || (numbering == Sequencing.NON_IP && isIp(frame))) {
            return 0;
        }
        int number = next;
        next = format.after(number);
        return format.validBit | number;
    }

    /** Whether the frame that came with a control word or a sublayer is in order. */
    boolean accepts(int word, int resyncThreshold, long now) {
        if (!checks || !format.hasNumber(word)) {
            return true;
        }
        int number = word & format.mask;
        if (expected != UNKNOWN && !format.isNew(number, expected)) {
            lateRun = lateRun > 0 && format.isNew(number, expectedLate) ? lateRun + 1 : 1;
            expectedLate = format.after(number);
            // If the peer had sent only a few frames before it restarted, it catches up just as soon by itself.
            boolean restarted =
                    number == format.first && expected > resyncThreshold && now - acceptedAt >= LONGEST_DELAY;
            if (lateRun < resyncThreshold && !restarted) {
                return false;
            }
        }
        expected = format.after(number);
        acceptedAt = now;
        lateRun = 0;
        return true;
    }

    private static boolean isIp(ByteBuf frame) {
        int type = frame.getUnsignedShort(Ethernet.payload(frame) - 2);
        return type == Ethernet.IPV4 || type == Ethernet.IPV6;
    }
}
