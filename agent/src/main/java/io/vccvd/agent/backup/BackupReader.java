package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.DataError;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.jspecify.annotations.Nullable;

/** Reads a backup, and trusts nothing in it: neither names, nor types, nor sizes. */
final class BackupReader {
    /** Takes the files of the state directory. They are sound only if the whole reading succeeds. */
    interface Sink {
        OutputStream open(String name) throws IOException;
    }

    /**
     * What a sound backup holds.
     *
     * @param sums the SHA-256 of each entry
     * @param bytes the size of all entries together
     */
    record Contents(Manifest manifest, SortedMap<String, String> sums, long bytes) {}

    private interface Reading<T> {
        T read() throws IOException;
    }

    /** The library holds an entry's long name and attributes in memory, so there may be only this much of them. */
    private static final long HEADER_BYTES = 16 << 10;

    /** Tar pads an archive to whole blocks. */
    private static final long PADDING_BYTES = 1 << 20;

    private final Allowance unpacked;
    private final TarArchiveInputStream tar;
    private final byte[] block = new byte[64 << 10];
    private final SortedMap<String, String> sums = new TreeMap<>();
    private final Set<String> seen = new HashSet<>();
    private @Nullable Manifest manifest;
    private @Nullable String listedSums;
    private long bytes;

    private BackupReader(InputStream gunzipped) {
        unpacked = new Allowance(gunzipped);
        tar = new TarArchiveInputStream(unpacked, "UTF-8");
    }

    static Contents read(Path file, Sink sink) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            in.mark(2);
            if (in.read() != 0x1f || in.read() != 0x8b) {
                throw new BadArchiveException("is not a backup of vccvd: it is not a .tar.gz file");
            }
            in.reset();
            try (InputStream gunzipped = fromArchive(() -> new GZIPInputStream(in, 64 << 10))) {
                return new BackupReader(gunzipped).readAll(sink);
            }
        }
    }

    private Contents readAll(Sink sink) throws IOException {
        for (int entries = 0; nextEntry(); entries++) {
            if (entries > 2 * Layout.MOST_FILES) {
                throw new BadArchiveException("has more entries than a backup may have");
            }
            take(tar.getCurrentEntry(), sink);
        }
        // The checksum of gzip comes last.
        unpacked.left = PADDING_BYTES;
        fromArchive(() -> unpacked.transferTo(OutputStream.nullOutputStream()));
        if (manifest == null) {
            throw new BadArchiveException("is not a backup of vccvd: it has no manifest");
        }
        checkSums();
        return new Contents(manifest, sums, bytes);
    }

    private boolean nextEntry() throws IOException {
        unpacked.left = HEADER_BYTES;
        return fromArchive(() -> tar.getNextEntry() != null);
    }

    private void take(TarArchiveEntry entry, Sink sink) throws IOException {
        String quoted = DataError.quote(entry.getName());
        if (!entry.getName().startsWith(Layout.FOLDER + "/")) {
            throw new BadArchiveException("is not a backup of vccvd: it holds " + quoted);
        }
        if (!entry.isCheckSumOK()) {
            throw new BadArchiveException("is damaged: the header of " + quoted + " is wrong");
        }
        if (entry.isDirectory() && entry.getSize() == 0) {
            // A backup has none, unless it was unpacked and packed again. Folders are made for the files in them.
            return;
        }
        String name = entry.getName().substring(Layout.FOLDER.length() + 1);
        boolean ofState = name.startsWith(Layout.STATE) && Layout.holds(name.substring(Layout.STATE.length()));
        boolean plain = entry.getLinkFlag() == TarConstants.LF_NORMAL && !entry.isSparse();
        if (!plain || !(ofState || name.equals(Manifest.NAME) || name.equals(Layout.SUMS))) {
            throw new BadArchiveException("holds " + quoted + ", which is not a file that a backup has");
        }
        if (!seen.add(name)) {
            throw new BadArchiveException("holds " + quoted + " twice");
        }
        bytes += entry.getSize();
        if (entry.getSize() > Layout.limitOf(name) || bytes > Layout.MOST_BYTES) {
            throw new BadArchiveException(
                    "is larger than a backup may be: " + quoted + " has " + entry.getSize() + " bytes");
        }
        unpacked.left = entry.getSize() + HEADER_BYTES;
        if (ofState) {
            try (OutputStream out = sink.open(name.substring(Layout.STATE.length()))) {
                sums.put(name, copyTo(out));
            }
            return;
        }
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        String sum = copyTo(text);
        if (name.equals(Manifest.NAME)) {
            manifest = Manifest.parse(text.toString(UTF_8));
            sums.put(name, sum);
        } else {
            listedSums = text.toString(UTF_8);
        }
    }

    /** Copies the present entry, and returns its SHA-256. */
    private String copyTo(OutputStream out) throws IOException {
        MessageDigest digest = DigestUtils.getSha256Digest();
        for (int count; (count = fromArchive(() -> tar.read(block))) >= 0; ) {
            digest.update(block, 0, count);
            out.write(block, 0, count);
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    private void checkSums() throws BadArchiveException {
        if (listedSums == null) {
            throw new BadArchiveException("is damaged: it lacks " + Layout.SUMS);
        }
        SortedMap<String, String> unlisted = new TreeMap<>(sums);
        for (String line : (Iterable<String>) listedSums.lines()::iterator) {
            String[] fields = line.split(" {2}", 2);
            String name = fields[fields.length - 1];
            String sum = unlisted.remove(name);
            if (!fields[0].equals(sum)) {
                throw new BadArchiveException("is damaged: " + DataError.quote(name)
                        + (sum == null ? " is missing" : " does not match its checksum"));
            }
        }
        if (!unlisted.isEmpty()) {
            throw new BadArchiveException("is damaged: " + DataError.quote(unlisted.firstKey()) + " has no checksum");
        }
    }

    private static <T> T fromArchive(Reading<T> reading) throws BadArchiveException {
        try {
            return reading.read();
        } catch (BadArchiveException e) {
            throw e;
        } catch (EOFException _) {
            throw new BadArchiveException("is cut short");
        } catch (IOException | RuntimeException e) {
            throw new BadArchiveException("is damaged, or is not a backup of vccvd (" + e.getMessage() + ")");
        }
    }

    /** Gives only as many bytes as have been allowed, since a small archive can unpack to any size. */
    private static final class Allowance extends InputStream {
        private final InputStream in;
        private long left;

        Allowance(InputStream in) {
            this.in = in;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int from, int most) throws IOException {
            int count = in.read(into, from, most);
            left -= Math.max(0, count);
            if (left < 0) {
                throw new BadArchiveException("is not a backup of vccvd: it has too many bytes between its files");
            }
            return count;
        }
    }
}
