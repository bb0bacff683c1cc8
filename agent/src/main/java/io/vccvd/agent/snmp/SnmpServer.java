package io.vccvd.agent.snmp;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Participant;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.event.CounterEvent;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** Listens for requests, decides who sent them, and answers from a {@link Mib}. */
public final class SnmpServer implements AutoCloseable {
    /** The largest UDP payload. */
    public static final int MAX_MESSAGE_BYTES = UdpSocket.MAX_BYTES;

    private static final Logger LOG = LogManager.getLogger(SnmpServer.class);

    /** The most that the headers of an SNMPv1 or SNMPv2c message take, with the longest community. */
    private static final int HEADER_BYTES = 400;

    final Security security;

    private final InetSocketAddress address;
    private final Datastore datastore;
    /** Runs after each request, so that a walk cannot hold the engine up on a busy host. */
    private final Runnable giveWay;

    private final Mib mib = new Mib();
    private final Map<OID, LongAdder> counters = new ConcurrentHashMap<>();
    private final RateLimit complaints = new RateLimit(Duration.ofMinutes(1), 1);
    private final SetQueue sets = new SetQueue();
    private volatile Credentials credentials = Credentials.NONE;
    private volatile Runnable onAuthenticationFailure = () -> {};
    private @Nullable UdpSocket socket;

    /** The port is not taken until {@link #start}. */
    public SnmpServer(InetSocketAddress address, EngineIdentity identity, Datastore datastore, Runnable giveWay) {
        this.giveWay = giveWay;
        this.address = address;
        this.datastore = datastore;
        security = new Security(identity);
        security.counters.addCounterListener(this::counted);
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
        return security.identity;
    }

    /** The address as it was asked for. */
    public InetSocketAddress address() {
        return address;
    }

    /** The engine's user-based security, with which traps are sent too. */
    public Security security() {
        return security;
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

    /**
     * Takes the port and starts to answer. Returns the address, which has the real port if 0 was asked for. If it throws,
     * it can be called again.
     */
    public synchronized InetSocketAddress start() throws IOException {
        UdpSocket open = new UdpSocket(address);
        socket = open;
        // A SET is read a second time when its turn comes, and is judged by the credentials as they are then.
        Responder writer = new Responder(open, security, (event, request) -> respond(event, request, null));
        Responder reader = new Responder(open, security, (event, request) -> respond(event, request, writer));
        reader.dispatcher.addCounterListener(this::counted);
        open.listen("snmp", request -> {
            // Without credentials not even SNMPv3's discovery is answered, nor with a boot count that may come again.
            if (!credentials.isEmpty() && (identity().isCounted() || !Envelope.isVersion3(request.data()))) {
                reader.process(request);
            }
            giveWay.run();
        });
        return open.address();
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

    /** {@code writer} is where a SET waits its turn, or null if it is in its turn. */
    private void respond(CommandResponderEvent<?> event, UdpSocket.Datagram datagram, @Nullable Responder writer) {
        try {
            PDU response = answer(event, datagram, writer);
            if (writer == null) {
                sets.finished();
            }
            if (response != null) {
                event.getMessageDispatcher()
                        .returnResponsePdu(
                                event.getMessageProcessingModel(),
                                event.getSecurityModel(),
                                event.getSecurityName(),
                                event.getSecurityLevel(),
                                response,
                                // SNMP4J's own figure allows for the longest headers that there could be.
                                MAX_MESSAGE_BYTES,
                                event.getStateReference(),
                                new StatusInformation());
                return;
            }
        } catch (IOException e) {
            count(SnmpConstants.snmpSilentDrops);
            complain(datagram, e);
        } catch (RuntimeException e) {
            // SNMP4J would keep it to itself.
            LOG.error("an SNMP request failed", e);
        }
        event.getMessageDispatcher().releaseStateReference(event.getMessageProcessingModel(), event.getPduHandle());
    }

    private void complain(UdpSocket.Datagram request, IOException e) {
        synchronized (complaints) {
            if (complaints.take(System.nanoTime())) {
                LOG.warn("cannot answer the SNMP manager at {}: {}", CanonicalForm.of(request.peer()), e.getMessage());
            }
        }
    }

    private @Nullable PDU answer(
            CommandResponderEvent<?> event, UdpSocket.Datagram datagram, @Nullable Responder writer)
            throws IOException {
        PDU pdu = event.getPDU();
        InetAddress host = datagram.peer().getAddress();
        boolean v3 = pdu instanceof ScopedPDU;
        Optional<Credentials.Grant> grant = v3
                ? credentials.ofUser(event.getSecurityName())
                : credentials.ofCommunity(event.getSecurityName(), host);
        if (grant.isEmpty()) {
            return refuse(event, v3 ? SnmpConstants.usmStatsUnknownUserNames : SnmpConstants.snmpInBadCommunityNames);
        }
        if (!pdu.isConfirmedPdu() || pdu.getType() == PDU.INFORM) {
            return refuse(event, SnmpConstants.snmpUnknownPDUHandlers);
        }
        if (pdu instanceof ScopedPDU scoped && scoped.getContextName().length() > 0) {
            return refuse(event, SnmpConstants.snmpUnknownContexts);
        }
        int room = pdu instanceof ScopedPDU scoped
                ? Envelope.read(datagram.data()).roomForAnswer(pdu, scoped.getContextEngineID(), engineTime() + 60)
                : MAX_MESSAGE_BYTES - HEADER_BYTES;
        Request request = new Request(
                mib, grant.get().view(), pdu, event.getMessageProcessingModel() == SnmpConstants.version1, room);
        if (v3 && event.getSecurityLevel() != SecurityLevel.AUTH_PRIV) {
            return request.error(PDU.authorizationError, 0);
        }
        if (!v3 && pdu.getType() == PDU.SET && !grant.get().writable()) {
            count(SnmpConstants.snmpInBadCommunityUses);
        }
        if (writer != null && pdu.getType() == PDU.SET && grant.get().writable()) {
            return sets.offer(datagram.peer(), pdu, () -> writer.process(datagram))
                    ? null
                    : request.error(PDU.resourceUnavailable, Math.min(1, pdu.size()));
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

    /** Counts a request that cannot be served. In SNMPv3 the counter is reported (RFC 3412 §4.2.2.1, RFC 3413 §3.2). */
    private @Nullable PDU refuse(CommandResponderEvent<?> event, OID counter) {
        count(counter);
        if (!(event.getPDU() instanceof ScopedPDU request && request.isConfirmedPdu())) {
            return null;
        }
        ScopedPDU report = new ScopedPDU();
        report.setType(PDU.REPORT);
        report.setRequestID(request.getRequestID());
        report.setContextEngineID(security.usm.getLocalEngineID());
        report.add(new VariableBinding(counter, Smi.counter32(counter(counter))));
        return report;
    }

    @Override
    public synchronized void close() {
        sets.close();
        if (socket != null) {
            socket.close();
        }
    }
}
