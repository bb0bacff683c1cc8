package io.vccvd.agent.history;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * The units of the history's files: two bytes to find it by, the length of its content, a checksum, and the content, which
 * begins with its kind. Damage costs the frames that it touches, since the next one can be found.
 */
final class Frames {
    /** The numbers of these are stored. */
    enum Kind {
        /** A whole track, in the snapshot with which the file begins. */
        TRACK,
        /** Runs that are new, or have a new date. */
        RUNS,
        /** The file is complete up to a running time. One ends the snapshot, and one each batch that is added later. */
        MARK,
        /** A track is new, or its owner has a new name. */
        OWNER,
        ENTRY,
        /** The one frame of the file {@code alive}. */
        ALIVE
    }

    private static final short MAGIC = (short) 0xF7C8;
    private static final int HEADER = 10;
    private static final int LONGEST = 1 << 20;

    private Frames() {}

    static Packer begin(Kind kind) {
        return new Packer().number(kind.ordinal());
    }

    static byte[] end(Packer content) {
        byte[] bytes = content.toBytes();
        return ByteBuffer.allocate(HEADER + bytes.length)
                .putShort(MAGIC)
                .putInt(bytes.length)
                .putInt(checksum(ByteBuffer.wrap(bytes)))
                .put(bytes)
                .array();
    }

    static byte[] mark(long time) {
        return end(begin(Kind.MARK).number(time));
    }

    static byte[] runs(List<Runs.Run> runs) {
        Packer content = begin(Kind.RUNS);
        runs.forEach(run -> run.write(content));
        return end(content);
    }

    /** Takes the content of the frame at the buffer's position. If no sound frame is there, it moves on by one byte. */
    static Optional<ByteBuffer> next(ByteBuffer file) {
        int start = file.position();
        int length = file.remaining() > HEADER && file.getShort(start) == MAGIC ? file.getInt(start + 2) : 0;
        if (length > 0
                && length <= Math.min(LONGEST, file.remaining() - HEADER)
                && checksum(file.slice(start + HEADER, length)) == file.getInt(start + 6)) {
            file.position(start + HEADER + length);
            return Optional.of(file.slice(start + HEADER, length));
        }
        file.position(start + 1);
        return Optional.empty();
    }

    static Kind readKind(ByteBuffer content) {
        return Kind.values()[Packer.readInt(content)];
    }

    private static int checksum(ByteBuffer bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
