package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Budget;
import io.vccvd.yang.query.Expression;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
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
    private static final Duration HANG_UP_CHECK = Duration.ofMillis(250);

    final Instant loginTime;
    final Statistics statistics = new Statistics();

    private final NetconfServer server;
    private final Clock clock;
    private final Origin origin;
    private final Transport transport;
    private final Pace pace;
    private final FramedInput input;
    private final FramedOutput output;
    private final AtomicBoolean ended = new AtomicBoolean();

    private volatile @Nullable Thread thread;
    private volatile boolean established;
    private volatile boolean busy;
    private volatile long lastActive;
    private volatile long killedBy;
    private volatile @Nullable Subscription subscription;

    /** The memory of the message under way, from its first byte to the end of its reply. */
    private volatile HeapShare share = new HeapShare();

    private Runnable afterReply = () -> {};
    private long lastHangUpCheck;

    Session(NetconfServer server, Origin origin, Transport transport) {
        this.server = server;
        this.origin = origin;
        this.transport = transport;
        clock = server.clock;
        loginTime = clock.now().truncatedTo(ChronoUnit.SECONDS);
        lastActive = clock.nanos();
        pace = new Pace(lastActive);
        input = new FramedInput(pace.watch(transport.in()), FramedInput.MAX_MESSAGE_BYTES);
        output = new FramedOutput(pace.watch(transport.out()), server.objects.engine()::giveWay);
    }

    @Override
    public Origin origin() {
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
        } catch (RuntimeException | Error e) {
            LOG.error("NETCONF session {} failed", origin.sessionId(), e);
        } finally {
            share.close();
            end(End.OTHER, "an internal error");
            // A request that was under way when the session was killed may have subscribed, or taken a lock, since.
            cancelSubscription();
            server.objects.datastore().sessionEnded(origin);
        }
    }

    private void exchangeHellos() throws IOException, DataException {
        output.write(xml -> Hello.write(xml, server.library.capabilities(), OptionalLong.of(origin.sessionId())));
        count(Statistics.Count.IN_SESSIONS);
        byte[] hello = input.read(share).orElseThrow(() -> new EOFException("the client sent no hello"));
        if (Hello.readClients(XmlParser.parse(hello, share))) {
            input.useChunks();
            output.useChunks();
        }
        established = true;
        server.started(this);
    }

    private void serveRequest() throws IOException {
        share.close();
        server.objects.engine().giveWay();
        share = new HeapShare();
        byte[] message = input.read(share).orElseThrow(() -> new EOFException("the client went away"));
        busy = true;
        lastHangUpCheck = clock.nanos();
        answer(message);
        lastActive = clock.nanos();
        busy = false;
    }

    private void answer(byte[] message) throws IOException {
        List<Element.Attribute> attributes = List.of();
        boolean wellFormed = false;
        List<DataError> errors = List.of();
        try {
            Element rpc = XmlParser.parse(message, share);
            attributes = rpc.attributes();
            Element operation = operationOf(rpc);
            wellFormed = true;
            count(Statistics.Count.IN_RPCS);
            reply(attributes, server.operations.run(operation, this));
        } catch (DataException e) {
            errors = e.errors();
        } catch (RuntimeException | Error e) {
            LOG.error("a request of NETCONF session {} failed", origin.sessionId(), e);
            errors = List.of(internalError(e));
        }
        if (!errors.isEmpty()) {
            if (!wellFormed) {
                count(Statistics.Count.IN_BAD_RPCS);
                attributes = attributes.isEmpty() ? XmlParser.rootAttributes(message) : attributes;
            }
            count(Statistics.Count.OUT_RPC_ERRORS);
            reply(attributes, Reply.errors(errors));
        }
        afterReply.run();
        afterReply = () -> {};
    }

    /** What a client is told of a fault that is the agent's. The details may hold data that it cannot read. */
    static DataError internalError(Throwable fault) {
        return fault instanceof OutOfMemoryError || fault instanceof StackOverflowError
                ? DataError.of(ErrorTag.RESOURCE_DENIED, "the agent ran out of memory for it; its log has the details")
                : DataError.of(
                        ErrorTag.OPERATION_FAILED,
                        "an internal error (" + fault.getClass().getSimpleName()
                                + "); the agent's log has the details");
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

    /** Nothing reads from the client while a request is carried out, so its going must be looked for. */
    @Override
    public boolean isWaiting() {
        if (clock.nanos() - lastHangUpCheck >= HANG_UP_CHECK.toNanos()) {
            lastHangUpCheck = clock.nanos();
            if (hasHungUp()) {
                end(End.DROPPED, "the client went away");
            }
        }
        return !ended.get();
    }

    private boolean hasHungUp() {
        synchronized (output) {
            return transport.hasHungUp().getAsBoolean();
        }
    }

    @Override
    public void reserve(long bytes) throws DataException {
        share.require(bytes);
    }

    /** The memory of the request under way. Only the session's own thread may use it. */
    HeapShare share() {
        return share;
    }

    /** What the filter of the request under way may cost. */
    Budget budget() {
        return new Budget(share, Budget.MAX_STEPS, () -> {
            server.objects.engine().giveWay();
            return isWaiting();
        });
    }

    @Override
    public void tell(Container notification) {
        try {
            sendNotification(clock.now(), notification);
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
                .stackSize(Expression.STACK_BYTES)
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
        return busy || isSubscribed() ? Duration.ZERO : Duration.ofNanos(clock.nanos() - lastActive);
    }

    /** To be called once a second. */
    void endIfStalled() {
        if (pace.hasStalled(clock.nanos(), share.isLarge(), origin.trusted())) {
            end(
                    End.DROPPED,
                    isSubscribed() && !busy && !share.isLarge()
                            ? "its notifications could not be sent: the client has stopped reading"
                            : "the client stalled in the middle of a request or a reply");
        }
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

    /** Ends the session, unless this is called by its own request. */
    void endUnlessCaller(String detail) {
        if (!Thread.currentThread().equals(thread)) {
            end(End.OTHER, detail);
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
            cancelSubscription();
            server.ended(this, reason, detail, killedBy);
            transport.disconnect().run();
        }
    }

    private void cancelSubscription() {
        Subscription current = subscription;
        if (current != null) {
            current.cancel();
        }
    }
}
