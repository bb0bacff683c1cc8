package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A Hello (RFC 5036 §3.5.2).
 *
 * @param holdTime in seconds
 * @param preference the TR field of the Dual-Stack TLV, if there is one: 4 or 6 (RFC 7552 §6.1.1)
 */
record Hello(
        InetAddress lsrId, boolean targeted, int holdTime, InetAddress transportAddress, Optional<Integer> preference) {
    private static final int TARGETED = 0x8000;
    private static final int REQUEST_TARGETED = 0x4000;
    private static final int PREFERENCE_SHIFT = 28;

    /** That of an LSR with one family. */
    Hello(InetAddress lsrId, boolean targeted, int holdTime, InetAddress transportAddress) {
        this(lsrId, targeted, holdTime, transportAddress, Optional.empty());
    }

    /**
     * Empty if it is malformed, or for another label space than the platform's. Only the first transport address of the
     * packet's own family counts (RFC 7552 §6.1).
     */
    static Optional<Hello> read(ByteBuf datagram, InetAddress source) {
        try {
            Pdu pdu = Pdu.read(datagram).orElseThrow(() -> new LdpException(Status.BAD_PDU_LENGTH));
            Message message = Message.read(pdu.messages());
            ByteBuf parameters = message.require(Tlv.HELLO_PARAMETERS, 4);
            int holdTime = parameters.readUnsignedShort();
            boolean targeted = (parameters.readUnsignedShort() & TARGETED) != 0;
            Family family = Family.of(source);
            InetAddress transport = message.find(family.transportTlv(), family.size())
                    .map(family::read)
                    .orElse(source);
            return Optional.of(new Hello(
                            pdu.lsrId(),
                            targeted,
                            holdTime == 0 ? defaultHoldTime(targeted) : holdTime,
                            transport,
                            preferenceIn(message)))
                    .filter(_ -> message.type() == Message.HELLO && pdu.labelSpace() == 0 && !message.hasUnknownTlv());
        } catch (LdpException _) {
            return Optional.empty();
        }
    }

    /** An LSR with one family ignores the TLV, so one of the wrong length must not spoil the hello. It prefers neither. */
    private static Optional<Integer> preferenceIn(Message message) throws LdpException {
        return message.find(Tlv.DUAL_STACK, 0)
                .map(value -> value.readableBytes() == Integer.BYTES ? value.readInt() >>> PREFERENCE_SHIFT : 0);
    }

    static int defaultHoldTime(boolean targeted) {
        return targeted ? 45 : 15;
    }

    ByteBuf encode(int messageId) {
        List<Tlv> tlvs = new ArrayList<>();
        tlvs.add(Tlv.of(Tlv.HELLO_PARAMETERS, holdTime << 16 | (targeted ? TARGETED | REQUEST_TARGETED : 0)));
        tlvs.add(Tlv.of(
                Family.of(transportAddress).transportTlv(), out -> out.writeBytes(transportAddress.getAddress())));
        preference.ifPresent(version ->
                tlvs.add(Tlv.of(Tlv.DUAL_STACK, version << PREFERENCE_SHIFT).optional()));
        return new Pdu(lsrId, 0, new Message(Message.HELLO, false, messageId, tlvs).encode()).encode();
    }
}
