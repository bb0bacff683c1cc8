package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A view of an MPLS echo message, and the reply that a request deserves (RFC 8029 §3, §4.4, §4.5). */
public final class LspEcho {
    public static final int UDP_PORT = 3503;

    /** The return code of success. */
    public static final int EGRESS = 3;

    private static final int VERSION = 1;
    private static final int HEADER = 32;
    private static final int REQUEST = 1;
    private static final int REPLY = 2;
    private static final int VALIDATE_FEC = 0x0001;
    private static final int ONLY_IF_TTL_EXPIRED = 0x0002;

    static final int TARGET_FEC_STACK = 1;
    private static final int DOWNSTREAM_MAPPING = 2;
    private static final int PAD = 3;
    private static final int VENDOR = 5;
    private static final int ERRORED_TLVS = 9;
    private static final int REPLY_TOS = 10;
    private static final int DOWNSTREAM_DETAILED_MAPPING = 20;
    private static final int COPY_PAD = 2;

    private static final int MALFORMED = 1;
    private static final int NOT_UNDERSTOOD = 2;

    private static final int NO_MAPPING = 4;
    private static final int OTHER_LABEL = 10;

    private static final long NTP_TO_UNIX_SECONDS = 2_208_988_800L;

    private final Tlvs tlvs = new Tlvs();
    private final Tlvs subTlvs = new Tlvs();

    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int start;
    private int targetType;
    private int targetValue;
    private int targetLength;

    /** Looks at the readable bytes, and says whether they start with a header of this version. */
    public boolean wrap(ByteBuf message) {
        buffer = message;
        start = message.readerIndex();
        return message.readableBytes() >= HEADER && message.getUnsignedShort(start) == VERSION;
    }

    public boolean isRequest() {
        return buffer.getByte(start + 4) == REQUEST;
    }

    public boolean isReply() {
        return buffer.getByte(start + 4) == REPLY;
    }

    public boolean onlyIfTtlExpired() {
        return (buffer.getShort(start + 2) & ONLY_IF_TTL_EXPIRED) != 0;
    }

    /** The reply mode, or null if its code is not assigned. */
    public @Nullable ReplyMode replyMode() {
        return ReplyMode.of(buffer.getUnsignedByte(start + 5));
    }

    public int returnCode() {
        return buffer.getUnsignedByte(start + 6);
    }

    public int handle() {
        return buffer.getInt(start + 8);
    }

    public int sequence() {
        return buffer.getInt(start + 12);
    }

    /** Appends a request, padded to at least a size in steps of four bytes, and returns its size. */
    public static int writeRequest(
            ByteBuf out, ReplyMode mode, int handle, int sequence, Fec target, int size, long epochMillis) {
        out.writeShort(VERSION)
                .writeShort(VALIDATE_FEC)
                .writeByte(REQUEST)
                .writeByte(mode.ordinal() + 1)
                .writeShort(0);
        writeTime(out.writeInt(handle).writeInt(sequence), epochMillis);
        target.writeStack(out.writeLong(0));
        int bare = HEADER + target.stackSize();
        if (size <= bare) {
            return bare;
        }
        // The reply is as large, so that it tests the way back too.
        int pad = Math.max(4, Tlvs.padded(size - bare - Tlvs.HEADER));
        out.writeShort(PAD).writeShort(pad).writeByte(COPY_PAD).writeZero(pad - 1);
        return bare + Tlvs.HEADER + pad;
    }

    private static void writeTime(ByteBuf out, long epochMillis) {
        out.writeInt((int) (epochMillis / 1000 + NTP_TO_UNIX_SECONDS))
                .writeInt((int) (((epochMillis % 1000) << 32) / 1000));
    }

    /** The type of service that the request asks for (§3.9), if it does. */
    public int replyTos(int otherwise) {
        for (rewind(); tlvs.advance(); ) {
            if (tlvs.type() == REPLY_TOS && tlvs.length() > 0) {
                return buffer.getUnsignedByte(tlvs.value());
            }
        }
        return otherwise;
    }

    /** Appends the reply to a request that arrived on the label of the pseudowire with these names. */
    public void writeReply(ByteBuf out, List<Fec> own, FecTable known, long epochMillis) {
        int code = judge(own, known);
        int stackDepth = code == MALFORMED || code == NOT_UNDERSTOOD ? 0 : 1;
        out.writeShort(VERSION).writeShort(0).writeByte(REPLY).writeByte(buffer.getByte(start + 5));
        out.writeByte(code).writeByte(stackDepth);
        out.writeBytes(buffer, start + 8, 16); // the handle, the sequence number and the time sent
        writeTime(out, epochMillis);
        if (code == NOT_UNDERSTOOD) {
            writeErroredTlvs(out);
        }
        for (rewind(); code != MALFORMED && tlvs.advance(); ) {
            if (tlvs.type() == PAD && buffer.getByte(tlvs.value()) == COPY_PAD) {
                tlvs.copyTo(out);
            }
        }
    }

    private int judge(List<Fec> own, FecTable known) {
        boolean hasTarget = false;
        boolean understood = true;
        for (rewind(); tlvs.advance(); ) {
            if (tlvs.type() == TARGET_FEC_STACK) {
                if (!findTarget()) {
                    return MALFORMED;
                }
                hasTarget = true;
            } else if (tlvs.type() == PAD && tlvs.length() == 0) {
                return MALFORMED;
            }
            understood &= isUnderstood();
        }
        if (tlvs.truncated() || !hasTarget) {
            return MALFORMED;
        }
        if (!understood) {
            return NOT_UNDERSTOOD;
        }
        Fec target = known.find(targetType, buffer, targetValue, targetLength);
        if (target == null) {
            return NO_MAPPING;
        }
        return own.contains(target) ? EGRESS : OTHER_LABEL;
    }

    /** Finds the last FEC of the current TLV: the one for the bottom of the label stack. */
    private boolean findTarget() {
        boolean found = false;
        for (enterTlv(); subTlvs.advance(); ) {
            if (!subTlvs.optional()) {
                targetType = subTlvs.type();
                targetValue = subTlvs.value();
                targetLength = Fec.significantLength(targetType, buffer, targetValue, subTlvs.length());
                found = true;
            }
        }
        return found && !subTlvs.truncated() && targetLength >= 0;
    }

    private boolean isUnderstood() {
        return switch (tlvs.type()) {
            case TARGET_FEC_STACK -> fecsAreKnown();
            // An egress has no downstream to map (§4.5).
            case DOWNSTREAM_MAPPING, DOWNSTREAM_DETAILED_MAPPING, PAD, VENDOR, REPLY_TOS -> true;
            default -> tlvs.optional();
        };
    }

    private boolean fecsAreKnown() {
        for (enterTlv(); subTlvs.advance(); ) {
            if (!subTlvs.optional() && !Fec.isKnown(subTlvs.type())) {
                return false;
            }
        }
        return true;
    }

    private void writeErroredTlvs(ByteBuf out) {
        int header = out.writerIndex();
        out.writeShort(ERRORED_TLVS).writeShort(0);
        for (rewind(); tlvs.advance(); ) {
            if (!isUnderstood()) {
                tlvs.copyTo(out);
            }
        }
        out.setShort(header + 2, out.writerIndex() - header - Tlvs.HEADER);
    }

    private void rewind() {
        tlvs.over(buffer, start + HEADER, buffer.writerIndex());
    }

    private void enterTlv() {
        subTlvs.over(buffer, tlvs.value(), tlvs.value() + tlvs.length());
    }
}
