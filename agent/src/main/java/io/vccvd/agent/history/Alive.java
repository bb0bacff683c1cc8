package io.vccvd.agent.history;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * The content of the file {@code alive}, which is overwritten every second. It tells the next start when this agent died,
 * and whether the file of changes lacks anything. Overwriting needs no room, so it goes on when the disk is full.
 *
 * @param now the running time
 * @param written the time of the last mark that reached the file of changes
 * @param complete the time up to which that file has everything
 */
record Alive(long now, long written, long complete, Runs.Run run) {
    private static final int BYTES = 96;

    byte[] toBytes() {
        Packer content =
                Frames.begin(Frames.Kind.ALIVE).number(now).number(written).number(complete);
        return Arrays.copyOf(Frames.end(run.write(content)), BYTES);
    }

    static Optional<Alive> read(ByteBuffer file) {
        return Optional.of(file)
                .filter(ByteBuffer::hasRemaining)
                .flatMap(Frames::next)
                .filter(in -> Packer.readNumber(in) == Frames.Kind.ALIVE.ordinal())
                .map(in -> new Alive(
                        Packer.readNumber(in), Packer.readNumber(in), Packer.readNumber(in), Runs.Run.read(in)));
    }
}
