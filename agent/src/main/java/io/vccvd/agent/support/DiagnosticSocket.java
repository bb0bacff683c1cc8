package io.vccvd.agent.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.log.RecentLines;
import io.vccvd.agent.netconf.SocketPath;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.logging.log4j.LogManager;
import org.jspecify.annotations.Nullable;

/**
 * Tells whoever connects to it of the agent's version, threads and last log lines, and reads nothing. It stands apart from
 * NETCONF so that it still answers when that is stuck, which is when the threads are wanted most.
 */
public final class DiagnosticSocket implements Closeable {
    /** What the agent says of itself. */
    record Report(String runtime, String threads, String log) {}

    private static final String NAME = "support.sock";

    /** Ends each part of a report. The log has no control characters but line feeds and tabs. */
    private static final String END = "\0";

    private final Path path;
    private @Nullable ServerSocketChannel listener;
    private boolean closed;

    public DiagnosticSocket(Path stateDirectory) {
        path = stateDirectory.resolve(NAME);
    }

    /** Listens, unless it does already or the disk refuses the socket for now. */
    public synchronized void open() {
        if (listener != null || closed) {
            return;
        }
        try {
            ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
            try {
                Files.deleteIfExists(path);
                SocketPath.use(path, channel::bind);
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
            } catch (IOException e) {
                channel.close();
                throw e;
            }
            listener = channel;
            Thread.ofPlatform().name("support-socket").daemon().start(() -> serve(channel));
        } catch (IOException _) {
            // The alarm of the state directory says why, and the next call tries again.
        }
    }

    private static void serve(ServerSocketChannel listener) {
        while (listener.isOpen()) {
            try (SocketChannel client = listener.accept()) {
                String report = SelfPortrait.runtime() + END + SelfPortrait.threads() + END
                        + String.join("\n", RecentLines.OF_PROCESS.lines()) + "\n" + END;
                Channels.newOutputStream(client).write(report.getBytes(UTF_8));
            } catch (IOException | RuntimeException | Error e) {
                if (listener.isOpen()) {
                    LogManager.getLogger(DiagnosticSocket.class).debug("a report for support failed", e);
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                }
            }
        }
    }

    /** Asks the agent that has a state directory. It waits for as long as that takes. */
    static Report ask(Path stateDirectory) throws IOException {
        try (SocketChannel socket = SocketPath.use(stateDirectory.resolve(NAME), SocketChannel::open)) {
            String[] parts = new String(Channels.newInputStream(socket).readAllBytes(), UTF_8).split(END, -1);
            if (parts.length < 4) {
                throw new IOException("the agent broke off its answer");
            }
            return new Report(parts[0], parts[1], parts[2]);
        } catch (SocketException e) {
            throw new IOException("no agent answers on " + stateDirectory.resolve(NAME) + ": " + e.getMessage(), e);
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        if (listener != null) {
            listener.close();
            Files.deleteIfExists(path);
        }
    }
}
