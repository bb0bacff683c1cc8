package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.codec.XmlWriter;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.CRC32C;

/** A record of the journal, ready to be written. A whole configuration may be in it, so its bytes are never copied. */
final class Frame {
    static final int HEADER_BYTES = 36;

    /** The oldest format that can hold it. */
    final int format;

    private final List<byte[]> content = new ArrayList<>();
    private final byte[] header;
    private long contentBytes;

    Frame(Delta delta, boolean confirmed, Optional<CommitRecord> logged) throws IOException {
        format = StateFormat.of(delta.differences());
        try (Writer text = new BufferedWriter(new OutputStreamWriter(new Collector(), UTF_8))) {
            JournalRecord.write(delta, confirmed, logged, new XmlWriter(text, false));
        }
        CRC32C crc = new CRC32C();
        content.forEach(crc::update);
        String start = String.format(Locale.ROOT, "record %010d %08x", contentBytes, crc.getValue());
        header = (start + " " + checksum(start.getBytes(US_ASCII), start.length()) + "\n").getBytes(US_ASCII);
    }

    static Frame between(Configuration before, Configuration after, boolean confirmed, Optional<CommitRecord> logged)
            throws IOException {
        return new Frame(
                Delta.between(JournalRecord.Stored.of(before), JournalRecord.Stored.of(after)), confirmed, logged);
    }

    static Frame snapshot(Configuration configuration) throws IOException {
        return between(Configuration.empty(), configuration, true, Optional.empty());
    }

    static String checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    /** The last field of the header, which covers all of the record. */
    String checksum() {
        return new String(header, HEADER_BYTES - 9, 8, US_ASCII);
    }

    long length() {
        return HEADER_BYTES + contentBytes + 1;
    }

    void writeTo(OutputStream file) throws IOException {
        OutputStream out = new BufferedOutputStream(file);
        out.write(header);
        for (byte[] block : content) {
            out.write(block);
        }
        out.write('\n');
        out.flush();
    }

    private final class Collector extends OutputStream {
        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int from, int length) {
            content.add(Arrays.copyOfRange(bytes, from, from + length));
            contentBytes += length;
        }
    }
}
