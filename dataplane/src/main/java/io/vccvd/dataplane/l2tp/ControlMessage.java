package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A control message (RFC 3931 §3.2.1). Without AVPs it is only an acknowledgement. */
record ControlMessage(int connectionId, int ns, int nr, List<Avp> avps) {
    static final int SCCRQ = 1;
    static final int SCCRP = 2;
    static final int SCCCN = 3;
    static final int STOP_CCN = 4;
    static final int HELLO = 6;
    static final int OCRQ = 7;
    static final int OCRP = 8;
    static final int OCCN = 9;
    static final int ICRQ = 10;
    static final int ICRP = 11;
    static final int ICCN = 12;
    static final int CDN = 14;
    static final int WEN = 15;
    static final int SLI = 16;
    static final int ACK = 20;

    static final int HEADER = 12;
    /** The T, L and S bits, and version 3. */
    private static final int FLAGS = 0xC803;

    private static final int FLAGS_OF_VERSION_2 = 0xC802;

    /** Only a malformed header is refused. Any other message must be acknowledged, or the peer repeats it in vain. */
    static ControlMessage read(ByteBuf packet) throws ControlException {
        ByteBuf in = packet.slice();
        int flags = in.readableBytes() < HEADER ? 0 : flagsOf(in);
        int length = flags == FLAGS || flags == FLAGS_OF_VERSION_2 ? in.getUnsignedShort(2) : 0;
        if (length < HEADER || length > in.readableBytes()) {
            throw ControlException.badLength();
        }
        ByteBuf body = in.slice(HEADER, length - HEADER);
        List<Avp> avps = new ArrayList<>();
        if (body.isReadable()) {
            avps.add(readType(body));
        }
        while (body.isReadable()) {
            avps.add(Avp.read(body, isForSession(typeIn(avps.getFirst()))));
        }
        ControlMessage message =
                new ControlMessage(in.getInt(4), in.getUnsignedShort(8), in.getUnsignedShort(10), avps);
        // A peer that could fall back to version 2 says so in its first message alone (RFC 3931 §4.7.3).
        if (flags != FLAGS && message.type() != SCCRQ) {
            throw ControlException.badValue("the version is not 3");
        }
        return message;
    }

    /** Whether a packet that {@link #read} has taken has the header of L2TPv2. */
    static boolean hasVersion2(ByteBuf packet) {
        return flagsOf(packet) == FLAGS_OF_VERSION_2;
    }

    private static int flagsOf(ByteBuf packet) {
        return packet.getUnsignedShort(packet.readerIndex()) & 0xC80F;
    }

    /** Without a type, nothing says what a message is about, so it ends nothing whatever its M bit. */
    private static Avp readType(ByteBuf body) {
        Avp first = Avp.read(body, false);
        boolean sound = first.type() == Avp.MESSAGE_TYPE
                && !first.hidden()
                && first.value().readableBytes() == 2;
        return sound ? first : Avp.malformed(false, first.value());
    }

    ByteBuf encode() {
        ByteBuf out = Unpooled.buffer()
                .writeShort(FLAGS)
                .writeShort(0)
                .writeInt(connectionId)
                .writeShort(ns)
                .writeShort(nr);
        avps.forEach(avp -> avp.write(out));
        return out.setShort(2, out.readableBytes());
    }

    /** A vendor's own message has the type -1, as has one whose type cannot be read. */
    int type() {
        return avps.isEmpty() ? ACK : typeIn(avps.getFirst());
    }

    private static int typeIn(Avp first) {
        return first.vendor() == 0 ? first.value().getUnsignedShort(0) : -1;
    }

    boolean isForSession() {
        return isForSession(type());
    }

    private static boolean isForSession(int type) {
        return type >= OCRQ && type <= SLI && type != 13;
    }

    boolean hasMalformedAvp() {
        return avps.stream().anyMatch(Avp::isMalformed);
    }

    /** One that is still hidden counts as absent. */
    Optional<ByteBuf> avp(int type) {
        return avps.stream()
                .filter(avp -> avp.is(type) && !avp.hidden())
                .findFirst()
                .map(avp -> avp.value().slice());
    }

    /** The value of an AVP of this size. One of another size is an error, or absent if it is optional (§7.1). */
    OptionalLong number(int type, int size) throws ControlException {
        Optional<ByteBuf> value = avp(type);
        if (avps.stream()
                .anyMatch(avp -> avp.is(type)
                        && avp.mandatory()
                        && !avp.hidden()
                        && avp.value().readableBytes() != size)) {
            throw ControlException.badLength();
        }
        return value.stream()
                .filter(bytes -> bytes.readableBytes() == size)
                .mapToLong(bytes ->
                        size == 2 ? bytes.readUnsignedShort() : size == 4 ? bytes.readUnsignedInt() : bytes.readLong())
                .findAny();
    }

    int require(int type, int size) throws ControlException {
        return (int) number(type, size).orElseThrow(() -> ControlException.badValue("AVP " + type + " is missing"));
    }

    /** An ID, or 0 if it is absent or malformed. */
    int id(int type) {
        return avp(type)
                .filter(value -> value.readableBytes() == 4)
                .map(ByteBuf::readInt)
                .orElse(0);
    }

    /** The tie breaker, unless it is absent or malformed. */
    Optional<Long> tieBreaker() {
        return avp(Avp.TIE_BREAKER)
                .filter(value -> value.readableBytes() == Long.BYTES)
                .map(ByteBuf::readLong);
    }

    /** The Result Code, or 0 if it is absent or malformed. */
    int result() {
        return avp(Avp.RESULT_CODE)
                .filter(value -> value.readableBytes() >= 2)
                .map(ByteBuf::readUnsignedShort)
                .orElse(0);
    }

    /** RFC 3931 §5.2, §7.1. */
    void checkUnderstood() throws ControlException {
        for (Avp avp : avps) {
            if (avp.mandatory() && avp.isMalformed()) {
                throw ControlException.badLength();
            }
            if (avp.mandatory() && !avp.isObsolete() && (!avp.isKnown() || avp.hidden())) {
                throw new ControlException(
                        ControlException.GENERAL_ERROR,
                        8,
                        "the mandatory AVP " + avp.vendor() + ":" + avp.type() + " is not understood");
            }
        }
    }
}
