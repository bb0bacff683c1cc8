package io.vccvd.agent.snmp.server;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.access.AccessControl;
import io.vccvd.agent.snmp.udp.UdpSocket;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.MessageDispatcher;
import org.snmp4j.event.CounterEvent;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;

/**
 * Listens for requests, and has SNMP4J-Agent answer them from a {@link Mib}. One thread takes every request. It passes a
 * SET on to a second thread, which has a dispatcher and a processor of its own, and judges the SET afresh in its turn.
 */
public final class SnmpServer implements AutoCloseable {
    /** The largest UDP payload. */
    public static final int MAX_MESSAGE_BYTES = UdpSocket.MAX_BYTES;

    private static final Logger LOG = LogManager.getLogger(SnmpServer.class);

    /** The access control of one configuration, which is built when the first request needs it. */
    private final class Credentials {
        private final Container snmp;
        private final boolean empty;
        private @Nullable AccessControl access;

        Credentials(Container snmp) {
            this.snmp = snmp;
            empty = !snmp.has("community") && !snmp.has("user");
        }

        synchronized AccessControl access() {
            if (access == null) {
                access = new AccessControl(snmp, security.newDispatcher());
            }
            return access;
        }
    }

    private final Security security;
    private final InetSocketAddress address;
    private final Datastore datastore;

    /** Runs after each request, so that a walk cannot hold the engine up on a busy host. */
    private final Runnable giveWay;

    private final Mib mib = new Mib();
    private final Map<OID, LongAdder> counters = new ConcurrentHashMap<>();
    private final RateLimit complaints = new RateLimit(Duration.ofMinutes(1), 1);
    private final SetQueue sets = new SetQueue();
    private volatile Credentials credentials =
            new Credentials(Configuration.empty().system().child("snmp"));
    private volatile Runnable onAuthenticationFailure = () -> {};
    private @Nullable UdpSocket socket;

    /** The port is not taken until {@link #start}. */
    public SnmpServer(InetSocketAddress address, EngineIdentity identity, Datastore datastore, Runnable giveWay) {
        this.giveWay = giveWay;
        this.address = address;
        this.datastore = datastore;
        security = new Security(identity);
        security.counters().addCounterListener(this::counted);
    }

    /** Follows the configuration. The next request is judged by the new credentials. */
    public void committed(Commit commit) {
        if (commit.touches("system/snmp")) {
            Container snmp = commit.after().system().child("snmp");
            security.setUsers(snmp.list("user").stream(), identity().bytes());
            credentials = new Credentials(snmp);
        }
    }

    public Mib mib() {
        return mib;
    }

    public EngineIdentity identity() {
        return security.identity();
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
        return security.usm().getEngineTime();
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
     * Takes the port and starts to answer, with the objects that have been declared so far. Returns the address, which has the real port if 0 was asked for. If it throws,
     * it can be called again.
     */
    public synchronized InetSocketAddress start() throws IOException {
        UdpSocket open = new UdpSocket(address);
        socket = open;
        Registry registry = new Registry(mib);
        Transport writer =
                new Transport(open.address(), dispatcher(registry, _ -> Processor.Turn.NOW), (request, answer) -> {
                    sets.finished();
                    send(open, request, answer);
                });
        MessageDispatcher first = dispatcher(registry, event -> enqueue(event, writer));
        // A SET is read twice, and counted once.
        first.addCounterListener(this::counted);
        Transport reader = new Transport(open.address(), first, (request, answer) -> send(open, request, answer));
        open.listen("snmp", request -> {
            // Without credentials not even SNMPv3's discovery is answered.
            if (!credentials.empty) {
                reader.process(request);
            }
            giveWay.run();
        });
        return open.address();
    }

    private MessageDispatcher dispatcher(Registry registry, Function<CommandResponderEvent<?>, Processor.Turn> turns) {
        Processor processor = new Processor(
                security.usm().getLocalEngineID(), registry, () -> credentials.access(), datastore, turns);
        processor.addCounterListener(this::counted);
        MessageDispatcher dispatcher =
                security.newDispatcher(new Version3(identity(), security.usm(), security.counters()));
        dispatcher.addCommandResponder(processor);
        return dispatcher;
    }

    private Processor.Turn enqueue(CommandResponderEvent<?> set, Transport writer) {
        UdpSocket.Datagram request = ((Transport) set.getTransportMapping()).request();
        return sets.offer(request.peer(), set.getPDU(), () -> writer.process(request))
                ? Processor.Turn.LATER
                : Processor.Turn.NO_ROOM;
    }

    private void send(UdpSocket open, UdpSocket.Datagram request, byte[] answer) {
        try {
            if (!open.sendPreferring(answer, request.peer(), request.local())) {
                dropped(request, "the socket's buffer is full");
            }
        } catch (IOException e) {
            dropped(request, e.getMessage());
        }
    }

    private void dropped(UdpSocket.Datagram request, @Nullable String why) {
        count(SnmpConstants.snmpSilentDrops);
        synchronized (complaints) {
            if (complaints.take(System.nanoTime())) {
                LOG.warn("cannot answer the SNMP manager at {}: {}", CanonicalForm.of(request.peer()), why);
            }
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
    public synchronized void close() {
        sets.close();
        if (socket != null) {
            socket.close();
        }
    }
}
