package io.vccvd.agent.snmp.server;

import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;

/** Runs SETs in order on a thread of their own, since one can wait for another commit and for the disk. */
final class SetQueue implements AutoCloseable {
    static final int LIMIT = 64;

    private static final Logger LOG = LogManager.getLogger(SetQueue.class);

    private record Key(InetSocketAddress manager, int requestId, int bindings) {}

    private final Set<Key> waiting = ConcurrentHashMap.newKeySet();
    private final ExecutorService thread = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().name("snmp-set").daemon().factory(),
            new ThreadPoolExecutor.DiscardPolicy());

    /** Only the thread of the SETs touches it. */
    private @Nullable Key running;

    /** Says whether there was room. A manager's repeat of a SET that still waits is not run a second time. */
    boolean offer(InetSocketAddress manager, PDU set, Runnable work) {
        Key key = new Key(
                manager,
                set.getRequestID().getValue(),
                set.getVariableBindings().toString().hashCode());
        if (waiting.size() >= LIMIT) {
            return waiting.contains(key);
        }
        if (waiting.add(key)) {
            thread.execute(() -> run(key, work));
        }
        return true;
    }

    /** Called by the SET that runs, before it answers: a manager that has its answer may send the same SET anew. */
    void finished() {
        if (running != null) {
            waiting.remove(running);
            running = null;
        }
    }

    private void run(Key key, Runnable work) {
        running = key;
        try {
            if (!thread.isShutdown()) {
                work.run();
            }
        } catch (RuntimeException | Error e) {
            LOG.error("an SNMP SET failed", e);
        } finally {
            finished();
        }
    }

    /** The SET that runs is not interrupted, which would close the journal under it. */
    @Override
    public void close() {
        thread.shutdown();
    }
}
