package io.vccvd.dataplane.ping;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A view of an MPLS echo message, and the writing of requests and replies (RFC 8029 §3, §4.5). */
public final class LspEcho {
    public static final int UDP_PORT = 3503;

    /** The return code of success. */
    public static final int EGRESS = 3;

    /** The return code of success from a transit node. */
    public static final int SWITCHED = 8;

    /** The return code for a FEC that the node has, but under another label. */
    public static final int OTHER_LABEL = 10;

    public static final int TARGET_FEC_STACK = 1;

    static final int ERRORED_TLVS = 9;

    /** The TLV that holds an enterprise number. */
    public static final int VENDOR = 5;

    private static final int VERSION = 1;
    private static final int HEADER = 32;
    private static final int REQUEST = 1;
    private static final int REPLY = 2;
    private static final int VALIDATE_FEC = 0x0001;
    private static final int ONLY_IF_TTL_EXPIRED = 0x0002;
    private static final int VALIDATE_REVERSE_PATH = 0x0004;
    private static final int COPY_PAD = 2;
    private static final long NTP_TO_UNIX_SECONDS = 2_208_988_800L;

    private final Tlvs tlvs = new Tlvs();
    private final EchoJudge judge = new EchoJudge();
    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int start;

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
        return hasFlag(ONLY_IF_TTL_EXPIRED);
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

    /** When the request was sent, in NTP's format. */
    public long timeSent() {
        return buffer.getLong(start + 16);
    }

    /** The value of the first TLV of a type. */
    public Optional<ByteBuf> value(int type) {
        for (rewind(); tlvs.advance(); ) {
            if (tlvs.type() == type) {
                return Optional.of(tlvs.slice());
            }
        }
        return Optional.empty();
    }

    /** The first four bytes of the first TLV of a type that has so many, or 0. */
    int firstWord(int type) {
        for (rewind(); tlvs.advance(); ) {
            if (tlvs.type() == type && tlvs.length() >= Integer.BYTES) {
                return buffer.getInt(tlvs.value());
            }
        }
        return 0;
    }

    /** Appends a request's header and its target. One for an MPLS-TP path asks for the reverse path to be named too. */
    public static void beginRequest(
            ByteBuf out, ReplyMode mode, int handle, int sequence, Fec target, long epochMillis) {
        out.writeShort(VERSION).writeShort(VALIDATE_FEC | (target.isStatic() ? VALIDATE_REVERSE_PATH : 0));
        out.writeByte(REQUEST).writeByte(mode.ordinal() + 1).writeShort(0);
        writeTime(out.writeInt(handle).writeInt(sequence), epochMillis);
        target.writeStack(out.writeLong(0), TARGET_FEC_STACK);
    }

    /** Pads the request that begins at {@code start} to at least a size, and returns its size. */
    public static int pad(ByteBuf out, int start, int size) {
        int bare = out.writerIndex() - start;
        if (size > bare) {
            // The reply is as large, so that it tests the way back too.
            int pad = Math.max(4, Tlvs.padded(size - bare - Tlvs.HEADER));
            out.writeShort(EchoJudge.PAD).writeShort(pad).writeByte(COPY_PAD).writeZero(pad - 1);
        }
        return out.writerIndex() - start;
    }

    /** Appends a reply's header. */
    public static void beginReply(
            ByteBuf out, ReplyMode mode, int code, int handle, int sequence, long timeSent, long epochMillis) {
        boolean hasStackDepth = code >= EGRESS && code < 16;
        out.writeShort(VERSION).writeShort(0).writeByte(REPLY).writeByte(mode.ordinal() + 1);
        out.writeByte(code).writeByte(hasStackDepth ? 1 : 0);
        writeTime(out.writeInt(handle).writeInt(sequence).writeLong(timeSent), epochMillis);
    }

    private static void writeTime(ByteBuf out, long epochMillis) {
        out.writeInt((int) (epochMillis / 1000 + NTP_TO_UNIX_SECONDS))
                .writeInt((int) (((epochMillis % 1000) << 32) / 1000));
    }

    /** The type of service that the request asks for (§3.9), if it does. */
    public int replyTos(int otherwise) {
        for (rewind(); tlvs.advance(); ) {
            if (tlvs.type() == EchoJudge.REPLY_TOS && tlvs.length() > 0) {
                return buffer.getUnsignedByte(tlvs.value());
            }
        }
        return otherwise;
    }

    /** Appends the reply to a request, which must have a reply mode. */
    public void writeReply(ByteBuf out, Responder responder, long epochMillis) {
        rewind();
        int code = judge.judge(tlvs, responder);
        beginReply(out, requireNonNull(replyMode()), code, handle(), sequence(), timeSent(), epochMillis);
        if (code == EchoJudge.NOT_UNDERSTOOD) {
            writeErroredTlvs(out);
        }
        responder.node().ifPresent(node -> OnDemandCv.writeSource(out, node));
        if (judge.target != null && hasFlag(VALIDATE_REVERSE_PATH)) {
            // Both directions of a co-routed path have one FEC (RFC 6426 §3.4.2).
            judge.target.writeStack(out, OnDemandCv.REVERSE_PATH);
        }
        if (code == SWITCHED && judge.mappingType != 0) {
            Responder.Transit onward = responder.transit().orElseThrow();
            DownstreamMapping.write(
                    out, judge.mappingType, onward.mtu(), onward.outLabel().orElseThrow());
        }
        for (rewind(); code != EchoJudge.MALFORMED && tlvs.advance(); ) {
            if (tlvs.type() == EchoJudge.PAD && buffer.getByte(tlvs.value()) == COPY_PAD) {
                tlvs.copyTo(out);
            }
        }
    }

    /** The FEC of the request that was last answered, if it came on the label of another. */
    public Optional<Fec> misdirected() {
        return Optional.ofNullable(judge.misdirected);
    }

    private void writeErroredTlvs(ByteBuf out) {
        int header = out.writerIndex();
        out.writeShort(ERRORED_TLVS).writeShort(0);
        for (rewind(); tlvs.advance(); ) {
            if (!judge.isUnderstood(tlvs)) {
                tlvs.copyTo(out);
            }
        }
        out.setShort(header + 2, out.writerIndex() - header - Tlvs.HEADER);
    }

    private boolean hasFlag(int flag) {
        return (buffer.getShort(start + 2) & flag) != 0;
    }

    private void rewind() {
        tlvs.over(buffer, start + HEADER, buffer.writerIndex());
    }
}
