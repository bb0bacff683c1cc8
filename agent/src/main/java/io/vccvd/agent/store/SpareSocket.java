package io.vccvd.agent.store;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;

/**
 * Where the command line's socket is while the state directory cannot hold it. Anyone can make a directory in that place,
 * so one is used only if it is private to the state directory's owner, or to root.
 */
public final class SpareSocket {
    /** It is in memory, and unlike /tmp it is the same for a service and for its operator. */
    private static final Path SHARED = Path.of("/dev/shm");

    private SpareSocket() {}

    /** Makes the place for an agent's socket, and returns the socket's path. */
    public static Path make(Path stateDirectory) throws IOException {
        Path place = placeOf(stateDirectory);
        try {
            Files.createDirectory(place, PosixFilePermissions.asFileAttribute(DirectoryLock.PRIVATE));
        } catch (FileAlreadyExistsException _) {
            // An agent that was killed has left it.
        }
        return find(stateDirectory).orElseThrow(() -> new IOException(place + " is not private to this user"));
    }

    /** The socket's path, if an agent has made the place for it. */
    public static Optional<Path> find(Path stateDirectory) {
        try {
            Path place = placeOf(stateDirectory);
            Object owner = Files.getAttribute(place, "unix:uid", NOFOLLOW_LINKS);
            boolean trusted = (owner.equals(0) || owner.equals(Files.getAttribute(stateDirectory, "unix:uid")))
                    && Files.isDirectory(place, NOFOLLOW_LINKS)
                    && Files.getPosixFilePermissions(place, NOFOLLOW_LINKS).equals(DirectoryLock.PRIVATE);
            return Optional.of(place.resolve(StateDirectory.SOCKET)).filter(_ -> trusted);
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    /** Named by device and inode, so that every path to the state directory leads to it. */
    private static Path placeOf(Path stateDirectory) throws IOException {
        return SHARED.resolve("vccvd-" + Files.getAttribute(stateDirectory, "unix:dev") + "-"
                + Files.getAttribute(stateDirectory, "unix:ino"));
    }
}
