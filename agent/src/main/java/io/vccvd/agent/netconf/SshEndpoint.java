package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Participant;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.security.KeyPair;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.session.SessionHeartbeatController;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.command.Command;
import org.apache.sshd.server.subsystem.SubsystemFactory;
import org.jspecify.annotations.Nullable;

/** NETCONF over SSH (RFC 6242). The netconf subsystem is all that it offers: no shell, no commands, no forwarding. */
public final class SshEndpoint implements AutoCloseable {
    private static final Duration LOGIN_TIMEOUT = Duration.ofSeconds(60);
    private static final Duration HEARTBEAT = Duration.ofSeconds(30);

    private static final Duration CLOSE_GRACE = Duration.ofSeconds(10);

    /** How long a client may leave output unread before it is dropped. */
    private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(30);

    /** A connection that carries no session is closed after this long. */
    private static final Duration UNUSED_TIMEOUT = Duration.ofMinutes(10);

    private static final int ATTEMPTS_PER_CONNECTION = 10;
    private static final int MAX_LOGINS_IN_PROGRESS = 128;

    private final SshServer ssh = SshServer.setUpDefaultServer();
    private final NetconfServer server;
    private final Logins logins;
    private final CallHome callHome;

    /** Makes the endpoint, which listens once it is started. */
    public SshEndpoint(NetconfServer server, List<KeyPair> hostKeys, ScheduledExecutorService timers) {
        this.server = server;
        logins = new Logins(server.objects.datastore());
        callHome = new CallHome(ssh, timers);
        SshAlgorithms.restrict(ssh);
        ssh.setKeyPairProvider(KeyPairProvider.wrap(hostKeys));
        ssh.setUserAuthFactories(List.of(UserAuthPublicKeyFactory.INSTANCE, UserAuthPasswordFactory.INSTANCE));
        ssh.setPasswordAuthenticator(logins::byPassword);
        ssh.setPublickeyAuthenticator(logins::byKey);
        ssh.setChannelFactories(List.of(ChannelSessionFactory.INSTANCE));
        ssh.setSubsystemFactories(List.of(new Subsystem()));
        ssh.setSessionHeartbeat(SessionHeartbeatController.HeartbeatType.IGNORE, HEARTBEAT);
        ssh.addSessionListener(new LoginLimit());
        CoreModuleProperties.SERVER_IDENTIFICATION.set(ssh, "vccvd");
        CoreModuleProperties.AUTH_TIMEOUT.set(ssh, LOGIN_TIMEOUT);
        CoreModuleProperties.MAX_AUTH_REQUESTS.set(ssh, ATTEMPTS_PER_CONNECTION);
        CoreModuleProperties.IDLE_TIMEOUT.set(ssh, UNUSED_TIMEOUT);
        CoreModuleProperties.NIO2_READ_TIMEOUT.set(ssh, Duration.ZERO);
        CoreModuleProperties.WAIT_FOR_SPACE_TIMEOUT.set(ssh, WRITE_TIMEOUT);
        CoreModuleProperties.TCP_NODELAY.set(ssh, true);
        CoreModuleProperties.SOCKET_KEEPALIVE.set(ssh, true);
        CoreModuleProperties.SOCKET_BACKLOG.set(ssh, MAX_LOGINS_IN_PROGRESS);
        server.objects.datastore().enlist(Participant.observer(commit -> {
            if (commit.touches("system/netconf/call-home")) {
                callHome.configure(commit.after().system().list("netconf/call-home"));
            }
        }));
    }

    /** Listens, and returns the address, which has the real port if 0 was asked for. */
    public InetSocketAddress start(InetSocketAddress address) throws IOException {
        ssh.setHost(address.getAddress().getHostAddress());
        ssh.setPort(address.getPort());
        ssh.start();
        callHome.start();
        return new InetSocketAddress(address.getAddress(), ssh.getPort());
    }

    @Override
    public void close() throws IOException {
        callHome.close();
        ssh.stop(true);
    }

    private final class LoginLimit implements SessionListener {
        @Override
        public void sessionCreated(org.apache.sshd.common.session.Session session) {
            if (ssh.getActiveSessions().stream()
                            .filter(other -> !other.isAuthenticated())
                            .count()
                    > MAX_LOGINS_IN_PROGRESS) {
                session.close(true);
            }
        }
    }

    private final class Subsystem implements SubsystemFactory {
        @Override
        public String getName() {
            return "netconf";
        }

        @Override
        public Command createSubsystem(ChannelSession channel) {
            return new Channel();
        }
    }

    /** Joins an SSH channel to a session. */
    private final class Channel implements Command {
        private InputStream in = InputStream.nullInputStream();
        private OutputStream out = OutputStream.nullOutputStream();
        private OutputStream errors = OutputStream.nullOutputStream();
        private @Nullable ExitCallback exit;
        private volatile Optional<Session> session = Optional.empty();

        @Override
        public void start(ChannelSession channel, Environment environment) throws IOException {
            String user = channel.getSession().getUsername();
            ExitCallback callback = requireNonNull(exit);
            // Closing waits for a blocked write, so it gets a thread of its own.
            Runnable disconnect = () -> Thread.ofVirtual().start(() -> hangUp(channel, callback));
            session = logins.user(user)
                    .flatMap(_ ->
                            server.accept(user, Optional.of(Logins.hostOf(channel.getSession())), in, out, disconnect));
            if (session.isEmpty()) {
                errors.write("vccvd: too many NETCONF sessions are open, or the user is gone\n".getBytes(US_ASCII));
                errors.flush();
                callback.onExit(1);
            }
        }

        /** A client that has stopped never answers the close, and its session would keep its locks until it did. */
        private static void hangUp(ChannelSession channel, ExitCallback callback) {
            CompletableFuture.delayedExecutor(CLOSE_GRACE.toMillis(), TimeUnit.MILLISECONDS)
                    .execute(() -> channel.close(true));
            callback.onExit(0);
        }

        @Override
        public void destroy(ChannelSession channel) {
            session.ifPresent(open -> open.end(Session.End.DROPPED, "the client went away"));
        }

        @Override
        public void setInputStream(InputStream stream) {
            in = stream;
        }

        @Override
        public void setOutputStream(OutputStream stream) {
            out = stream;
        }

        @Override
        public void setErrorStream(OutputStream stream) {
            errors = stream;
        }

        @Override
        public void setExitCallback(ExitCallback callback) {
            exit = callback;
        }
    }
}
