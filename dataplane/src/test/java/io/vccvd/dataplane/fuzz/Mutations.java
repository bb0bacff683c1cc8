package io.vccvd.dataplane.fuzz;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Damages seeds blindly, and in the same way in every run. */
final class Mutations {
    private static final byte[] BOUNDARIES = {0, 1, 2, 4, 0x7F, (byte) 0x80, (byte) 0xFF};

    private final Random random = new Random(1);
    private final List<byte[]> seeds;

    Mutations(List<byte[]> seeds) {
        this.seeds = seeds;
    }

    byte[] next() {
        byte[] input = anySeed();
        for (int left = 1 + random.nextInt(3); left > 0 && input.length > 0; left--) {
            input = damage(input);
        }
        return input;
    }

    private byte[] damage(byte[] input) {
        int at = random.nextInt(input.length);
        int end = Math.min(input.length, at + 1 + random.nextInt(8));
        return switch (random.nextInt(8)) {
            case 0, 1 -> replace(input, at, at + 1, (byte) (input[at] ^ (1 << random.nextInt(8))));
            case 2 -> replace(input, at, at + 1, (byte) (input[at] + random.nextInt(-4, 5)));
            case 3, 4 -> replace(input, at, at + 1, BOUNDARIES[random.nextInt(BOUNDARIES.length)]);
            case 5 -> replace(input, at, end);
            case 6 -> Arrays.copyOf(input, at);
            default -> {
                byte[] other = anySeed();
                yield replace(input, at, at, Arrays.copyOfRange(other, random.nextInt(other.length), other.length));
            }
        };
    }

    private byte[] anySeed() {
        return seeds.get(random.nextInt(seeds.size()));
    }

    private static byte[] replace(byte[] input, int from, int to, byte... with) {
        return ByteBuffer.allocate(input.length - (to - from) + with.length)
                .put(input, 0, from)
                .put(with)
                .put(input, to, input.length - to)
                .array();
    }
}
