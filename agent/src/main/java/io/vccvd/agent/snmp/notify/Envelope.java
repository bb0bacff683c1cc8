package io.vccvd.agent.snmp.notify;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.snmp4j.asn1.BER;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.asn1.BEROutputStream;
import org.snmp4j.asn1.BERSerializable;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.security.UsmSecurityParameters;

/**
 * What an SNMPv3 message says before its PDU (RFC 3412 §6, RFC 3414 §2.4). SNMP4J's message processing keeps it to itself.
 * Nothing here has been authenticated.
 */
public record Envelope(int id, int securityLevel, UsmSecurityParameters usm) {
    public static Envelope read(byte[] message) throws IOException {
        BERInputStream in = new BERInputStream(ByteBuffer.wrap(message));
        BER.MutableByte type = new BER.MutableByte();
        BER.decodeHeader(in, type);
        if (BER.decodeInteger(in, type) != SnmpConstants.version3) {
            throw new IOException("it is not SNMPv3");
        }
        BER.decodeHeader(in, type);
        int id = BER.decodeInteger(in, type);
        BER.decodeInteger(in, type);
        byte[] flags = BER.decodeString(in, type);
        BER.decodeInteger(in, type);
        UsmSecurityParameters usm = new UsmSecurityParameters();
        int position = (int) in.getPosition();
        usm.decodeBER(in);
        usm.setSecurityParametersPosition(position);
        int level = flags.length != 1 ? 1 : (flags[0] & 3) == 3 ? 3 : 1 + (flags[0] & 1);
        return new Envelope(id, level, usm);
    }

    private static int wrapped(int content) {
        return 1 + BER.getBERLengthOfLength(content) + content;
    }

    /** Encodes a SEQUENCE. */
    public static byte[] sequence(BERSerializable... parts) throws IOException {
        int length =
                List.of(parts).stream().mapToInt(BERSerializable::getBERLength).sum();
        BEROutputStream out = new BEROutputStream(ByteBuffer.allocate(wrapped(length)));
        BER.encodeHeader(out, BER.SEQUENCE, length);
        for (BERSerializable part : parts) {
            part.encodeBER(out);
        }
        return out.getBuffer().array();
    }
}
