package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.Actions;
import io.vccvd.agent.store.Origin;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** One NETCONF session, from its hello to its end. */
final class Session implements Actions.Caller {
    /** Why a session ended (RFC 6470). */
    enum End {
        CLOSED,
        KILLED,
        DROPPED,
        TIMEOUT,
        BAD_HELLO,
        OTHER
    }

    private static final Logger LOG = LogManager.getLogger(Session.class);

    final Instant loginTime = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    final Statistics statistics = new Statistics();

    private final NetconfServer server;
    private final Origin origin;
    private final FramedInput input;
    private final FramedOutput output;
    private final Runnable disconnect;
    private final AtomicBoolean ended = new AtomicBoolean();

    private volatile @Nullable Thread thread;
    private volatile boolean established;
    private volatile boolean busy;
    private volatile long lastActive = System.nanoTime();
    private volatile long killedBy;
    private volatile @Nullable Subscription subscription;
    private Runnable afterReply = () -> {};
    /** A subscription keeps the filter of its request. */
    private HeapShare subscriptionShare = new HeapShare();

    /** {@code disconnect} closes the transport without waiting. */
    Session(NetconfServer server, Origin origin, InputStream in, OutputStream out, Runnable disconnect) {
        this.server = server;
        this.origin = origin;
        this.disconnect = disconnect;
        input = new FramedInput(in, FramedInput.MAX_MESSAGE_BYTES);
        output = new FramedOutput(out);
    }

    Origin origin() {
        return origin;
    }

    /** Serves the session on the calling thread, until it ends. */
    void serve() {
        thread = Thread.currentThread();
        try {
            exchangeHellos();
            while (!ended.get()) {
                serveRequest();
            }
        } catch (DataException e) {
            count(Statistics.Count.IN_BAD_HELLOS);
            end(End.BAD_HELLO, String.valueOf(e.getMessage()));
        } catch (FramedInput.FramingException e) {
            refuseFraming(e);
        } catch (IOException e) {
            end(End.DROPPED, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            LOG.error("NETCONF session {} failed", origin.sessionId(), e);
        } finally {
            end(End.OTHER, "an internal error");
            subscriptionShare.close();
            // A request that was under way when the session was killed may have taken a lock since.
            server.objects.datastore().sessionEnded(origin);
        }
    }

    private void exchangeHellos() throws IOException, DataException {
        output.write(xml -> Hello.write(xml, server.library.capabilities(), OptionalLong.of(origin.sessionId())));
        count(Statistics.Count.IN_SESSIONS);
        try (HeapShare share = new HeapShare()) {
            byte[] hello = input.read(share).orElseThrow(() -> new EOFException("the client sent no hello"));
            if (Hello.readClients(XmlParser.parse(hello, share))) {
                input.useChunks();
                output.useChunks();
            }
        }
        established = true;
        server.started(this);
    }

    private void serveRequest() throws IOException {
        HeapShare share = new HeapShare();
        Subscription before = subscription;
        try {
            byte[] message = input.read(share).orElseThrow(() -> new EOFException("the client went away"));
            busy = true;
            answer(message, share);
            lastActive = System.nanoTime();
            busy = false;
        } finally {
            if (Objects.equals(subscription, before)) {
                share.close();
            } else {
                subscriptionShare.close();
                subscriptionShare = share;
            }
        }
    }

    private void answer(byte[] message, HeapShare share) throws IOException {
        List<Element.Attribute> attributes = List.of();
        Reply reply;
        boolean wellFormed = false;
        try {
            Element rpc = XmlParser.parse(message, share);
            attributes = rpc.attributes();
            Element operation = operationOf(rpc);
            wellFormed = true;
            count(Statistics.Count.IN_RPCS);
            reply = server.operations.run(operation, this);
        } catch (DataException e) {
            if (!wellFormed) {
                count(Statistics.Count.IN_BAD_RPCS);
                attributes = attributes.isEmpty() ? XmlParser.rootAttributes(message) : attributes;
            }
            count(Statistics.Count.OUT_RPC_ERRORS);
            reply = Reply.errors(e.errors());
        }
        reply(attributes, reply);
        afterReply.run();
        afterReply = () -> {};
    }

    private static Element operationOf(Element rpc) throws DataException {
        if (!rpc.name().equals("rpc") || !rpc.namespace().equals(Element.NETCONF)) {
            throw DataError.of(
                            ErrorTag.MALFORMED_MESSAGE, "expected an rpc element in the namespace " + Element.NETCONF)
                    .exception();
        }
        if (rpc.attribute("", "message-id").isEmpty()) {
            throw DataError.of(ErrorTag.MISSING_ATTRIBUTE, "an rpc needs a message-id")
                    .info("bad-attribute", "message-id")
                    .info("bad-element", "rpc")
                    .exception();
        }
        if (rpc.children().size() != 1) {
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "an rpc holds exactly one operation")
                    .exception();
        }
        return rpc.children().getFirst();
    }

    /** A reply repeats every attribute of its request (RFC 6241 §4.2). */
    private void reply(List<Element.Attribute> attributes, Reply reply) throws IOException {
        output.write(xml -> {
            xml.start("rpc-reply", Element.NETCONF);
            Set<String> declared = new HashSet<>(Set.of("", "xml"));
            for (Element.Attribute attribute : attributes) {
                if (declared.add(attribute.prefix())) {
                    xml.attribute("xmlns:" + attribute.prefix(), attribute.namespace());
                }
                xml.attribute(
                        (attribute.prefix().isEmpty() ? "" : attribute.prefix() + ":") + attribute.name(),
                        attribute.value());
            }
            reply.writeTo(xml);
            xml.end();
        });
    }

    private void refuseFraming(FramedInput.FramingException fault) {
        String cause = String.valueOf(fault.getMessage());
        count(established ? Statistics.Count.IN_BAD_RPCS : Statistics.Count.IN_BAD_HELLOS);
        try {
            reply(List.of(), Reply.errors(List.of(DataError.of(fault.tag, cause))));
        } catch (IOException _) {
            // The session is ending in any case.
        }
        end(End.OTHER, cause);
    }

    void sendNotification(Instant time, Container body) throws IOException {
        output.write(xml -> xml.start("notification", Element.NOTIFICATIONS)
                .leaf("eventTime", time)
                .node(body)
                .end());
        count(Statistics.Count.OUT_NOTIFICATIONS);
    }

    @Override
    public boolean isWaiting() {
        return !ended.get();
    }

    @Override
    public void tell(Container notification) {
        try {
            sendNotification(Instant.now(), notification);
        } catch (IOException e) {
            end(End.DROPPED, String.valueOf(e.getMessage()));
        }
    }

    void count(Statistics.Count count) {
        statistics.count(count);
        server.statistics.count(count);
    }

    /** The locks go before the reply, so that a client that has seen it can take them from another session. */
    Reply closeAfterReply() {
        server.objects.datastore().sessionEnded(origin);
        afterReply = () -> end(End.CLOSED, "closed by the client");
        return Reply.OK;
    }

    Reply subscribeAfterReply(Subscription created) {
        subscription = created;
        afterReply = () -> Thread.ofPlatform()
                .name("notify-" + origin.sessionId())
                .daemon()
                .start(created);
        return Reply.OK;
    }

    boolean isSubscribed() {
        Subscription current = subscription;
        return current != null && current.isActive();
    }

    boolean isEstablished() {
        return established;
    }

    /** How long the client has been expected to speak. */
    Duration idleTime() {
        return busy || isSubscribed() ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - lastActive);
    }

    /** Ends the session of a user who is gone, after the reply if it was this very request that removed the user. */
    void revoke() {
        Runnable end = () -> end(End.OTHER, "its user was removed");
        if (Thread.currentThread().equals(thread)) {
            afterReply = end;
        } else {
            end.run();
        }
    }

    void kill(Origin by) {
        killedBy = by.sessionId();
        end(End.KILLED, "killed by " + by);
        server.objects.datastore().sessionKilled(origin);
    }

    /** Ends the session. Any thread may call it, and it does not wait: the session's own thread releases its locks. */
    void end(End reason, String detail) {
        if (ended.compareAndSet(false, true)) {
            Subscription current = subscription;
            if (current != null) {
                current.cancel();
            }
            server.ended(this, reason, detail, killedBy);
            disconnect.run();
        }
    }
}
