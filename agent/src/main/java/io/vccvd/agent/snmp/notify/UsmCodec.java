package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.snmp.udp.UdpSocket;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.asn1.BEROutputStream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.security.USM;
import org.snmp4j.security.UsmSecurityParameters;
import org.snmp4j.security.UsmTimeEntry;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/**
 * SNMPv3 notifications. A trap is sent by the agent's engine. For an inform the target's engine is authoritative, so its ID
 * and time are discovered (RFC 3414 §4), and again whenever it reports others.
 */
final class UsmCodec implements Codec {
    private static final Map<OID, String> REFUSALS = Map.of(
            SnmpConstants.usmStatsUnknownUserNames, "it does not know the user",
            SnmpConstants.usmStatsWrongDigests, "it has another auth-password or auth-protocol",
            SnmpConstants.usmStatsDecryptionErrors, "it has another priv-password or priv-protocol",
            SnmpConstants.usmStatsUnsupportedSecLevels, "it does not allow the user authPriv");

    private static final int AUTH_PRIV = 3;
    private static final int REPORTABLE = 4;

    private final Target target;
    private final Security security;
    private final USM usm;

    /** The authoritative engine; empty until it has been discovered. */
    private OctetString engine;

    private int lastId = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);

    /** How many messages were sent since the engine or its time last changed. A report on an earlier one is stale. */
    private int sentSince;

    UsmCodec(Target target, Security agent) {
        this.target = target;
        security = target.informs() ? new Security(agent.identity()) : agent;
        usm = security.usm();
        engine = target.informs() ? new OctetString() : usm.getLocalEngineID();
        if (target.informs()) {
            // This lets it make a discovery. It is given no message from another engine than the known one.
            usm.setEngineDiscoveryEnabled(true);
        }
    }

    @Override
    public synchronized List<byte[]> encode(int requestId, Notification notification, boolean retry)
            throws IOException {
        if (!security.identity().hasKeysOf(target.credential())) {
            throw new IOException("the keys of the user " + DataError.quote(userName()) + " are another agent's");
        } else if (!target.informs() && !security.identity().isCounted()) {
            throw new IOException("SNMPv3 waits until this start has been counted in the state directory");
        }
        List<byte[]> messages = new ArrayList<>();
        // Not every engine reports an ID that is not its own, but each answers a discovery.
        if (retry || engine.length() == 0) {
            ScopedPDU discovery = new ScopedPDU();
            discovery.setType(PDU.GET);
            messages.add(secure(discovery, new OctetString(), "", REPORTABLE));
        }
        if (engine.length() > 0) {
            ScopedPDU pdu = Codec.fill(new ScopedPDU(), target, requestId, notification);
            pdu.setContextEngineID(usm.getLocalEngineID());
            messages.add(secure(pdu, engine, userName(), AUTH_PRIV | (target.informs() ? REPORTABLE : 0)));
        }
        return messages;
    }

    private String userName() {
        return target.credential().text("name");
    }

    private byte[] secure(ScopedPDU pdu, OctetString authority, String user, int flags) throws IOException {
        lastId = (lastId + 1) & Integer.MAX_VALUE;
        sentSince = Math.min(sentSince + 1, 1 << 20);
        byte[] header = Envelope.sequence(
                new Integer32(lastId),
                new Integer32(UdpSocket.MAX_BYTES),
                new OctetString(new byte[] {(byte) flags}),
                new Integer32(SecurityModel.SECURITY_MODEL_USM));
        BEROutputStream scoped = new BEROutputStream(ByteBuffer.allocate(pdu.getBERLength()));
        pdu.encodeBER(scoped);
        BEROutputStream message = new BEROutputStream();
        int status = usm.generateResponseMessage(
                SnmpConstants.version3,
                header,
                UdpSocket.MAX_BYTES,
                SecurityModel.SECURITY_MODEL_USM,
                authority.getValue(),
                new OctetString(user).getValue(),
                flags == REPORTABLE ? SecurityLevel.NOAUTH_NOPRIV : SecurityLevel.AUTH_PRIV,
                new BERInputStream(scoped.rewind()),
                usm.newSecurityStateReference(),
                usm.newSecurityParametersInstance(),
                message);
        if (status != SnmpConstants.SNMPv3_USM_OK) {
            throw new IOException(SnmpConstants.usmErrorMessage(status));
        }
        return message.getBuffer().array();
    }

    @Override
    public synchronized Consumer<Link.Listener> decode(byte[] message) throws IOException {
        Envelope envelope = Envelope.read(message);
        UsmSecurityParameters theirs = envelope.usm();
        OctetString sender = new OctetString(theirs.getAuthoritativeEngineID());
        boolean recent = ((lastId - envelope.id()) & Integer.MAX_VALUE) < sentSince;
        if (!sender.equals(engine)) {
            return recent && sender.length() > 0 ? synchronise(sender, theirs) : NOTHING;
        }
        ScopedPDU pdu = new ScopedPDU();
        if (envelope.securityLevel() == SecurityLevel.NOAUTH_NOPRIV) {
            int start = theirs.getScopedPduPosition();
            pdu.decodeBER(new BERInputStream(ByteBuffer.wrap(message, start, message.length - start)));
            String why = recent && pdu.size() > 0 ? REFUSALS.get(pdu.get(0).getOid()) : null;
            return why == null ? NOTHING : listener -> listener.refused(why);
        }
        BEROutputStream plain = new BEROutputStream();
        int status = usm.processIncomingMsg(
                SnmpConstants.version3,
                UdpSocket.MAX_BYTES,
                theirs,
                usm,
                envelope.securityLevel(),
                new BERInputStream(ByteBuffer.wrap(message)),
                null,
                new OctetString(),
                new OctetString(),
                plain,
                new Integer32(),
                usm.newSecurityStateReference(),
                new StatusInformation());
        if (status == SnmpConstants.SNMPv3_USM_NOT_IN_TIME_WINDOW && recent) {
            // It is authentic, and answers a new message: the target has started again and lost count of its starts.
            return synchronise(sender, theirs);
        } else if (status != SnmpConstants.SNMPv3_USM_OK) {
            return NOTHING;
        }
        pdu.decodeBER(new BERInputStream(plain.rewind()));
        if (pdu.getType() == PDU.RESPONSE) {
            return listener -> listener.acknowledged(pdu.getRequestID().getValue());
        }
        return recent && pdu.size() > 0 && pdu.get(0).getOid().equals(SnmpConstants.usmStatsNotInTimeWindows)
                ? synchronise(sender, theirs)
                : NOTHING;
    }

    /** Only one engine is known at a time. */
    private Consumer<Link.Listener> synchronise(OctetString sender, UsmSecurityParameters theirs) {
        usm.getTimeTable().removeEntry(engine);
        usm.getTimeTable()
                .addEntry(new UsmTimeEntry(
                        sender, theirs.getAuthoritativeEngineBoots(), theirs.getAuthoritativeEngineTime()));
        security.setUsers(Stream.of(target.credential()), sender.getValue());
        engine = sender;
        sentSince = 0;
        return Link.Listener::synchronised;
    }
}
