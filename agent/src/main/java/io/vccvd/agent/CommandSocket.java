package io.vccvd.agent;

import io.vccvd.agent.netconf.LocalSocket;
import io.vccvd.agent.netconf.NetconfServer;
import io.vccvd.agent.store.SpareSocket;
import io.vccvd.agent.store.StateDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** The command line's way in: the socket in the state directory or, for as long as the disk refuses that, a spare one. */
final class CommandSocket implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(CommandSocket.class);

    private final StateDirectory directory;
    private final NetconfServer server;
    private @Nullable LocalSocket usual;
    private @Nullable LocalSocket spare;
    private @Nullable Path sparePath;
    private boolean tried;
    private boolean closed;

    CommandSocket(StateDirectory directory, NetconfServer server) {
        this.directory = directory;
        this.server = server;
    }

    /** Listens in the state directory, unless it does already. */
    synchronized void open() {
        if (usual != null || closed) {
            return;
        }
        try {
            usual = LocalSocket.open(directory.resolve(StateDirectory.SOCKET), server);
            closeSpare();
        } catch (IOException e) {
            if (!tried) {
                openSpare(e);
            }
        }
        tried = true;
    }

    private void openSpare(IOException why) {
        try {
            sparePath = SpareSocket.make(directory.path());
            spare = LocalSocket.open(sparePath, server);
            LOG.warn("the command line's socket is {} for now: {}", sparePath, why.getMessage());
        } catch (IOException e) {
            LOG.error(
                    "the command line cannot reach this agent for now: {}; and in its spare place: {}",
                    why.getMessage(),
                    e.getMessage());
        }
    }

    private void closeSpare() throws IOException {
        if (spare != null) {
            spare.close();
            spare = null;
        }
        if (sparePath != null) {
            Files.deleteIfExists(sparePath.getParent());
            sparePath = null;
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        closeSpare();
        if (usual != null) {
            usual.close();
        }
    }
}
