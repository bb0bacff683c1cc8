package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** Reads the records of a journal from the disk as they are needed, since the file may be larger than the heap. */
final class FrameReader implements AutoCloseable {
    private static final Pattern HEADER = Pattern.compile("(record ([0-9]{10}) ([0-9a-f]{8})) ([0-9a-f]{8})\n");

    /** The record at the reader's place is not as it was written. */
    static final class DamageException extends Exception {
        DamageException(String what) {
            super(what);
        }
    }

    private final RandomAccessFile file;
    private final long size;
    private final byte[] block = new byte[8192];
    private long end;
    private String firstChecksum = "";

    FrameReader(Path path) throws IOException {
        file = new RandomAccessFile(path.toFile(), "r");
        size = file.length();
    }

    /** Where the last whole record that was read ends. */
    long end() {
        return end;
    }

    long size() {
        return size;
    }

    String firstChecksum() {
        return firstChecksum;
    }

    /** The checked content of the next record, to be read before the next call. None if the file ends before it does. */
    Optional<InputStream> next() throws IOException, DamageException {
        if (size - end < Frame.HEADER_BYTES || isZerosFrom(end)) {
            return Optional.empty();
        }
        byte[] line = range(end, Frame.HEADER_BYTES).readAllBytes();
        Matcher header = HEADER.matcher(new String(line, US_ASCII));
        if (!header.matches() || !Frame.checksum(line, header.end(1)).equals(header.group(4))) {
            throw new DamageException("its header is wrong");
        }
        long start = end + Frame.HEADER_BYTES;
        long length = Long.parseLong(header.group(2));
        if (start + length >= size) {
            return Optional.empty();
        }
        if (checksumOf(range(start, length)) != Long.parseLong(header.group(3), 16)) {
            throw new DamageException("its checksum is wrong");
        }
        int last = range(start + length, 1).read();
        if (last == 0 && start + length == size - 1) {
            return Optional.empty();
        }
        if (last != '\n') {
            throw new DamageException("its last byte is wrong");
        }
        firstChecksum = end == 0 ? header.group(4) : firstChecksum;
        end = start + length + 1;
        return Optional.of(range(start, length));
    }

    /** A crash can leave a file longer than what was written to it. */
    private boolean isZerosFrom(long start) throws IOException {
        InputStream rest = range(start, size - start);
        for (int count = rest.read(block); count > 0; count = rest.read(block)) {
            for (int i = 0; i < count; i++) {
                if (block[i] != 0) {
                    return false;
                }
            }
        }
        return true;
    }

    private long checksumOf(InputStream content) throws IOException {
        CRC32C crc = new CRC32C();
        for (int count = content.read(block); count > 0; count = content.read(block)) {
            crc.update(block, 0, count);
        }
        return crc.getValue();
    }

    private InputStream range(long start, long length) throws IOException {
        file.seek(start);
        return new InputStream() {
            private long left = length;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] bytes, int from, int most) throws IOException {
                int count = left == 0 ? -1 : file.read(bytes, from, (int) Math.min(most, left));
                left -= Math.max(0, count);
                return count;
            }
        };
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
