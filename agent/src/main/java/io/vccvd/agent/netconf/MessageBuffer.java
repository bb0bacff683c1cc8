package io.vccvd.agent.netconf;

import io.vccvd.yang.codec.HeapShare;
import java.util.Arrays;

/** Collects a message. If its share has no room, it keeps the start, which names the request, and counts the rest. */
final class MessageBuffer {
    private static final int START_BYTES = 1 << 14;

    private final HeapShare share;
    private final long limit;
    private byte[] bytes = new byte[1024];
    private long size;
    private boolean whole = true;

    MessageBuffer(HeapShare share, long limit) {
        this.share = share;
        this.limit = limit;
    }

    long size() {
        return size;
    }

    void append(byte[] source, int from, int count) {
        if (whole && size + count > bytes.length) {
            resize((int) Math.max(size + count, Math.min(2L * bytes.length, limit)));
        }
        if (whole) {
            System.arraycopy(source, from, bytes, (int) size, count);
        }
        size += count;
    }

    /** The message, less a trailer. */
    byte[] finish(int trailer) {
        if (whole) {
            resize((int) size - trailer);
        }
        return bytes;
    }

    private void resize(int capacity) {
        whole = share.take(capacity);
        if (whole) {
            share.drop(bytes.length);
            bytes = Arrays.copyOf(bytes, capacity);
        } else {
            bytes = Arrays.copyOf(bytes, (int) Math.min(size, START_BYTES));
            share.close();
        }
    }
}
