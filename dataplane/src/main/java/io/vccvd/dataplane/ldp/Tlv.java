package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A TLV (RFC 5036 §3.3). Nothing is ever passed on to another neighbour, so the F bit has no effect.
 *
 * @param ignorable the U bit
 */
record Tlv(int type, boolean ignorable, ByteBuf value) {
    static final int FEC = 0x0100;
    static final int ADDRESS_LIST = 0x0101;
    static final int GENERIC_LABEL = 0x0200;
    static final int STATUS = 0x0300;
    static final int RETURNED_TLVS = 0x0304;
    static final int HELLO_PARAMETERS = 0x0400;
    static final int TRANSPORT_ADDRESS = 0x0401;
    static final int IPV6_TRANSPORT_ADDRESS = 0x0403;
    static final int MAC_LIST = 0x0404;
    static final int SESSION_PARAMETERS = 0x0500;
    static final int FT_SESSION = 0x0503;
    static final int DYNAMIC_CAPABILITY = 0x0506;
    static final int TYPED_WILDCARD_CAPABILITY = 0x050B;
    static final int REQUEST_ID = 0x0600;
    static final int DUAL_STACK = 0x0701;
    static final int PW_STATUS = 0x096A;
    static final int PW_PARAMETERS = 0x096B;
    static final int PW_GROUP = 0x096C;

    /** The rest of RFC 5036's: loop detection, ATM and Frame Relay, and details of notifications and hellos. */
    private static final Set<Integer> UNUSED =
            Set.of(0x0103, 0x0104, 0x0201, 0x0202, 0x0301, 0x0302, 0x0303, 0x0402, 0x0501, 0x0502);

    private static final Set<Integer> USED = Set.of(
            FEC,
            ADDRESS_LIST,
            GENERIC_LABEL,
            STATUS,
            RETURNED_TLVS,
            HELLO_PARAMETERS,
            TRANSPORT_ADDRESS,
            IPV6_TRANSPORT_ADDRESS,
            MAC_LIST,
            SESSION_PARAMETERS,
            FT_SESSION,
            DYNAMIC_CAPABILITY,
            TYPED_WILDCARD_CAPABILITY,
            REQUEST_ID,
            DUAL_STACK,
            PW_STATUS,
            PW_PARAMETERS,
            SwitchingPoints.TLV,
            PW_GROUP);

    static Tlv of(int type, Consumer<ByteBuf> content) {
        ByteBuf value = Unpooled.buffer(24);
        content.accept(value);
        return new Tlv(type, type == PW_STATUS, value);
    }

    static Tlv of(int type, int word) {
        return of(type, out -> out.writeInt(word));
    }

    static Tlv read(ByteBuf in) throws LdpException {
        LdpException.check(
                in.readableBytes() >= 4 && in.getUnsignedShort(in.readerIndex() + 2) <= in.readableBytes() - 4,
                Status.BAD_TLV_LENGTH);
        int type = in.readUnsignedShort();
        return new Tlv(type & 0x3FFF, type >= 0x8000, in.readSlice(in.readUnsignedShort()));
    }

    /** The same with the U bit, so that a neighbour that does not know it passes over it. */
    Tlv optional() {
        return new Tlv(type, true, value);
    }

    boolean isKnown() {
        return USED.contains(type) || UNUSED.contains(type);
    }

    void write(ByteBuf out) {
        out.writeShort(ignorable ? 0x8000 | type : type)
                .writeShort(value.readableBytes())
                .writeBytes(value.slice());
    }
}
