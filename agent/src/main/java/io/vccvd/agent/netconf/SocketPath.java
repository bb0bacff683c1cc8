package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reaches a Unix socket whose path may be longer than the 107 bytes that a socket address holds. */
public final class SocketPath {
    private static final int LONGEST = 100;

    /** Binds or connects. */
    public interface Use<T> {
        T apply(UnixDomainSocketAddress address) throws IOException;
    }

    private SocketPath() {}

    public static <T> T use(Path socket, Use<T> use) throws IOException {
        if (socket.toString().getBytes(UTF_8).length <= LONGEST) {
            return use.apply(UnixDomainSocketAddress.of(socket));
        }
        Path shortcut = Files.createTempDirectory("vccvd").resolve("d");
        try {
            Files.createSymbolicLink(shortcut, socket.toAbsolutePath().getParent());
            return use.apply(UnixDomainSocketAddress.of(shortcut.resolve(socket.getFileName())));
        } finally {
            Files.deleteIfExists(shortcut);
            Files.delete(shortcut.getParent());
        }
    }
}
