package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.ErrorTag;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.util.Optional;

/** Reads messages in either framing of RFC 6242 §4, however the bytes are split up. */
public final class FramedInput {
    public static final int MAX_MESSAGE_BYTES = 64 << 20;

    static final byte[] END_OF_MESSAGE = "]]>]]>".getBytes(US_ASCII);

    private static final long MARKER = new BigInteger(END_OF_MESSAGE).longValueExact();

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
    private boolean awaitingHello = true;

    public FramedInput(InputStream in, int limit) {
        this.in = in;
        this.limit = limit;
    }

    public void useChunks() {
        chunked = true;
    }

    /** The next message, or none if the input ends between messages. */
    public Optional<byte[]> read() throws IOException {
        return read(HeapShare.of(Long.MAX_VALUE));
    }

    /** If the share has no room, which it then says, the message is read to its end but only its start is returned. */
    Optional<byte[]> read(HeapShare share) throws IOException {
        // Clients differ over the line feeds around a hello, so any space between messages will do.
        for (int skipped = 0; fill() && Character.isWhitespace(buffer[position]); skipped++) {
            checkSize(skipped);
            position++;
        }
        if (!fill()) {
            return Optional.empty();
        }
        MessageBuffer message = new MessageBuffer(share, (long) limit + END_OF_MESSAGE.length);
        // ncclient sends its hello in chunks when ours overtakes it, and no XML starts as a chunk does.
        boolean inChunks = chunked || (awaitingHello && buffer[position] == '#');
        awaitingHello = false;
        return Optional.of(inChunks ? readChunks(message) : readToMarker(message));
    }

    private byte[] readToMarker(MessageBuffer message) throws IOException {
        long lastBytes = 0;
        while (lastBytes != MARKER) {
            requireMore();
            int start = position;
            while (position < filled && lastBytes != MARKER) {
                lastBytes = (lastBytes << 8 | (buffer[position++] & 0xFF)) & 0xFFFF_FFFF_FFFFL;
            }
            checkSize(message.size() + position - start - END_OF_MESSAGE.length + (lastBytes == MARKER ? 0 : 1));
            message.append(buffer, start, position - start);
        }
        return message.finish(END_OF_MESSAGE.length);
    }

    private byte[] readChunks(MessageBuffer message) throws IOException {
        while (true) {
            expect('#');
            int first = next();
            if (first == '#' && message.size() > 0) {
                expect('\n');
                return message.finish(0);
            }
            for (long left = chunkSize(first, message.size()); left > 0; ) {
                requireMore();
                int count = (int) Math.min(left, filled - position);
                message.append(buffer, position, count);
                position += count;
                left -= count;
            }
            expect('\n');
        }
    }

    private long chunkSize(int first, long sizeSoFar) throws IOException {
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
