package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** Writes a {@code .tar.gz} that only its owner can read. It gets its name when it is whole, or never. */
public final class ArchiveWriter implements Closeable {
    private static final String DRAFT = "archive";
    private static final int PRIVATE_FILE = 0100600;

    private final Path file;
    private final boolean overwrite;
    private final String folder;
    private final Scratch scratch;
    private final FileChannel draft;
    private final TarArchiveOutputStream tar;

    /** All entries are in {@code folder}, so that unpacking scatters nothing. */
    public ArchiveWriter(Path file, boolean overwrite, String folder) throws IOException {
        this.file = file;
        this.overwrite = overwrite;
        this.folder = folder;
        checkName();
        if (!Files.isDirectory(parent())) {
            throw new IOException("cannot write " + file + ": there is no folder " + parent());
        }
        try {
            scratch = Scratch.in(parent());
            draft = scratch.create(DRAFT);
            tar = new TarArchiveOutputStream(
                    new GZIPOutputStream(new BufferedOutputStream(Channels.newOutputStream(draft))), "UTF-8");
        } catch (IOException e) {
            throw failed(e);
        }
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
    }

    private void checkName() throws IOException {
        if (Files.exists(file, NOFOLLOW_LINKS) && !Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            throw new IOException(file + " exists, and is not a plain file; name a new file");
        }
        if (Files.exists(file, NOFOLLOW_LINKS) && !overwrite) {
            throw new IOException(file + " exists; name a new file, or give --force to replace it");
        }
    }

    /** The folder that the archive is written in. */
    Path parent() {
        return requireNonNull(file.toAbsolutePath().getParent());
    }

    public void add(String name, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        add(name, bytes.length, new ByteArrayInputStream(bytes));
    }

    /** Adds a file that nothing is writing to. */
    void add(String name, Path source) throws IOException {
        try (InputStream content = Files.newInputStream(source)) {
            add(name, Files.size(source), content);
        }
    }

    public void add(String name, long size, InputStream content) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(folder + "/" + name);
        entry.setSize(size);
        entry.setMode(PRIVATE_FILE);
        entry.setModTime(System.currentTimeMillis() / 1000 * 1000);
        try {
            tar.putArchiveEntry(entry);
            content.transferTo(tar);
            tar.closeArchiveEntry();
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** Makes the archive durable, and gives it its name. */
    public void finish() throws IOException {
        Path whole = scratch.path().resolve(DRAFT);
        checkName();
        try {
            tar.close();
            Scratch.sync(whole);
            Scratch.uninterrupted(() ->
                    overwrite ? Files.move(whole, file, StandardCopyOption.ATOMIC_MOVE) : Files.move(whole, file));
        } catch (IOException e) {
            throw failed(e);
        }
        // A folder that files can be dropped into need not be readable.
        if (Files.isReadable(parent())) {
            Scratch.sync(parent());
        }
    }

    /** A full disk's error names no file. */
    IOException failed(IOException cause) {
        return new IOException(
                "cannot write " + file + ": "
                        + (cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage()),
                cause);
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            draft.close();
        }
    }
}
