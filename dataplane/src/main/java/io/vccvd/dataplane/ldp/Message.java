package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * An LDP message (RFC 5036 §3.5). One that was read shares the buffer that it came in.
 *
 * @param ignorable the U bit
 */
record Message(int type, boolean ignorable, int id, List<Tlv> tlvs) {
    static final int NOTIFICATION = 0x0001;
    static final int HELLO = 0x0100;
    static final int INITIALIZATION = 0x0200;
    static final int KEEPALIVE = 0x0201;
    static final int CAPABILITY = 0x0202;
    static final int ADDRESS = 0x0300;
    static final int ADDRESS_WITHDRAW = 0x0301;
    static final int MAPPING = 0x0400;
    static final int REQUEST = 0x0401;
    static final int WITHDRAW = 0x0402;
    static final int RELEASE = 0x0403;
    static final int ABORT = 0x0404;

    static Message read(ByteBuf in) throws LdpException {
        int length = in.readableBytes() < 8 ? 0 : in.getUnsignedShort(in.readerIndex() + 2);
        LdpException.check(length >= 4 && length <= in.readableBytes() - 4, Status.BAD_MESSAGE_LENGTH);
        int type = in.readUnsignedShort();
        ByteBuf body = in.skipBytes(2).readSlice(length);
        int id = body.readInt();
        List<Tlv> tlvs = new ArrayList<>();
        // The body of an unknown message need not be TLVs.
        while (isKnown(type & 0x7FFF) && body.isReadable()) {
            tlvs.add(Tlv.read(body));
        }
        return new Message(type & 0x7FFF, type >= 0x8000, id, tlvs);
    }

    static boolean isKnown(int type) {
        return switch (type) {
            case NOTIFICATION,
                    HELLO,
                    INITIALIZATION,
                    KEEPALIVE,
                    CAPABILITY,
                    ADDRESS,
                    ADDRESS_WITHDRAW,
                    MAPPING,
                    REQUEST,
                    WITHDRAW,
                    RELEASE,
                    ABORT -> true;
            default -> false;
        };
    }

    ByteBuf encode() {
        ByteBuf out = Unpooled.buffer(64).writeShort(type).writeShort(0).writeInt(id);
        tlvs.forEach(tlv -> tlv.write(out));
        return out.setShort(2, out.readableBytes() - 4);
    }

    /** The value of a TLV, if it is there. It must have at least this many bytes. */
    Optional<ByteBuf> find(int tlvType, int size) throws LdpException {
        Optional<ByteBuf> value = tlvs.stream()
                .filter(tlv -> tlv.type() == tlvType)
                .findFirst()
                .map(tlv -> tlv.value().slice());
        LdpException.check(value.isEmpty() || value.get().readableBytes() >= size, Status.MALFORMED_TLV_VALUE);
        return value;
    }

    ByteBuf require(int tlvType, int size) throws LdpException {
        return find(tlvType, size).orElseThrow(() -> new LdpException(Status.MISSING_MESSAGE_PARAMETERS));
    }

    Optional<Integer> word(int tlvType) throws LdpException {
        return find(tlvType, Integer.BYTES).map(ByteBuf::readInt);
    }

    Optional<Integer> statusCode() throws LdpException {
        return word(Tlv.STATUS).map(word -> word & Status.CODE_MASK);
    }

    boolean hasUnknownTlv() {
        return !unknownTlvs().isEmpty();
    }

    /** Those that are not known here, and may not be passed over. */
    List<Tlv> unknownTlvs() {
        return tlvs.stream().filter(tlv -> !tlv.isKnown() && !tlv.ignorable()).toList();
    }

    boolean has(int tlvType) {
        return tlvs.stream().anyMatch(tlv -> tlv.type() == tlvType);
    }

    /** Whether it withdraws the MAC addresses of a VPLS (RFC 4762 §6.2), and not the neighbour's own addresses. */
    boolean isMacWithdrawal() {
        return type == ADDRESS_WITHDRAW && (has(Tlv.FEC) || has(Tlv.MAC_LIST));
    }
}
