package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that one request holds, by estimate. All requests together get half of the heap, or less beside a large
 * configuration, so that what would otherwise fill the heap is refused. One thread uses a share.
 */
public final class HeapShare implements AutoCloseable {
    /** Every request has this much without asking, so that large ones cannot shut small ones out. */
    private static final long FREE_BYTES = 256 << 10;

    private static final long HEAP = Runtime.getRuntime().maxMemory();

    private static final Pool REQUESTS = new Pool(
            HEAP / 2,
            "the agent has too little memory free for this request; send it in parts or later, or raise"
                    + " -Xmx in VCCVD_JAVA_OPTS");

    private static final Pool SUBSCRIPTIONS = new Pool(
            HEAP / 32,
            "the agent has too little memory free for this subscription's filter; make it shorter, or raise"
                    + " -Xmx in VCCVD_JAVA_OPTS");

    private static final class Pool {
        final AtomicLong lent = new AtomicLong();
        final String refusal;
        volatile long size;

        Pool(long size, String refusal) {
            this.size = size;
            this.refusal = refusal;
        }

        boolean lend(long bytes) {
            long room = size - bytes;
            return lent.getAndUpdate(before -> before > room ? before : before + bytes) <= room;
        }
    }

    private final Pool pool;
    private long used;
    private volatile long borrowed;
    private boolean refused;

    public HeapShare() {
        this(REQUESTS);
    }

    private HeapShare(Pool pool) {
        this.pool = pool;
    }

    /** A share of a reserve of its own, which no other request draws on. */
    public static HeapShare of(long bytes) {
        return new HeapShare(
                new Pool(bytes, "there is too little memory for this much input; raise -Xmx in VCCVD_JAVA_OPTS"));
    }

    /** A share for what a subscription keeps. It may last for ever, so it does not draw on what requests have. */
    public static HeapShare forSubscription() {
        return new HeapShare(SUBSCRIPTIONS);
    }

    /**
     * Says how much of the heap the configuration and what runs it take. Requests get the rest, less an eighth for the
     * agent's other needs. They always get an eighth, so that a configuration can be read and made smaller.
     */
    public static void leaveForConfiguration(long bytes) {
        REQUESTS.size = Math.clamp(HEAP - HEAP / 8 - bytes, HEAP / 8, HEAP / 2);
    }

    /** Says whether there is room for more. Once there was not, there never is. */
    public boolean take(long bytes) {
        used += bytes;
        long lacking = used - FREE_BYTES - borrowed;
        if (lacking > 0 && !refused) {
            refused = !pool.lend(lacking);
            borrowed = used - FREE_BYTES - (refused ? lacking : 0);
        }
        return !refused;
    }

    /** Takes more, or throws. */
    public void require(long bytes) throws DataException {
        take(bytes);
        check();
    }

    /** Notes memory that is free again, which this request may take anew. */
    public void drop(long bytes) {
        used -= bytes;
    }

    public long used() {
        return used;
    }

    /** Whether it holds memory that other requests may need. Any thread may ask. */
    public boolean isLarge() {
        return borrowed > 0;
    }

    /** Throws if anything was refused. */
    public void check() throws DataException {
        if (refused) {
            throw DataError.of(ErrorTag.RESOURCE_DENIED, pool.refusal).exception();
        }
    }

    @Override
    public void close() {
        if (borrowed > 0) {
            pool.lent.addAndGet(-borrowed);
        }
        borrowed = 0;
        used = 0;
    }
}
