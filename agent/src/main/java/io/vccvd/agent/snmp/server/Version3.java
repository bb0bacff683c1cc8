package io.vccvd.agent.snmp.server;

import io.vccvd.agent.snmp.udp.UdpSocket;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import java.io.IOException;
import org.snmp4j.TransportStateReference;
import org.snmp4j.asn1.BER;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.asn1.BEROutputStream;
import org.snmp4j.mp.CounterSupport;
import org.snmp4j.mp.MPv3;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.security.SecurityModels;
import org.snmp4j.security.SecurityParameters;
import org.snmp4j.security.SecurityStateReference;
import org.snmp4j.security.USM;
import org.snmp4j.security.UsmSecurityParameters;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OctetString;

/**
 * SNMP4J's message processing for SNMPv3, with two changes. It is silent while the engine's boot count may come again. And
 * it gives an answer all the room that msgMaxSize leaves (RFC 3416 §4.2.1), where SNMP4J allows for the longest headers
 * that there could be.
 */
final class Version3 extends MPv3 {
    private static final int VERSION_BYTES = 3;
    private static final int FLAGS_AND_MODEL_BYTES = 6;

    /** An answer that takes this long may still have a longer engine time than was allowed for. */
    private static final int SECONDS_TO_ANSWER = 60;

    private final EngineIdentity identity;
    private final USM usm;

    Version3(EngineIdentity identity, USM usm, CounterSupport counters) {
        super(
                usm.getLocalEngineID().getValue(),
                null,
                usm.getSecurityProtocols(),
                SecurityModels.getCollection(new SecurityModel[] {usm}),
                counters);
        this.identity = identity;
        this.usm = usm;
    }

    @Override
    public int extractScopedPDU(
            BERInputStream message,
            SecurityModel model,
            TransportStateReference transport,
            HeaderData header,
            Integer32 level,
            Integer32 room,
            StatusInformation information,
            OctetString securityName,
            OctetString engine,
            Integer32 version,
            SecurityParameters parameters,
            BEROutputStream scopedPdu,
            SecurityStateReference state)
            throws IOException {
        if (!identity.isCounted()) {
            return SnmpConstants.SNMP_MP_ERROR;
        }
        int status = super.extractScopedPDU(
                message,
                model,
                transport,
                header,
                level,
                room,
                information,
                securityName,
                engine,
                version,
                parameters,
                scopedPdu,
                state);
        if (status == SnmpConstants.SNMPv3_USM_OK) {
            room.setValue(roomForAnswer(header, (UsmSecurityParameters) parameters, level.getValue()));
        }
        return status;
    }

    /** An answer has the request's user, and a digest and a salt of the same lengths. AES adds no padding. */
    private int roomForAnswer(HeaderData header, UsmSecurityParameters request, int level) {
        int security = usm.getLocalEngineID().getBERLength()
                + integerBytes(usm.getEngineBoots())
                + integerBytes(usm.getEngineTime() + SECONDS_TO_ANSWER)
                + request.getUserName().getBERLength()
                + request.getAuthenticationParameters().getBERLength()
                + request.getPrivacyParameters().getBERLength();
        int headers = VERSION_BYTES
                + wrapped(integerBytes(header.getMsgID()) + integerBytes(UdpSocket.MAX_BYTES) + FLAGS_AND_MODEL_BYTES)
                + wrapped(wrapped(security));
        int data = unwrapped(Math.min(header.getMsgMaxSize(), UdpSocket.MAX_BYTES)) - headers;
        return level == SecurityLevel.AUTH_PRIV ? unwrapped(data) : data;
    }

    private static int integerBytes(int value) {
        return new Integer32(value).getBERLength();
    }

    /** The length of some content with its tag and its length before it. */
    private static int wrapped(int content) {
        return 1 + BER.getBERLengthOfLength(content) + content;
    }

    /** The most content that fits a length. */
    private static int unwrapped(int length) {
        int content = Math.max(0, length);
        while (content > 0 && wrapped(content) > length) {
            content--;
        }
        return content;
    }
}
