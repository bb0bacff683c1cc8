package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that one request holds, by estimate. All requests together get half of the heap, so that input within the
 * limits, or on its way past them, is refused where it would otherwise end the process. One thread uses a share.
 */
public final class HeapShare implements AutoCloseable {
    /** Every request has this much without asking, so that large ones cannot shut small ones out. */
    private static final long FREE_BYTES = 256 << 10;

    private static final AtomicLong AVAILABLE =
            new AtomicLong(Runtime.getRuntime().maxMemory() / 2);

    private final AtomicLong available;
    private final String refusal;
    private long used;
    private long borrowed;
    private boolean refused;

    public HeapShare() {
        this(
                AVAILABLE,
                "the agent has too little memory free for this request; send it in parts or later, or raise"
                        + " -Xmx in VCCVD_JAVA_OPTS");
    }

    private HeapShare(AtomicLong available, String refusal) {
        this.available = available;
        this.refusal = refusal;
    }

    /** A share of a reserve of its own, which no other request draws on. */
    public static HeapShare of(long bytes) {
        return new HeapShare(
                new AtomicLong(bytes), "there is too little memory for this much input; raise -Xmx in VCCVD_JAVA_OPTS");
    }

    /** Says whether there is room for more. Once there was not, there never is. */
    public boolean take(long bytes) {
        used += bytes;
        long lacking = used - FREE_BYTES - borrowed;
        if (lacking > 0 && !refused) {
            refused = available.getAndUpdate(left -> left < lacking ? left : left - lacking) < lacking;
            borrowed += refused ? 0 : lacking;
        }
        return !refused;
    }

    /** Notes memory that is free again, which this request may take anew. */
    public void drop(long bytes) {
        used -= bytes;
    }

    /** Throws if anything was refused. */
    public void check() throws DataException {
        if (refused) {
            throw DataError.of(ErrorTag.RESOURCE_DENIED, refusal).exception();
        }
    }

    @Override
    public void close() {
        if (borrowed > 0) {
            available.addAndGet(borrowed);
        }
        borrowed = 0;
        used = 0;
    }
}
