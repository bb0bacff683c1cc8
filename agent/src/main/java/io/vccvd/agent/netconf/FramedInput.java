package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vccvd.yang.data.ErrorTag;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;

/** Reads messages in either framing of RFC 6242 §4, however the bytes are split up. */
public final class FramedInput {
    public static final int MAX_MESSAGE_BYTES = 64 << 20;

    static final byte[] END_OF_MESSAGE = "]]>]]>".getBytes(US_ASCII);

    /** The framing is broken or a message is too long, so that the next one cannot be found. */
    public static final class FramingException extends IOException {
        final ErrorTag tag;

        FramingException(ErrorTag tag, String message) {
            super(message);
            this.tag = tag;
        }
    }

    private final InputStream in;
    private final int limit;
    private final byte[] buffer = new byte[1 << 14];
    private int position;
    private int filled;
    private boolean chunked;

    public FramedInput(InputStream in, int limit) {
        this.in = in;
        this.limit = limit;
    }

    public void useChunks() {
        chunked = true;
    }

    /** The next message, or none if the input ends between messages. */
    public Optional<byte[]> read() throws IOException {
        // Clients differ over the line feeds around a hello, so any space between messages will do.
        for (int skipped = 0; fill() && Character.isWhitespace(buffer[position]); skipped++) {
            checkSize(skipped);
            position++;
        }
        if (!fill()) {
            return Optional.empty();
        }
        return Optional.of(chunked ? readChunks() : readToMarker());
    }

    private byte[] readToMarker() throws IOException {
        byte[] message = new byte[1024];
        int size = 0;
        int marker = END_OF_MESSAGE.length;
        while (size < marker
                || message[size - 1] != '>'
                || !Arrays.equals(message, size - marker, size, END_OF_MESSAGE, 0, marker)) {
            checkSize(size - marker + 1L);
            message = size < message.length
                    ? message
                    : Arrays.copyOf(message, (int) Math.min(2L * size, (long) limit + marker));
            message[size++] = (byte) next();
        }
        return Arrays.copyOf(message, size - marker);
    }

    private byte[] readChunks() throws IOException {
        ByteArrayOutputStream message = new ByteArrayOutputStream(1024);
        while (true) {
            expect('#');
            int first = next();
            if (first == '#' && message.size() > 0) {
                expect('\n');
                return message.toByteArray();
            }
            for (long left = chunkSize(first, message.size()); left > 0; ) {
                requireMore();
                int count = (int) Math.min(left, filled - position);
                message.write(buffer, position, count);
                position += count;
                left -= count;
            }
            expect('\n');
        }
    }

    private long chunkSize(int first, int sizeSoFar) throws IOException {
        long size = 0;
        for (int digit = first; digit != '\n' || size == 0; digit = next()) {
            if (digit < (size == 0 ? '1' : '0') || digit > '9') {
                throw new FramingException(ErrorTag.MALFORMED_MESSAGE, "a chunk's size is not a number");
            }
            size = size * 10 + (digit - '0');
            checkSize(sizeSoFar + size);
        }
        return size;
    }

    private void expect(char wanted) throws IOException {
        if (next() != wanted) {
            throw new FramingException(
                    ErrorTag.MALFORMED_MESSAGE, "expected the chunked framing of NETCONF 1.1, whose sizes count bytes");
        }
    }

    private void checkSize(long size) throws FramingException {
        if (size > limit) {
            throw new FramingException(ErrorTag.TOO_BIG, "a message has at most " + limit + " bytes");
        }
    }

    private int next() throws IOException {
        requireMore();
        return buffer[position++] & 0xFF;
    }

    private void requireMore() throws IOException {
        if (!fill()) {
            throw new EOFException("the input ended inside a message");
        }
    }

    private boolean fill() throws IOException {
        if (position == filled) {
            position = 0;
            filled = Math.max(0, in.read(buffer));
        }
        return position < filled;
    }
}
