package io.vccvd.agent.managed.action;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/** Carries what an action finds from the engine's thread to that of the session which waits for it. */
final class PendingOutput<T> {
    private static final Duration CALLER_CHECK = Duration.ofMillis(500);

    /** The results that a slow client has not taken yet may hold this much. */
    static final int MAX_BACKLOG_BYTES = 2 << 20;

    /** A result as the engine gives it, and as a part of the action's output. */
    private static final int WAITING_BYTES = 128;

    private static final int OUTPUT_BYTES = 640;

    /** An empty item is the end. */
    private final BlockingQueue<Optional<T>> queue = new LinkedTransferQueue<>();

    private final AtomicLong backlog = new AtomicLong();
    private final ToIntFunction<T> waitingBytes;
    private final int outputBytes;

    /** Read and written only on the engine's thread. */
    private boolean ended;

    private volatile Optional<String> failure = Optional.empty();

    /** For small results that become the action's output. */
    PendingOutput() {
        waitingBytes = _ -> WAITING_BYTES;
        outputBytes = OUTPUT_BYTES;
    }

    /** For results of these sizes, which are passed on and not kept. */
    PendingOutput(ToIntFunction<T> bytes) {
        waitingBytes = bytes;
        outputBytes = 0;
    }

    void add(T result) {
        if (backlog.addAndGet(waitingBytes.applyAsInt(result)) > MAX_BACKLOG_BYTES) {
            end(Optional.of("the results come faster than the client reads them"));
        } else if (!ended) {
            queue.add(Optional.of(result));
        }
    }

    void end(Optional<String> reason) {
        if (!ended) {
            ended = true;
            failure = reason;
            queue.add(Optional.empty());
        }
    }

    /** Hands each result on until the end, or cancels the work if the caller goes first. The verb is for an error. */
    void await(Actions.Caller caller, Runnable cancel, Consumer<T> each, String verb, DataPath place)
            throws DataException {
        Optional<String> reason = Optional.of("the session ended");
        try {
            while (caller.isWaiting()) {
                Optional<T> next = queue.poll(CALLER_CHECK.toMillis(), TimeUnit.MILLISECONDS);
                if (next != null && next.isEmpty()) {
                    reason = failure;
                    break;
                } else if (next != null) {
                    backlog.addAndGet(-waitingBytes.applyAsInt(next.get()));
                    caller.reserve(outputBytes);
                    each.accept(next.get());
                }
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } finally {
            cancel.run();
        }
        if (reason.isPresent()) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "cannot " + verb + ": " + reason.get())
                    .at(place)
                    .exception();
        }
    }
}
