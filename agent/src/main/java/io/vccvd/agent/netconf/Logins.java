package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.AuthorizedKeys;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Passwords;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.PublicKey;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.server.session.ServerSession;

/** Checks passwords and keys against the running configuration, and slows down whoever guesses. */
final class Logins {
    private static final Logger LOG = LogManager.getLogger(Logins.class);

    private static final int FAILURES_AT_ONCE = 10;
    private static final Duration FAILURE_SPACING = Duration.ofSeconds(6);
    private static final int REMEMBERED = 4096;

    private final Datastore datastore;
    private final Clock clock;

    /** The wrong passwords that each address may still give for each user, with the least recent forgotten first. */
    private final LinkedHashMap<String, RateLimit> failures = new LinkedHashMap<>(16, 0.75f, true);

    Logins(Datastore datastore, Clock clock) {
        this.clock = clock;
        this.datastore = datastore;
    }

    static InetAddress hostOf(ServerSession session) {
        return ((InetSocketAddress) session.getClientAddress()).getAddress();
    }

    boolean byPassword(String name, String password, ServerSession session) {
        Optional<Container> user = user(name);
        // Unknown names share one allowance, so that trying many cannot push a known one out of memory.
        String who =
                CanonicalForm.of(hostOf(session)) + " " + user.map(_ -> name).orElse("");
        boolean blocked = !allowance(who, false);
        Optional<String> hash = user.flatMap(found -> found.optional("password"));
        if (!blocked && Passwords.matches(password, hash)) {
            ((SshConnection) session).password = hash;
            return true;
        }
        allowance(who, true);
        logFailure(user.map(_ -> "user " + DataError.quote(name)).orElse("an unknown user"), session, blocked);
        return false;
    }

    boolean byKey(String name, PublicKey key, ServerSession session) {
        return user(name).stream()
                .flatMap(user -> user.values("authorized-key").stream())
                .flatMap(line -> AuthorizedKeys.parse(line).stream())
                .anyMatch(authorized -> KeyUtils.compareKeys(authorized, key));
    }

    /** Whether a connection logged in with a password that its user no longer has. */
    static boolean isOutdated(SshConnection connection, Datastore datastore) {
        return connection.password.isPresent()
                && datastore
                        .running()
                        .system()
                        .list("user")
                        .get(connection.getUsername())
                        .filter(user -> !user.optional("password").equals(connection.password))
                        .isPresent();
    }

    private Optional<Container> user(String name) {
        return datastore.running().system().list("user").get(name);
    }

    private synchronized boolean allowance(String who, boolean spend) {
        RateLimit limit = failures.computeIfAbsent(who, _ -> new RateLimit(FAILURE_SPACING, FAILURES_AT_ONCE));
        if (failures.size() > REMEMBERED) {
            failures.pollFirstEntry();
        }
        return spend ? limit.take(clock.nanos()) : limit.allows(clock.nanos());
    }

    /** An unknown name is not logged: it may be a password typed in the wrong place. */
    private static void logFailure(String user, ServerSession session, boolean blocked) {
        LOG.warn(
                "login of {} at {} refused: {}",
                user,
                CanonicalForm.of(hostOf(session)),
                blocked ? "too many wrong passwords" : "wrong password");
    }
}
