package io.vccvd.agent.netconf;

import io.vccvd.yang.data.DataError;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;

/**
 * Limits the SSH connections and their channels, in number and in time. The library's own time-outs follow the wall
 * clock, and its idle time-out takes our heartbeat for activity.
 */
final class SshConnections implements SessionListener {
    static final int MAX_LOGINS_IN_PROGRESS = 128;

    private static final Logger LOG = LogManager.getLogger(SshConnections.class);

    private static final Duration LOGIN_TIMEOUT = Duration.ofSeconds(60);
    private static final Duration UNUSED_TIMEOUT = Duration.ofMinutes(10);

    private static final int MAX_CHANNELS_PER_CONNECTION = 64;

    /** A user may have a few more connections and channels than sessions, so that a refused session is told why. */
    private static final int SPARE = 8;

    /** A small heap allows fewer logins in progress, so that they take an eighth of it at most. */
    private static final long HEAP_PER_LOGIN = 2 << 20;

    private final NetconfServer server;
    private final int maxLogins =
            Math.clamp(Runtime.getRuntime().maxMemory() / HEAP_PER_LOGIN, 8, MAX_LOGINS_IN_PROGRESS);

    /** The oldest first. */
    private final Set<SshConnection> open = new LinkedHashSet<>();

    SshConnections(NetconfServer server) {
        this.server = server;
    }

    private synchronized List<SshConnection> those(Predicate<SshConnection> test) {
        return open.stream().filter(test).toList();
    }

    /** Room is made at the cost of the address that holds the most, so no address can keep another from logging in. */
    @Override
    public void sessionCreated(Session session) {
        synchronized (this) {
            open.add((SshConnection) session);
        }
        List<SshConnection> waiting = those(other -> !other.isAuthenticated() && !other.isCallHome());
        waiting.stream().collect(Collectors.groupingBy(SshConnections::source)).values().stream()
                .max(Comparator.<List<SshConnection>>comparingInt(List::size)
                        .thenComparingInt(crowd -> -waiting.indexOf(crowd.getFirst())))
                .filter(crowd -> crowd.size() > maxLogins / 2 || waiting.size() > maxLogins)
                .ifPresent(crowd -> crowd.getFirst().drop("too many from there are waiting to log in"));
    }

    /** One host may have all the addresses of an IPv6 /64. */
    private static String source(SshConnection connection) {
        InetAddress host = Logins.hostOf(connection);
        byte[] address = host.getAddress();
        return HexFormat.of().formatHex(Arrays.copyOf(address, Math.min(address.length, 8)));
    }

    @Override
    public synchronized void sessionClosed(Session session) {
        open.remove((SshConnection) session);
    }

    /** A connection over a limit takes the place of the user's oldest that is unused, which may be itself. */
    @Override
    public void sessionEvent(Session session, Event event) {
        if (event == Event.Authenticated) {
            SshConnection connection = (SshConnection) session;
            connection.lastUsed = server.clock.nanos();
            List<SshConnection> all = those(other -> other.isAuthenticated() && !other.isCallHome());
            List<SshConnection> own = sameUser(all, connection);
            if (own.size() > limitOfUser() || all.size() > 2 * limitOfUser()) {
                own.stream()
                        .filter(other -> other.channels.isEmpty())
                        .findFirst()
                        .ifPresent(unused -> unused.drop(
                                "user " + DataError.quote(connection.getUsername()) + " has too many connections"));
            }
        }
    }

    /** Counts a new channel, or says why it is refused. */
    synchronized Optional<String> admit(SshChannel channel, SshConnection connection) {
        List<SshConnection> all = those(SshConnection::isAuthenticated);
        String refusal;
        if (connection.channels.size() >= MAX_CHANNELS_PER_CONNECTION) {
            refusal = "a connection has at most " + MAX_CHANNELS_PER_CONNECTION;
        } else if (channels(sameUser(all, connection)) >= limitOfUser()) {
            refusal = "a user has at most " + limitOfUser();
        } else if (channels(all) >= 2 * limitOfUser()) {
            refusal = "all users together have at most " + 2 * limitOfUser();
        } else {
            connection.channels.add(channel);
            return Optional.empty();
        }
        LOG.warn("refused an SSH channel of user {}: {}", DataError.quote(connection.getUsername()), refusal);
        return Optional.of(refusal);
    }

    private int limitOfUser() {
        return server.maxSessions() + SPARE;
    }

    private static List<SshConnection> sameUser(List<SshConnection> connections, SshConnection one) {
        return connections.stream()
                .filter(other -> other.getUsername().equals(one.getUsername()))
                .toList();
    }

    private static int channels(List<SshConnection> connections) {
        return connections.stream().mapToInt(other -> other.channels.size()).sum();
    }

    void closeOverdue() {
        long now = server.clock.nanos();
        Duration idle = server.idleTimeout();
        Duration unused = idle.isZero() || idle.compareTo(UNUSED_TIMEOUT) > 0 ? UNUSED_TIMEOUT : idle;
        for (SshConnection connection : those(_ -> true)) {
            boolean loggedIn = connection.isAuthenticated();
            Duration limit = loggedIn ? unused : LOGIN_TIMEOUT;
            if (connection.channels.isEmpty() && now - connection.lastUsed > limit.toNanos()) {
                connection.drop(
                        (loggedIn ? "it had no session for " : "it did not log in within ") + limit.toSeconds() + " s");
            }
            connection.channels.forEach(channel -> channel.closeIfDue(now));
        }
    }
}
