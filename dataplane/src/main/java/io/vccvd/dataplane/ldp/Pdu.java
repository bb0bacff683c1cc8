package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.Optional;

/** An LDP PDU (RFC 5036 §3.1): whose it is, and its messages still encoded. */
record Pdu(InetAddress lsrId, int labelSpace, ByteBuf messages) {
    static final int HEADER = 10;
    /** The default, which is all that is ever proposed. */
    static final int MAX_LENGTH = 4096;

    /** Takes a PDU off the front of a buffer, if a whole one is there. */
    static Optional<Pdu> read(ByteBuf in) throws LdpException {
        if (in.readableBytes() < 4) {
            return Optional.empty();
        }
        int length = in.getUnsignedShort(in.readerIndex() + 2);
        LdpException.check(in.getShort(in.readerIndex()) == 1, Status.BAD_PROTOCOL_VERSION);
        LdpException.check(length >= 14 && length <= MAX_LENGTH, Status.BAD_PDU_LENGTH);
        if (in.readableBytes() < 4 + length) {
            return Optional.empty();
        }
        ByteBuf body = in.skipBytes(4).readSlice(length);
        return Optional.of(new Pdu(IpAddress.readV4(body), body.readUnsignedShort(), body));
    }

    ByteBuf encode() {
        return Unpooled.buffer(HEADER + messages.readableBytes())
                .writeShort(1)
                .writeShort(HEADER - 4 + messages.readableBytes())
                .writeBytes(lsrId.getAddress())
                .writeShort(labelSpace)
                .writeBytes(messages.slice());
    }
}
