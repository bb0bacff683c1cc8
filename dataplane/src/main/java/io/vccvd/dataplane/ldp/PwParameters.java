package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.OptionalInt;

/** The interface parameters that matter here (RFC 8077 §6.4, RFC 5085 §5.3.1). Others are ignored. */
record PwParameters(OptionalInt mtu, Capabilities vccv) {
    private static final int MTU = 0x01;
    private static final int VCCV = 0x0C;

    static PwParameters read(ByteBuf in) throws LdpException {
        OptionalInt mtu = OptionalInt.empty();
        Capabilities vccv = Capabilities.NONE;
        while (in.readableBytes() >= 2) {
            int type = in.readUnsignedByte();
            int size = in.readUnsignedByte() - 2;
            LdpException.check(size >= 0 && size <= in.readableBytes(), Status.MALFORMED_TLV_VALUE);
            ByteBuf value = in.readSlice(size);
            if (type == MTU && size == 2) {
                mtu = OptionalInt.of(value.readUnsignedShort());
            } else if (type == VCCV && size >= 2) {
                vccv = new Capabilities(value.readUnsignedByte(), value.readUnsignedByte());
            }
        }
        return new PwParameters(mtu, vccv);
    }

    void write(ByteBuf out) {
        mtu.ifPresent(bytes -> out.writeByte(MTU).writeByte(4).writeShort(bytes));
        if (!vccv.equals(Capabilities.NONE)) {
            out.writeByte(VCCV).writeByte(4).writeByte(vccv.ccMask()).writeByte(vccv.cvMask());
        }
    }
}
