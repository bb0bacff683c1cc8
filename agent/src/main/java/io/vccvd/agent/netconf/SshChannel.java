package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import org.apache.sshd.client.future.DefaultOpenFuture;
import org.apache.sshd.client.future.OpenFuture;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.exception.SshChannelOpenException;
import org.apache.sshd.common.kex.KexState;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.Command;
import org.jspecify.annotations.Nullable;

/** An SSH channel, and the NETCONF session that it carries. */
final class SshChannel extends ChannelSession {
    /** How long it may go without asking for the netconf subsystem. */
    private static final Duration START_TIMEOUT = Duration.ofSeconds(60);

    /** A client that has stopped never answers the close, and its session would keep its locks until it did. */
    private static final Duration CLOSE_GRACE = Duration.ofSeconds(10);

    /** The library collects output until it has a packet as large as the client allows. */
    private static final int MAX_PACKET_BYTES = 32 << 10;

    private final NetconfServer server;
    private final SshConnections connections;
    private final SshConnection connection;

    /** When it is closed, unless it carries a session by then. */
    private volatile Optional<Long> deadline;

    SshChannel(NetconfServer server, SshConnections connections, SshConnection connection) {
        this.server = server;
        this.connections = connections;
        this.connection = connection;
        deadline = after(START_TIMEOUT);
    }

    private Optional<Long> after(Duration time) {
        return Optional.of(server.clock.nanos() + time.toNanos());
    }

    void closeIfDue(long now) {
        if (deadline.filter(due -> now - due >= 0).isPresent()) {
            close(true);
            if (connection.getKexState() != KexState.DONE) {
                // The session's thread may be waiting for the new keys, which only the connection's end interrupts.
                connection.drop("it did not finish a key exchange");
            }
        }
    }

    @Override
    public OpenFuture open(long recipient, long window, long packetSize, Buffer buffer) {
        Optional<String> refusal = connections.admit(this, connection);
        if (refusal.isPresent()) {
            close(true);
            OpenFuture refused = new DefaultOpenFuture(this, null);
            refused.setException(new SshChannelOpenException(
                    getChannelId(), SshConstants.SSH_OPEN_RESOURCE_SHORTAGE, refusal.get()));
            return refused;
        }
        addCloseFutureListener(_ -> {
            connection.lastUsed = server.clock.nanos();
            connection.channels.remove(this);
        });
        return super.open(recipient, window, Math.clamp(packetSize, 1, MAX_PACKET_BYTES), buffer);
    }

    /** Nothing reads the environment, and a client could set variables without end. */
    @Override
    protected void addEnvVariable(String name, String value) {}

    /** The netconf subsystem. */
    Command netconf() {
        return new Subsystem();
    }

    private final class Subsystem implements Command {
        private InputStream input = InputStream.nullInputStream();
        private OutputStream output = OutputStream.nullOutputStream();
        private OutputStream errors = OutputStream.nullOutputStream();
        private @Nullable ExitCallback exit;
        private volatile Optional<Session> session = Optional.empty();

        @Override
        public void start(ChannelSession channel, Environment environment) {
            deadline = Optional.empty();
            if (Logins.isOutdated(connection, server.objects.datastore())) {
                hangUp(1, "vccvd: the password has changed since this connection logged in\n");
                return;
            }
            // The library reports a client that has gone, by calling destroy.
            Transport transport = new Transport(input, output, () -> hangUp(0, ""), () -> false);
            session = server.accept(connection.getUsername(), Optional.of(Logins.hostOf(connection)), transport);
            if (session.isEmpty()) {
                hangUp(1, "vccvd: too many NETCONF sessions are open, or the user is gone\n");
            }
        }

        /** This waits for the client to read, so it gets a thread of its own, which ends with the channel. */
        private void hangUp(int status, String lastWords) {
            deadline = after(CLOSE_GRACE);
            Thread.ofVirtual().start(() -> {
                try {
                    errors.write(lastWords.getBytes(US_ASCII));
                    errors.flush();
                } catch (IOException _) {
                    // The channel is closing in any case.
                }
                requireNonNull(exit).onExit(status);
            });
        }

        @Override
        public void destroy(ChannelSession channel) {
            session.ifPresent(open -> open.end(Session.End.DROPPED, "the client went away"));
        }

        @Override
        public void setInputStream(InputStream stream) {
            input = stream;
        }

        @Override
        public void setOutputStream(OutputStream stream) {
            output = stream;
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
