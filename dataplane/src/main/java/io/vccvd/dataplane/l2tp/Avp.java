package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Set;

/** An attribute-value pair (RFC 3931 §5.1). */
record Avp(boolean mandatory, boolean hidden, int vendor, int type, ByteBuf value) {
    static final int MESSAGE_TYPE = 0;
    static final int RESULT_CODE = 1;
    static final int TIE_BREAKER = 5;
    static final int HOST_NAME = 7;
    static final int VENDOR_NAME = 8;
    static final int RECEIVE_WINDOW = 10;
    static final int SERIAL_NUMBER = 15;
    static final int RANDOM_VECTOR = 36;
    static final int DIGEST = 59;
    static final int ROUTER_ID = 60;
    static final int CONNECTION_ID = 61;
    static final int PW_CAPABILITIES = 62;
    static final int LOCAL_SESSION = 63;
    static final int REMOTE_SESSION = 64;
    static final int COOKIE = 65;
    static final int REMOTE_END_ID = 66;
    static final int PW_TYPE = 68;
    static final int SUBLAYER = 69;
    static final int SEQUENCING = 70;
    static final int CIRCUIT_STATUS = 71;
    static final int NONCE = 73;
    static final int INTERFACE_MTU = 91;
    static final int VCCV = 96;
    static final int SBFD_DISCRIMINATOR = 102;

    static final int HEADER = 6;

    /** Those that are sent without the M bit. */
    private static final Set<Integer> OPTIONAL = Set.of(VENDOR_NAME, INTERFACE_MTU, VCCV, SBFD_DISCRIMINATOR);

    private static final int LAST_OF_VERSION_2 = 39;
    private static final Set<Integer> KEPT_FROM_VERSION_2 = Set.of(
            MESSAGE_TYPE,
            RESULT_CODE,
            TIE_BREAKER,
            HOST_NAME,
            VENDOR_NAME,
            RECEIVE_WINDOW,
            SERIAL_NUMBER,
            25,
            34,
            RANDOM_VECTOR);

    /** No vendor has this ID, so a malformed AVP counts as one that is not known (RFC 3931 §7.1). */
    private static final int MALFORMED = -1;

    static Avp of(int type, ByteBuf value) {
        return new Avp(!OPTIONAL.contains(type), false, 0, type, value);
    }

    static Avp of(int type, byte[] value) {
        return of(type, Unpooled.wrappedBuffer(value));
    }

    static Avp ofShort(int type, int value) {
        return of(type, Unpooled.copyShort(value));
    }

    static Avp ofInt(int type, int value) {
        return of(type, Unpooled.copyInt(value));
    }

    static Avp malformed(boolean mandatory, ByteBuf value) {
        return new Avp(mandatory, false, MALFORMED, 0, value);
    }

    /**
     * An AVP whose length is wrong takes the rest of the message with it.
     *
     * @param needsRest whether the message cannot be used if other AVPs may have been lost that way
     */
    static Avp read(ByteBuf in, boolean needsRest) {
        int bits = in.readableBytes() < HEADER ? 0 : in.getUnsignedShort(in.readerIndex());
        int length = bits & 0x3FF;
        if (length < HEADER || length > in.readableBytes()) {
            boolean hidesOthers = length < HEADER && in.readableBytes() > HEADER;
            boolean mandatory = in.getByte(in.readerIndex()) < 0;
            in.skipBytes(in.readableBytes());
            return malformed(mandatory || (hidesOthers && needsRest), Unpooled.EMPTY_BUFFER);
        }
        return new Avp(
                bits >= 0x8000,
                (bits & 0x4000) != 0,
                in.skipBytes(2).readUnsignedShort(),
                in.readUnsignedShort(),
                Unpooled.copiedBuffer(in.readSlice(length - HEADER)));
    }

    boolean isMalformed() {
        return vendor == MALFORMED;
    }

    boolean is(int ietfType) {
        return vendor == 0 && type == ietfType;
    }

    /** Those of RFC 3931, the three that are used here from later RFCs, and those of L2TPv2. */
    boolean isKnown() {
        return vendor == 0
                && (type <= LAST_OF_VERSION_2
                        || (type >= DIGEST && type <= 75 && type != 67)
                        || type == INTERFACE_MTU
                        || type == VCCV
                        || type == SBFD_DISCRIMINATOR);
    }

    /** One of L2TPv2 that RFC 3931 did not keep. Some peers still send them, and they ask nothing of us. */
    boolean isObsolete() {
        return vendor == 0 && type <= LAST_OF_VERSION_2 && !KEPT_FROM_VERSION_2.contains(type);
    }

    void write(ByteBuf out) {
        out.writeShort((mandatory ? 0x8000 : 0) | (hidden ? 0x4000 : 0) | (HEADER + value.readableBytes()))
                .writeShort(vendor)
                .writeShort(type)
                .writeBytes(value.slice());
    }
}
