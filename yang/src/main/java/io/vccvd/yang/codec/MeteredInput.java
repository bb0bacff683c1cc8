package io.vccvd.yang.codec;

import java.io.ByteArrayInputStream;

/** Charges a share for what a parser makes of the bytes that it reads, and ends early if there is no room. */
final class MeteredInput extends ByteArrayInputStream {
    /** A character of a string. */
    private static final int KEPT = 2;

    /** A name, a comment or a value is held whole, as characters, in a buffer that is copied as it grows. */
    private static final int BUFFERED = 8;

    private final HeapShare share;
    private int tokenStart;
    private int longestToken;

    MeteredInput(byte[] document, int start, HeapShare share) {
        super(document, start, document.length - start);
        this.share = share;
        tokenStart = start;
    }

    synchronized void tokenEnded() {
        tokenStart = pos;
    }

    @Override
    public synchronized int read(byte[] buffer, int offset, int length) {
        int read = super.read(buffer, offset, length);
        int growth = Math.max(0, pos - tokenStart - longestToken);
        longestToken += growth;
        return share.take((long) KEPT * Math.max(0, read) + (long) BUFFERED * growth) ? read : -1;
    }
}
