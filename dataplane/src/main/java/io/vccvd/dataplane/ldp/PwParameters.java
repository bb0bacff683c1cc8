package io.vccvd.dataplane.ldp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;

/**
 * The interface parameters of a mapping (RFC 8077 §6.4, RFC 4448 §4.3, RFC 5085 §5.3.1), and the path that it has taken. The
 * requested VLAN and the description are only ever received.
 *
 * @param others every parameter but the MTU and VCCV's, known or not, in hex, as a switching PE passes them on (RFC 6073
 *     §7.4.2)
 * @param path the switching points that the mapping has crossed, the farthest first
 */
record PwParameters(
        OptionalInt mtu,
        Capabilities vccv,
        OptionalInt requestedVlan,
        String description,
        String others,
        List<SwitchingPoint> path) {
    private static final int MTU = 0x01;
    private static final int DESCRIPTION = 0x03;
    private static final int REQUESTED_VLAN = 0x06;
    private static final int VCCV = 0x0C;
    private static final int LONGEST_DESCRIPTION = 80;

    /** What a PWid FEC element has room for beside its PW ID, the MTU and VCCV's parameter. */
    private static final int LONGEST_OTHERS = 255 - 12;

    PwParameters(OptionalInt mtu, Capabilities vccv) {
        this(mtu, vccv, "", List.of());
    }

    PwParameters(OptionalInt mtu, Capabilities vccv, String others, List<SwitchingPoint> path) {
        this(mtu, vccv, OptionalInt.empty(), "", others, path);
    }

    PwParameters withPath(List<SwitchingPoint> points) {
        return new PwParameters(mtu, vccv, requestedVlan, description, others, List.copyOf(points));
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
        String others = "";
        while (in.readableBytes() >= 2) {
            int type = in.readUnsignedByte();
            int size = in.readUnsignedByte() - 2;
            if (size < 0 || size > in.readableBytes()) {
                break;
            }
            if (type != MTU && type != VCCV && others.length() / 2 + 2 + size <= LONGEST_OTHERS) {
                others = others.concat(ByteBufUtil.hexDump(in, in.readerIndex() - 2, 2 + size));
            }
            ByteBuf value = in.readSlice(size);
            if (type == MTU && size == 2) {
                mtu = OptionalInt.of(value.readUnsignedShort());
            } else if (type == VCCV && size >= 2) {
                vccv = new Capabilities(value.readUnsignedByte(), value.readUnsignedByte());
            } else if (type == REQUESTED_VLAN && size == 2 && value.getShort(0) != 0) {
                vlan = OptionalInt.of(value.readUnsignedShort());
            } else if (type == DESCRIPTION) {
                description = printable(value);
            }
        }
        return new PwParameters(mtu, vccv, vlan, description, others, List.of());
    }

    /** Control characters, and bytes that are not UTF-8, become "?". Routers may end the text with zeros. */
    static String printable(ByteBuf text) {
        return text.toString(text.readerIndex(), Math.min(text.readableBytes(), LONGEST_DESCRIPTION), UTF_8)
                .replaceFirst("\\x00+\\z", "")
                .replaceAll("[\\p{C}\\p{Zl}\\p{Zp}\\x{FFFD}]", "?");
    }

    void write(ByteBuf out) {
        mtu.ifPresent(bytes -> out.writeByte(MTU).writeByte(4).writeShort(bytes));
        if (!vccv.equals(Capabilities.NONE)) {
            out.writeByte(VCCV).writeByte(4).writeByte(vccv.ccMask()).writeByte(vccv.cvMask());
        }
        out.writeBytes(HexFormat.of().parseHex(others));
    }
}
