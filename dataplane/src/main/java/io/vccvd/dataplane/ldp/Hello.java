package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** A Hello (RFC 5036 §3.5.2). The hold time is in seconds. */
record Hello(InetAddress lsrId, boolean targeted, int holdTime, InetAddress transportAddress) {
    private static final int TARGETED = 0x8000;
    private static final int REQUEST_TARGETED = 0x4000;

    /** A malformed one, or one for another label space than the platform's, is discarded in silence. */
    static Optional<Hello> read(ByteBuf datagram, InetAddress source) {
        try {
            Pdu pdu = Pdu.read(datagram).orElseThrow(() -> new LdpException(Status.BAD_PDU_LENGTH));
            Message message = Message.read(pdu.messages());
            ByteBuf parameters = message.require(Tlv.HELLO_PARAMETERS, 4);
            int holdTime = parameters.readUnsignedShort();
            boolean targeted = (parameters.readUnsignedShort() & TARGETED) != 0;
            InetAddress transport = message.find(Tlv.TRANSPORT_ADDRESS, 4)
                    .map(IpAddress::readV4)
                    .orElse(source);
            return Optional.of(new Hello(
                            pdu.lsrId(), targeted, holdTime == 0 ? defaultHoldTime(targeted) : holdTime, transport))
                    .filter(_ -> message.type() == Message.HELLO && pdu.labelSpace() == 0 && !message.hasUnknownTlv());
        } catch (LdpException _) {
            return Optional.empty();
        }
    }

    static int defaultHoldTime(boolean targeted) {
        return targeted ? 45 : 15;
    }

    ByteBuf encode(int messageId) {
        List<Tlv> tlvs = List.of(
                Tlv.of(Tlv.HELLO_PARAMETERS, holdTime << 16 | (targeted ? TARGETED | REQUEST_TARGETED : 0)),
                Tlv.of(Tlv.TRANSPORT_ADDRESS, out -> out.writeBytes(transportAddress.getAddress())));
        return new Pdu(lsrId, 0, new Message(Message.HELLO, false, messageId, tlvs).encode()).encode();
    }
}
