package io.vccvd.dataplane.ldp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.OptionalInt;

/**
 * The interface parameters that matter here (RFC 8077 §6.4, RFC 4448 §4.3, RFC 5085 §5.3.1). Others are ignored. The
 * requested VLAN and the description are only ever received.
 */
record PwParameters(OptionalInt mtu, Capabilities vccv, OptionalInt requestedVlan, String description) {
    private static final int MTU = 0x01;
    private static final int DESCRIPTION = 0x03;
    private static final int REQUESTED_VLAN = 0x06;
    private static final int VCCV = 0x0C;
    private static final int LONGEST_DESCRIPTION = 80;

    PwParameters(OptionalInt mtu, Capabilities vccv) {
        this(mtu, vccv, OptionalInt.empty(), "");
    }

    /**
     * Reading stops at padding, or at any other parameter whose length is impossible. The enclosing length still says
     * where the next element starts, so that is no reason to end the session of every other pseudowire.
     */
    static PwParameters read(ByteBuf in) {
        OptionalInt mtu = OptionalInt.empty();
        Capabilities vccv = Capabilities.NONE;
        OptionalInt vlan = OptionalInt.empty();
        String description = "";
        while (in.readableBytes() >= 2) {
            int type = in.readUnsignedByte();
            int size = in.readUnsignedByte() - 2;
            if (size < 0 || size > in.readableBytes()) {
                break;
            }
            ByteBuf value = in.readSlice(size);
            if (type == MTU && size == 2) {
                mtu = OptionalInt.of(value.readUnsignedShort());
            } else if (type == VCCV && size >= 2) {
                vccv = new Capabilities(value.readUnsignedByte(), value.readUnsignedByte());
            } else if (type == REQUESTED_VLAN && size == 2 && value.getShort(0) != 0) {
                vlan = OptionalInt.of(value.readUnsignedShort());
            } else if (type == DESCRIPTION) {
                description = printable(value.slice(0, Math.min(size, LONGEST_DESCRIPTION)));
            }
        }
        return new PwParameters(mtu, vccv, vlan, description);
    }

    /** Control characters, and bytes that are not UTF-8, become "?". Routers may end the text with zeros. */
    private static String printable(ByteBuf text) {
        return text.toString(UTF_8).replaceFirst("\\x00+\\z", "").replaceAll("[\\p{C}\\p{Zl}\\p{Zp}\\x{FFFD}]", "?");
    }

    void write(ByteBuf out) {
        mtu.ifPresent(bytes -> out.writeByte(MTU).writeByte(4).writeShort(bytes));
        if (!vccv.equals(Capabilities.NONE)) {
            out.writeByte(VCCV).writeByte(4).writeByte(vccv.ccMask()).writeByte(vccv.cvMask());
        }
    }
}
