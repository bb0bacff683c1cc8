package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.BaseNotifications;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.query.Expression;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The sessions, whichever transport brought them. */
public final class NetconfServer implements AutoCloseable {
    static final Duration CHECK_PERIOD = Duration.ofSeconds(1);

    private static final Logger LOG = LogManager.getLogger(NetconfServer.class);
    private static final Duration HELLO_TIMEOUT = Duration.ofSeconds(60);
    private static final int MAX_LOCAL_SESSIONS = 256;

    /** A small heap allows fewer sessions over SSH, whose buffers can reach 1 MiB for each. */
    private static final long HEAP_PER_SESSION = 4 << 20;

    final ManagedObjects objects;
    final Clock clock;
    final YangLibrary library = new YangLibrary();
    final Statistics statistics = new Statistics();
    final Operations operations;

    private final Map<Long, Session> sessions = new ConcurrentSkipListMap<>();

    /** It starts with the first session. */
    private volatile Clock.Timer idleCheck = () -> {};

    /** The sessions whose threads still run. One that has ended may be finishing a request. */
    private final Set<Session> running = ConcurrentHashMap.newKeySet();

    private long lastSessionId;

    public NetconfServer(ManagedObjects objects) {
        this.objects = objects;
        clock = objects.clock().onThread("netconf-timers");
        operations = new Operations(this, objects);
    }

    /** What fills in the state of NETCONF itself, by top-level container. */
    public Map<String, Consumer<Container.Builder>> state() {
        Monitoring monitoring = new Monitoring(this, objects);
        return Map.of(
                "netconf-state", monitoring::addNetconfState,
                "netconf", monitoring::addStreams,
                "commits", new CommitState(objects.datastore().log())::addTo,
                "nacm", monitoring::addNacm,
                "yang-library", library::addLibrary,
                "modules-state", library::addModulesState);
    }

    /**
     * Starts a session on a thread of its own, unless there are too many or its user is gone.
     *
     * @param host the client's address; empty for the local socket, whose users are trusted
     */
    synchronized Optional<Session> accept(String user, Optional<InetAddress> host, Transport transport) {
        boolean local = host.isEmpty();
        if (!local
                && objects.datastore().running().system().list("user").get(user).isEmpty()) {
            return Optional.empty();
        }
        int limit = local ? MAX_LOCAL_SESSIONS : maxSessions();
        if (count(sessions.values(), local) >= limit || count(running, local) >= 2L * limit + 8) {
            LOG.warn(
                    "refused a NETCONF session of user {}: {} are open already{}",
                    DataError.quote(user),
                    limit,
                    !local && limit == heapsSessions() ? ", and -Xmx allows no more" : "");
            return Optional.empty();
        }
        if (lastSessionId == 0) {
            idleCheck = clock.every(CHECK_PERIOD, CHECK_PERIOD, this::endIdleSessions);
        }
        Session session = new Session(this, new Origin(user, ++lastSessionId, host, local), transport);
        sessions.put(lastSessionId, session);
        running.add(session);
        try {
            Thread.ofPlatform()
                    .name("netconf-" + lastSessionId)
                    .stackSize(Expression.STACK_BYTES)
                    .daemon()
                    .start(() -> serve(session));
            return Optional.of(session);
        } catch (OutOfMemoryError e) {
            LOG.warn("refused a NETCONF session of user {}: {}", DataError.quote(user), e.getMessage());
            sessions.remove(lastSessionId);
            running.remove(session);
            return Optional.empty();
        }
    }

    private static long count(Collection<Session> sessions, boolean local) {
        return sessions.stream()
                .filter(session -> session.origin().trusted() == local)
                .count();
    }

    private void serve(Session session) {
        try {
            session.serve();
        } finally {
            running.remove(session);
        }
    }

    Collection<Session> sessions() {
        return sessions.values();
    }

    void started(Session session) {
        Origin origin = session.origin();
        LOG.log(level(origin), "NETCONF session started: {}", origin);
        objects.stream().publish("netconf-session-start", body -> BaseNotifications.identify(body, origin));
    }

    void ended(Session session, Session.End reason, String detail, long killedBy) {
        Origin origin = session.origin();
        sessions.remove(origin.sessionId());
        if (reason == Session.End.DROPPED || reason == Session.End.TIMEOUT) {
            statistics.count(Statistics.Count.DROPPED_SESSIONS);
        }
        LOG.log(level(origin), "NETCONF session ended: {}: {}", origin, detail);
        objects.stream()
                .publish(
                        "netconf-session-end",
                        body -> BaseNotifications.identify(body, origin)
                                .set("killed-by", Optional.of(killedBy).filter(_ -> reason == Session.End.KILLED))
                                .set("termination-reason", CanonicalForm.of(reason)));
    }

    /** Every command on the local socket is a session, and those are not news. */
    private static Level level(Origin origin) {
        return origin.trusted() ? Level.DEBUG : Level.INFO;
    }

    private void endIdleSessions() {
        for (Session session : sessions.values()) {
            long seconds = session.origin().trusted() ? 0 : idleTimeout().toSeconds();
            Duration limit = session.isEstablished() || (seconds > 0 && seconds < HELLO_TIMEOUT.toSeconds())
                    ? Duration.ofSeconds(seconds)
                    : HELLO_TIMEOUT;
            if (!limit.isZero() && session.idleTime().compareTo(limit) > 0) {
                session.end(Session.End.TIMEOUT, "idle for " + limit.toSeconds() + " s");
            }
            session.endIfStalled();
        }
    }

    /** Ends the sessions of a user who is removed, and the other sessions of one whose password is changed or removed. */
    public void endRevokedSessions(Commit commit) {
        for (Difference user : commit.entries("system/user")) {
            Stream<Session> affected = sessions.values().stream()
                    .filter(session -> !session.origin().trusted()
                            && user.path().key().contains(session.origin().user()));
            if (user.after() == null) {
                affected.forEach(Session::revoke);
            } else if (user.before() instanceof Container old
                    && user.after() instanceof Container now
                    && old.has("password")
                    && !old.optional("password").equals(now.optional("password"))) {
                affected.filter(session ->
                                session.origin().sessionId() != commit.origin().sessionId())
                        .forEach(session -> session.endUnlessCaller("its user's password was changed"));
            }
        }
    }

    /** Zero if sessions may be idle for ever. */
    Duration idleTimeout() {
        return Duration.ofSeconds(settings().number("idle-timeout"));
    }

    /** How many sessions may be open over SSH. */
    int maxSessions() {
        return (int) Math.min(settings().number("max-sessions"), heapsSessions());
    }

    private static long heapsSessions() {
        return Runtime.getRuntime().maxMemory() / HEAP_PER_SESSION;
    }

    private Container settings() {
        return objects.datastore().running().system().child("netconf");
    }

    @Override
    public void close() {
        idleCheck.cancel();
        sessions.values().forEach(session -> session.end(Session.End.OTHER, "the agent is stopping"));
    }
}
