package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.store.Access;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Budget;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** One session's stream of notifications (RFC 5277), sent by a thread of its own. */
final class Subscription implements Runnable {
    /** The wall clock may be stepped, so the stop time is looked at again this often. */
    private static final Duration STOP_CHECK = Duration.ofSeconds(1);

    /** A filter is applied to every notification, each of which is small. */
    private static final long MAX_STEPS = 1_000_000;

    private static final Logger LOG = LogManager.getLogger(Subscription.class);

    private final Session session;
    private final Clock clock;
    private final HeapShare filterShare = HeapShare.forSubscription();
    private final Datastore datastore;
    private final Filter filter;
    private final Optional<Instant> start;
    private final Optional<Instant> stop;
    private final EventStream.Reader reader;

    Subscription(Element operation, Session session, ManagedObjects objects) throws DataException {
        this.session = session;
        datastore = objects.datastore();
        clock = objects.clock();
        Parameters parameters = new Parameters(operation, "stream", "filter", "startTime", "stopTime");
        parameters.choice("stream", Monitoring.STREAM);
        filter = Filter.read(parameters.optional("filter"));
        start = time(parameters, "startTime");
        stop = time(parameters, "stopTime");
        if (stop.isPresent() && start.isEmpty()) {
            throw parameters.missing("startTime");
        }
        if (start.isPresent() && start.get().isAfter(clock.now())) {
            throw badTime("startTime", "is in the future");
        }
        if (stop.isPresent() && stop.get().isBefore(start.get())) {
            throw badTime("stopTime", "is before startTime");
        }
        filterShare.require(session.share().used());
        reader = objects.stream()
                .open(start.isPresent(), () -> session.end(Session.End.DROPPED, "it did not read its notifications"));
    }

    private static Optional<Instant> time(Parameters parameters, String name) throws DataException {
        try {
            return parameters.text(name).map(text -> OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeParseException _) {
            throw badTime(name, "is not a date and time such as 2026-01-31T12:00:00Z");
        }
    }

    private static DataException badTime(String name, String cause) {
        return DataError.of(ErrorTag.BAD_ELEMENT, name + " " + cause)
                .info("bad-element", name)
                .exception();
    }

    boolean isActive() {
        return reader.isOpen();
    }

    synchronized void cancel() {
        reader.close();
        filterShare.close();
    }

    @Override
    public void run() {
        try {
            deliver();
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            session.end(Session.End.DROPPED, "its notifications could not be sent: " + e.getMessage());
        } finally {
            cancel();
        }
    }

    private void deliver() throws IOException, InterruptedException {
        try {
            if (start.isPresent()) {
                replay(start.get());
            }
            follow();
        } catch (DataException e) {
            fail(String.valueOf(e.getMessage()));
        } catch (RuntimeException | Error e) {
            LOG.error(
                    "a notification for NETCONF session {} failed",
                    session.origin().sessionId(),
                    e);
            fail(Session.internalError(e).cause());
        }
    }

    /** Ends the subscription and says why. The session goes on, and may subscribe again. */
    private void fail(String reason) throws IOException {
        if (isActive()) {
            LOG.warn("the subscription of {} has ended: {}", session.origin(), reason);
            cancel();
            session.sendNotification(
                    clock.now(),
                    Container.builder(Schema.get().root().notification("subscription-failed"))
                            .set("reason", reason)
                            .build());
            sendMarker("notificationComplete");
        }
    }

    private void replay(Instant from) throws IOException, DataException, InterruptedException {
        while (reader.isReplaying()) {
            Optional<EventStream.Entry> entry = reader.next(Duration.ZERO);
            if (entry.isPresent()
                    && !entry.get().time().isBefore(from)
                    && !isOver(entry.get().time())) {
                offer(entry.get());
            }
        }
        sendMarker("replayComplete");
    }

    private void follow() throws IOException, DataException, InterruptedException {
        while (reader.isOpen()) {
            Duration patience = stop.isEmpty() ? Duration.ofDays(1) : isOver(clock.now()) ? Duration.ZERO : STOP_CHECK;
            Optional<EventStream.Entry> entry = reader.next(patience);
            if (isOver(entry.map(EventStream.Entry::time).orElseGet(clock::now))) {
                reader.close();
                sendMarker("notificationComplete");
            } else if (entry.isPresent()) {
                offer(entry.get());
            }
        }
    }

    private boolean isOver(Instant time) {
        return stop.isPresent() && time.isAfter(stop.get());
    }

    private void offer(EventStream.Entry entry) throws IOException, DataException {
        Access access = datastore.access(session.origin());
        if (!access.mayReceive(entry.type())) {
            session.count(Statistics.Count.DENIED_NOTIFICATIONS);
            return;
        }
        Container body = withoutHiddenEdits(entry.body(), access);
        if (isWanted(body)) {
            session.sendNotification(entry.time(), body);
        }
    }

    private boolean isWanted(Container body) throws DataException {
        try (HeapShare share = new HeapShare()) {
            return filter.lets(body, new Budget(share, MAX_STEPS, this::isActive));
        }
    }

    /** The target of an edit names list entries, which the user may not be allowed to know of. */
    private static Container withoutHiddenEdits(Container body, Access access) {
        if (!body.schema().name().equals("netconf-config-change")) {
            return body;
        }
        return body.with(body.list("edit")
                .view(edit -> Optional.of(edit)
                        .filter(_ -> access.maySee(
                                DataPath.of(InstancePath.of(edit.text("target"), Schema.get()), Schema.get())))));
    }

    private void sendMarker(String name) throws IOException {
        session.sendNotification(
                clock.now(), Container.empty(Schema.get().root().notification(name)));
    }
}
