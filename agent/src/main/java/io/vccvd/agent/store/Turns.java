package io.vccvd.agent.store;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Lets one writer at a time at the datastore, in the order in which they came. A turn is one call on one thread, unless
 * a {@link Transaction} keeps it open for its later phases, which any thread may run.
 */
final class Turns {
    private static final Logger LOG = LogManager.getLogger(Turns.class);

    /** Work that has a result. */
    interface Call<T, E extends Exception> {
        T run() throws E;
    }

    /** Work that has none. */
    interface Work<E extends Exception> {
        void run() throws E;
    }

    /** Held while a thread works. Between a transaction's phases no thread does, and {@link #kept} bars the others. */
    private final ReentrantLock working = new ReentrantLock(true);

    private final Condition free = working.newCondition();
    private final Queue<Runnable> next = new ArrayDeque<>();
    private boolean kept;

    /** Waits for a turn, and works in it. */
    <T, E extends Exception> T call(Call<T, E> work) throws E {
        if (working.isHeldByCurrentThread()) {
            throw new IllegalStateException("a participant cannot change the datastore during a commit");
        }
        working.lock();
        try {
            while (kept) {
                free.awaitUninterruptibly();
            }
            return work.run();
        } finally {
            leave();
        }
    }

    <E extends Exception> void run(Work<E> work) throws E {
        var _ = this.<Boolean, E>call(() -> {
            work.run();
            return true;
        });
    }

    /** Runs a phase of a transaction, which does not wait for a turn because it keeps one. */
    <E extends Exception> void resume(Work<E> phase) throws E {
        working.lock();
        try {
            phase.run();
        } finally {
            leave();
        }
    }

    /**
     * Runs an action at once or, if a turn is open, as soon as that ends and before any writer that waits. So a timer is
     * never held up by a transaction between its phases, and a participant may call this during a commit.
     */
    void next(Runnable action) {
        resume(() -> next.add(action));
    }

    /** Keeps the present turn open after its call has returned, until {@link #release}. */
    void keep() {
        kept = true;
    }

    void release() {
        kept = false;
    }

    private void leave() {
        try {
            if (!kept && working.getHoldCount() == 1) {
                free.signalAll();
                while (!next.isEmpty()) {
                    runContained(next.remove());
                }
            }
        } finally {
            working.unlock();
        }
    }

    /** The action may run at the end of another's turn, whose result it must not spoil. */
    private static void runContained(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException | Error e) {
            LOG.error("the datastore failed to end a session or a confirmed commit", e);
        }
    }
}
