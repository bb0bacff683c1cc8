package io.vccvd.agent.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes numbers in as few bytes as they need, seven bits to a byte, and text after its length. */
final class Packer {
    private byte[] bytes = new byte[32];
    private int size;

    Packer number(long value) {
        makeRoom(10);
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            bytes[size++] = (byte) (rest | 0x80);
        }
        bytes[size++] = (byte) rest;
        return this;
    }

    Packer text(String value) {
        byte[] encoded = value.getBytes(UTF_8);
        return number(encoded.length).bytes(encoded, encoded.length);
    }

    Packer bytes(byte[] more, int length) {
        makeRoom(length);
        System.arraycopy(more, 0, bytes, size, length);
        size += length;
        return this;
    }

    int size() {
        return size;
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void makeRoom(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
    }

    static long readNumber(ByteBuffer in) {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    static int readInt(ByteBuffer in) {
        return Math.toIntExact(readNumber(in));
    }

    static String readText(ByteBuffer in) {
        int length = readInt(in);
        int start = in.position();
        in.position(start + length);
        return length == 0 ? "" : new String(in.array(), in.arrayOffset() + start, length, UTF_8);
    }
}
