package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.snmp4j.AbstractTarget;
import org.snmp4j.CommunityTarget;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.Snmp;
import org.snmp4j.UserTarget;
import org.snmp4j.event.ResponseEvent;
import org.snmp4j.event.ResponseListener;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.transport.DefaultUdpTransportMapping;

/** One notification target. It has a queue, a thread and a socket of its own, so that a dead one delays no other. */
final class Receiver implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(Receiver.class);
    private static final int QUEUE_LENGTH = 20_000;
    private static final int UNACKNOWLEDGED_INFORMS = 16;

    private final Container settings;
    private final Container credential;
    private final View view;
    private final EngineIdentity identity;
    private final AtomicLong undelivered;
    private final boolean informs;
    private final boolean v3;
    private final UdpAddress address;

    /** A trap is sent by the agent's engine. For an inform the receiver's is authoritative, and needs other keys. */
    private final Security security;

    private final BlockingQueue<Notification> queue = new LinkedBlockingQueue<>(QUEUE_LENGTH);
    private final Semaphore window = new Semaphore(UNACKNOWLEDGED_INFORMS);
    private final AtomicBoolean failing = new AtomicBoolean();
    private final Thread thread;

    /** The engine whose keys are in use; empty while a receiver's has to be discovered. */
    private volatile OctetString engine;

    Receiver(Container settings, Container credential, View view, SnmpServer server, AtomicLong undelivered) {
        this.settings = settings;
        this.credential = credential;
        this.view = view;
        this.undelivered = undelivered;
        identity = server.identity();
        informs = settings.text("type").equals("inform");
        v3 = settings.has("user");
        address = new UdpAddress(InetAddress.ofLiteral(settings.text("address")), settings.integer("port"));
        security = informs ? new Security(identity) : server.security;
        engine = informs ? new OctetString() : new OctetString(identity.bytes());
        thread = Thread.ofPlatform().name("notify-target").daemon().start(this::run);
    }

    /** Queues a notification, if the target's view holds all of it (RFC 3413 §3.3). */
    void offer(Notification notification) {
        boolean visible = view.contains(notification.type())
                && notification.bindings().stream().allMatch(binding -> view.contains(binding.getOid()));
        if (visible && !queue.offer(notification)) {
            failed("its queue is full");
        }
    }

    private void run() {
        try (Snmp snmp = new Snmp(
                security.newDispatcher(),
                new DefaultUdpTransportMapping(new UdpAddress(new InetSocketAddress(0).getAddress(), 0)))) {
            if (informs) {
                snmp.listen();
            }
            while (true) {
                send(snmp, queue.take());
            }
        } catch (InterruptedException _) {
            // The target was removed.
        } catch (IOException e) {
            failed(String.valueOf(e.getMessage()));
        }
    }

    private void send(Snmp snmp, Notification notification) throws InterruptedException {
        if (v3 && engine.length() == 0 && !discover(snmp)) {
            failed("it does not answer");
            return;
        }
        PDU pdu = v3 ? scopedPdu() : new PDU();
        pdu.setType(informs ? PDU.INFORM : PDU.NOTIFICATION);
        pdu.addAll(notification.allBindings());
        try {
            if (informs) {
                window.acquire();
                snmp.send(pdu, target(), null, new Acknowledgement(snmp));
            } else {
                snmp.send(pdu, target());
                failing.set(false);
            }
        } catch (IOException e) {
            window.release(informs ? 1 : 0);
            failed(String.valueOf(e.getMessage()));
        }
    }

    private boolean discover(Snmp snmp) throws InterruptedException {
        for (int attempt = 0; attempt <= settings.integer("retries"); attempt++) {
            byte[] found = snmp.discoverAuthoritativeEngineID(address, settings.integer("timeout"));
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (found != null) {
                engine = new OctetString(found);
                security.usm.removeEngineTime(engine);
                security.setUsers(Stream.of(credential), found);
                return true;
            }
        }
        return false;
    }

    private PDU scopedPdu() {
        ScopedPDU pdu = new ScopedPDU();
        pdu.setContextEngineID(new OctetString(identity.bytes()));
        return pdu;
    }

    private AbstractTarget<UdpAddress> target() {
        AbstractTarget<UdpAddress> target = v3
                ? new UserTarget<>(
                        address, new OctetString(credential.text("name")), engine.getValue(), SecurityLevel.AUTH_PRIV)
                : new CommunityTarget<>(
                        address, new OctetString(credential.text("secret").getBytes(UTF_8)));
        target.setVersion(v3 ? SnmpConstants.version3 : SnmpConstants.version2c);
        target.setTimeout(settings.integer("timeout"));
        target.setRetries(settings.integer("retries"));
        return target;
    }

    private void failed(String why) {
        undelivered.incrementAndGet();
        if (!failing.getAndSet(true)) {
            LOG.warn(
                    "notifications are not reaching the SNMP target {}: {}",
                    DataError.quote(settings.text("name")),
                    why);
        }
    }

    /** Closes, and leaves what is waiting to the target of the same name, if there still is one. */
    void handOver(Collection<Receiver> successors) {
        close();
        List<Notification> waiting = new ArrayList<>();
        queue.drainTo(waiting);
        successors.stream()
                .filter(other -> other.settings.key().equals(settings.key()))
                .findAny()
                .ifPresentOrElse(
                        successor -> waiting.forEach(successor::offer), () -> undelivered.addAndGet(waiting.size()));
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private final class Acknowledgement implements ResponseListener {
        private final Snmp snmp;
        private final AtomicBoolean done = new AtomicBoolean();

        Acknowledgement(Snmp snmp) {
            this.snmp = snmp;
        }

        @Override
        public <A extends Address> void onResponse(ResponseEvent<A> event) {
            if (done.getAndSet(true)) {
                return;
            }
            snmp.cancel(event.getRequest(), this);
            if (event.getResponse() != null && event.getResponse().getType() == PDU.RESPONSE) {
                failing.set(false);
            } else {
                // The receiver may have started again as another engine.
                engine = new OctetString();
                failed("it does not acknowledge informs");
            }
            window.release();
        }
    }
}
