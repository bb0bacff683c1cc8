package io.vccvd.agent.netconf;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import jdk.net.ExtendedSocketOptions;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** NETCONF on the Unix socket in the state directory. Whoever can open it owns the agent's files, and may do anything. */
public final class LocalSocket implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(LocalSocket.class);

    private final Path path;
    private final NetconfServer server;
    private final ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);

    public LocalSocket(Path path, NetconfServer server) throws IOException {
        this.server = server;
        this.path = path;
        try {
            Files.deleteIfExists(path);
            SocketPath.use(path, listener::bind);
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        Thread.ofPlatform().name("local-socket").daemon().start(this::listen);
    }

    private void listen() {
        while (listener.isOpen()) {
            try {
                SocketChannel client = listener.accept();
                String user = client.getOption(ExtendedSocketOptions.SO_PEERCRED)
                        .user()
                        .getName();
                if (server.accept(
                                user,
                                Optional.empty(),
                                Channels.newInputStream(client),
                                Channels.newOutputStream(client),
                                () -> close(client))
                        .isEmpty()) {
                    close(client);
                }
            } catch (ClosedChannelException _) {
                return;
            } catch (IOException e) {
                LOG.warn("cannot accept on {}: {}", path, e.getMessage());
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            }
        }
    }

    private static void close(SocketChannel client) {
        try {
            client.close();
        } catch (IOException e) {
            LOG.debug("closing a local session", e);
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        Files.deleteIfExists(path);
    }
}
