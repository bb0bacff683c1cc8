package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.ManagementEvents;
import io.vccvd.agent.managed.Names;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Participant;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.Difference;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The sessions, whichever transport brought them. */
public final class NetconfServer implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(NetconfServer.class);
    private static final Duration HELLO_TIMEOUT = Duration.ofSeconds(60);
    private static final int MAX_LOCAL_SESSIONS = 256;

    final ManagedObjects objects;
    final YangLibrary library = new YangLibrary();
    final Statistics statistics = new Statistics();
    final Operations operations;

    private final Map<Long, Session> sessions = new ConcurrentSkipListMap<>();
    private final Future<?> idleCheck;
    private long lastSessionId;

    public NetconfServer(ManagedObjects objects, ScheduledExecutorService timers) {
        this.objects = objects;
        operations = new Operations(this, objects);
        Monitoring monitoring = new Monitoring(this, objects);
        objects.operational().add("netconf-state", monitoring::addNetconfState);
        objects.operational().add("netconf", monitoring::addStreams);
        objects.operational().add("nacm", monitoring::addNacm);
        objects.operational().add("yang-library", library::addLibrary);
        objects.operational().add("modules-state", library::addModulesState);
        objects.datastore().enlist(Participant.observer(this::endSessionsOfRemovedUsers));
        idleCheck = timers.scheduleWithFixedDelay(this::endIdleSessions, 1, 1, TimeUnit.SECONDS);
    }

    /**
     * Starts a session on a thread of its own, unless there are too many.
     *
     * @param host the client's address; empty for the local socket, whose users are trusted
     * @param disconnect closes the transport without waiting
     */
    synchronized Optional<Session> accept(
            String user, Optional<InetAddress> host, InputStream in, OutputStream out, Runnable disconnect) {
        boolean local = host.isEmpty();
        int limit = local ? MAX_LOCAL_SESSIONS : settings().integer("max-sessions");
        if (sessions.values().stream()
                        .filter(session -> session.origin().trusted() == local)
                        .count()
                >= limit) {
            LOG.warn("refused a NETCONF session of user {}: {} are open already", DataError.quote(user), limit);
            return Optional.empty();
        }
        Session session = new Session(this, new Origin(user, ++lastSessionId, host, local), in, out, disconnect);
        sessions.put(lastSessionId, session);
        Thread.ofPlatform().name("netconf-" + lastSessionId).daemon().start(session::serve);
        return Optional.of(session);
    }

    Collection<Session> sessions() {
        return sessions.values();
    }

    void started(Session session) {
        Origin origin = session.origin();
        LOG.log(level(origin), "NETCONF session started: {}", origin);
        objects.log().publish("netconf-session-start", body -> ManagementEvents.identify(body, origin));
    }

    void ended(Session session, Session.End reason, String detail, long killedBy) {
        Origin origin = session.origin();
        sessions.remove(origin.sessionId());
        if (reason == Session.End.DROPPED || reason == Session.End.TIMEOUT) {
            statistics.count(Statistics.Count.DROPPED_SESSIONS);
        }
        LOG.log(level(origin), "NETCONF session ended: {}: {}", origin, detail);
        objects.log()
                .publish(
                        "netconf-session-end",
                        body -> ManagementEvents.identify(body, origin)
                                .set("killed-by", Optional.of(killedBy).filter(_ -> reason == Session.End.KILLED))
                                .set("termination-reason", Names.of(reason)));
    }

    /** Every command on the local socket is a session, and those are not news. */
    private static Level level(Origin origin) {
        return origin.trusted() ? Level.DEBUG : Level.INFO;
    }

    private void endIdleSessions() {
        for (Session session : sessions.values()) {
            long seconds = session.origin().trusted() ? 0 : settings().number("idle-timeout");
            Duration limit = session.isEstablished() || (seconds > 0 && seconds < HELLO_TIMEOUT.toSeconds())
                    ? Duration.ofSeconds(seconds)
                    : HELLO_TIMEOUT;
            if (!limit.isZero() && session.idleTime().compareTo(limit) > 0) {
                session.end(Session.End.TIMEOUT, "idle for " + limit.toSeconds() + " s");
            }
        }
    }

    private void endSessionsOfRemovedUsers(Commit commit) {
        for (Difference user : commit.entries("system/user")) {
            sessions.values().stream()
                    .filter(session -> user.after() == null
                            && !session.origin().trusted()
                            && user.path().key().contains(session.origin().user()))
                    .forEach(Session::revoke);
        }
    }

    private Container settings() {
        return objects.datastore().running().system().child("netconf");
    }

    @Override
    public void close() {
        idleCheck.cancel(false);
        sessions.values().forEach(session -> session.end(Session.End.OTHER, "the agent is stopping"));
    }
}
