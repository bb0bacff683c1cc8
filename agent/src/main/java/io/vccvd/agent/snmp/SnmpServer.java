package io.vccvd.agent.snmp;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Participant;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponder;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.MessageException;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.TransportMapping;
import org.snmp4j.TransportStateReference;
import org.snmp4j.event.CounterEvent;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.transport.DefaultUdpTransportMapping;

/** Listens for requests, decides who sent them, and answers from a {@link Mib}. */
public final class SnmpServer implements CommandResponder, AutoCloseable {
    /** The largest UDP payload. */
    public static final int MAX_MESSAGE_BYTES = 65_507;

    private static final Logger LOG = LogManager.getLogger(SnmpServer.class);

    /** The most that a message's headers take, with the longest community. */
    private static final int HEADER_BYTES = 400;

    /** The most that a scoped PDU takes besides its bindings. */
    private static final int PDU_HEADER_BYTES = 72;

    final Security security;

    private final EngineIdentity identity;
    private final Datastore datastore;
    private final Mib mib = new Mib();
    private final Map<OID, LongAdder> counters = new ConcurrentHashMap<>();
    private final DefaultUdpTransportMapping transport;
    private final MessageDispatcherImpl dispatcher;
    private volatile Credentials credentials = Credentials.NONE;
    private volatile Runnable onAuthenticationFailure = () -> {};

    /** Takes the port. Nothing is answered until {@link #start}. */
    public SnmpServer(InetSocketAddress address, EngineIdentity identity, Datastore datastore) throws IOException {
        this.identity = identity;
        this.datastore = datastore;
        security = new Security(identity);
        security.counters.addCounterListener(this::counted);
        dispatcher = security.newDispatcher();
        dispatcher.addCounterListener(this::counted);
        dispatcher.addCommandResponder(this);
        transport = new DefaultUdpTransportMapping(new UdpAddress(address.getAddress(), address.getPort()));
        transport.setAsyncMsgProcessingSupported(false);
        transport.setMaxInboundMessageSize(MAX_MESSAGE_BYTES);
        transport.addTransportListener(this::received);
        dispatcher.addTransportMapping(transport);
        datastore.enlist(Participant.observer(commit -> {
            if (commit.touches("system/snmp")) {
                Container snmp = commit.after().system().child("snmp");
                security.setUsers(snmp.list("user").stream(), identity.bytes());
                credentials = new Credentials(snmp);
            }
        }));
    }

    public Mib mib() {
        return mib;
    }

    public EngineIdentity identity() {
        return identity;
    }

    /** Seconds since this boot of the engine. */
    public int engineTime() {
        return security.usm.getEngineTime();
    }

    /** One of the counters of the SNMP protocol itself, by its instance. */
    public long counter(OID instance) {
        LongAdder counter = counters.get(instance);
        return counter == null ? 0 : counter.sum();
    }

    public void onAuthenticationFailure(Runnable listener) {
        onAuthenticationFailure = listener;
    }

    /** Starts to answer, and returns the address, which has the real port if 0 was asked for. */
    public InetSocketAddress start() throws IOException {
        transport.listen();
        return new InetSocketAddress(
                transport.getAddress().getInetAddress(),
                transport.getListenAddress().getPort());
    }

    /** Without credentials not even SNMPv3's discovery is answered. */
    private <A extends Address> void received(
            TransportMapping<? super A> source, A sender, ByteBuffer message, TransportStateReference state) {
        if (!credentials.isEmpty()) {
            dispatcher.processMessage(source, sender, message, state);
        }
    }

    private void counted(CounterEvent event) {
        count(event.getOid());
        event.setCurrentValue(Smi.counter32(counter(event.getOid())));
    }

    private void count(OID counter) {
        counters.computeIfAbsent(counter, _ -> new LongAdder()).increment();
        if (counter.equals(SnmpConstants.usmStatsWrongDigests)
                || counter.equals(SnmpConstants.usmStatsUnknownUserNames)
                || counter.equals(SnmpConstants.snmpInBadCommunityNames)) {
            onAuthenticationFailure.run();
        }
    }

    @Override
    public <A extends Address> void processPdu(CommandResponderEvent<A> event) {
        PDU response = answer(event);
        try {
            if (response == null) {
                dispatcher.releaseStateReference(event.getMessageProcessingModel(), event.getPduHandle());
                return;
            }
            dispatcher.returnResponsePdu(
                    event.getMessageProcessingModel(),
                    event.getSecurityModel(),
                    event.getSecurityName(),
                    event.getSecurityLevel(),
                    response,
                    event.getMaxSizeResponsePDU(),
                    event.getStateReference(),
                    new StatusInformation());
        } catch (MessageException e) {
            count(SnmpConstants.snmpSilentDrops);
            LOG.debug("cannot answer {}", event.getPeerAddress(), e);
        }
    }

    private @Nullable PDU answer(CommandResponderEvent<?> event) {
        PDU pdu = event.getPDU();
        InetAddress host = ((UdpAddress) event.getPeerAddress()).getInetAddress();
        boolean v3 = pdu instanceof ScopedPDU;
        Optional<Credentials.Grant> grant = v3
                ? credentials.ofUser(event.getSecurityName())
                : credentials.ofCommunity(event.getSecurityName(), host);
        if (grant.isEmpty()) {
            count(v3 ? SnmpConstants.usmStatsUnknownUserNames : SnmpConstants.snmpInBadCommunityNames);
            return null;
        }
        if (pdu instanceof ScopedPDU scoped && scoped.getContextName().length() > 0) {
            count(SnmpConstants.snmpUnknownContexts);
            return null;
        }
        if (!pdu.isConfirmedPdu() || pdu.getType() == PDU.INFORM) {
            count(SnmpConstants.snmpUnknownPDUHandlers);
            return null;
        }
        int room = Math.min(event.getMaxSizeResponsePDU() - PDU_HEADER_BYTES, MAX_MESSAGE_BYTES - HEADER_BYTES);
        Request request = new Request(
                mib, grant.get().view(), pdu, event.getMessageProcessingModel() == SnmpConstants.version1, room);
        if (v3 && event.getSecurityLevel() != SecurityLevel.AUTH_PRIV) {
            return request.error(PDU.authorizationError, 0);
        }
        if (!v3 && pdu.getType() == PDU.SET && !grant.get().writable()) {
            count(SnmpConstants.snmpInBadCommunityUses);
        }
        try {
            return switch (pdu.getType()) {
                case PDU.GET -> request.get();
                case PDU.GETNEXT -> request.getNext();
                case PDU.GETBULK -> request.getBulk();
                default -> request.set(grant.get(), host, datastore);
            };
        } catch (RuntimeException e) {
            LOG.error("an SNMP request failed", e);
            return request.error(PDU.genErr, 0);
        }
    }

    @Override
    public void close() throws IOException {
        transport.close();
    }
}
