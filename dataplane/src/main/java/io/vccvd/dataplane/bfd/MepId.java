package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.NodeId;

/** The Source MEP-ID TLV that follows the control packet in a CV message (RFC 6428 §3.5). */
public final class MepId {
    private static final int HEADER = 4;
    private static final int LSP = 1;
    private static final int PSEUDOWIRE = 2;
    private static final int AGI_TYPE_1 = 1;

    private final byte[] tlv;

    private MepId(int type, ByteBuf value) {
        tlv = ByteBufUtil.getBytes(Unpooled.buffer()
                .writeShort(type)
                .writeShort(value.readableBytes())
                .writeBytes(value));
    }

    public static MepId ofLsp(NodeId node, int tunnelNumber, int lspNumber) {
        return new MepId(
                LSP, node.write(Unpooled.buffer()).writeShort(tunnelNumber).writeShort(lspNumber));
    }

    public static MepId ofPseudowire(NodeId node, long circuitId, long group) {
        return new MepId(
                PSEUDOWIRE,
                node.write(Unpooled.buffer())
                        .writeInt((int) circuitId)
                        .writeByte(AGI_TYPE_1)
                        .writeByte(Long.BYTES)
                        .writeLong(group));
    }

    public void write(ByteBuf out) {
        out.writeBytes(tlv);
    }

    /** Whether a whole TLV starts at an index. */
    static boolean fits(ByteBuf in, int at) {
        return at + HEADER <= in.writerIndex() && at + HEADER + in.getUnsignedShort(at + 2) <= in.writerIndex();
    }

    /** Whether the whole TLV at an index is this one. */
    boolean isAt(ByteBuf in, int at) {
        for (int i = 0; i < tlv.length; i++) {
            if (tlv[i] != in.getByte(at + i)) {
                return false;
            }
        }
        return true;
    }

    static int hash(ByteBuf in, int at) {
        return ByteBufUtil.hashCode(in.slice(at, HEADER + in.getUnsignedShort(at + 2)));
    }

    /** The whole TLV at an index, in the notation of RFC 6370. */
    static String describe(ByteBuf in, int at) {
        int type = in.getUnsignedShort(at);
        ByteBuf value = in.slice(at + HEADER, in.getUnsignedShort(at + 2));
        if (type > PSEUDOWIRE || value.readableBytes() < NodeId.SIZE + Integer.BYTES) {
            return "a MEP-ID of type " + type;
        }
        NodeId node = NodeId.read(value);
        return switch (type) {
            case LSP -> "LSP MEP " + node + "::" + value.readUnsignedShort() + "::" + value.readUnsignedShort();
            case PSEUDOWIRE -> "pseudowire MEP " + node + "::" + value.readUnsignedInt();
            default -> "section MEP " + node + "::" + value.readUnsignedInt();
        };
    }
}
