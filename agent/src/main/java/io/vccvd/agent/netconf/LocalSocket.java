package io.vccvd.agent.netconf;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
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

    private LocalSocket(Path path, NetconfServer server) throws IOException {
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
    }

    /** Listens, and accepts on a thread of its own. */
    public static LocalSocket open(Path path, NetconfServer server) throws IOException {
        LocalSocket socket = new LocalSocket(path, server);
        Thread.ofPlatform().name("local-socket").daemon().start(socket::listen);
        return socket;
    }

    private void listen() {
        while (listener.isOpen()) {
            try {
                admit(listener.accept());
            } catch (ClosedChannelException _) {
                return;
            } catch (IOException | RuntimeException | Error e) {
                LOG.warn("cannot accept on {}: {}", path, e.toString());
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            }
        }
    }

    private void admit(SocketChannel client) throws IOException {
        boolean accepted = false;
        try {
            String user =
                    client.getOption(ExtendedSocketOptions.SO_PEERCRED).user().getName();
            accepted = server.accept(user, Optional.empty(), transport(client)).isPresent();
        } finally {
            if (!accepted) {
                close(client);
            }
        }
    }

    private static Transport transport(SocketChannel client) {
        return new Transport(
                Channels.newInputStream(client),
                Channels.newOutputStream(client),
                () -> close(client),
                () -> hasHungUp(client));
    }

    /**
     * A read could not tell a client that has gone from one that has only finished sending, and waits for its reply. But
     * a socket that is connected already is reported as ready to connect only when it is closed both ways.
     */
    private static boolean hasHungUp(SocketChannel client) {
        try {
            try (Selector selector = Selector.open()) {
                client.configureBlocking(false).register(selector, SelectionKey.OP_CONNECT);
                return selector.selectNow() > 0;
            } finally {
                client.configureBlocking(true);
            }
        } catch (IOException _) {
            return !client.isOpen();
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
