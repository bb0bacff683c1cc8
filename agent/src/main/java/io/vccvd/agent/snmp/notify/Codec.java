package io.vccvd.agent.snmp.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.snmp4j.PDU;
import org.snmp4j.asn1.BER;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OctetString;

/** Makes the messages for one target, and reads its answers. */
interface Codec {
    /** What a message means when it means nothing. */
    Consumer<Link.Listener> NOTHING = _ -> {};

    /** The messages that send one copy of a notification. */
    List<byte[]> encode(int requestId, Notification notification, boolean retry) throws IOException;

    /** What a message means, as a call to make once the codec is no longer in use. */
    Consumer<Link.Listener> decode(byte[] message) throws IOException;

    static <P extends PDU> P fill(P pdu, Target target, int requestId, Notification notification) {
        pdu.setType(target.informs() ? PDU.INFORM : PDU.NOTIFICATION);
        pdu.setRequestID(new Integer32(requestId));
        pdu.addAll(notification.allBindings());
        return pdu;
    }

    /** SNMPv2c (RFC 1901 §3). */
    record Community(Target target) implements Codec {
        @Override
        public List<byte[]> encode(int requestId, Notification notification, boolean retry) throws IOException {
            return List.of(Envelope.sequence(
                    new Integer32(SnmpConstants.version2c),
                    new OctetString(target.credential().text("secret").getBytes(UTF_8)),
                    fill(new PDU(), target, requestId, notification)));
        }

        @Override
        public Consumer<Link.Listener> decode(byte[] message) throws IOException {
            BERInputStream in = new BERInputStream(ByteBuffer.wrap(message));
            BER.MutableByte type = new BER.MutableByte();
            BER.decodeHeader(in, type);
            BER.decodeInteger(in, type);
            BER.decodeString(in, type);
            PDU pdu = new PDU();
            pdu.decodeBER(in);
            return pdu.getType() == PDU.RESPONSE
                    ? listener -> listener.acknowledged(pdu.getRequestID().getValue())
                    : NOTHING;
        }
    }
}
