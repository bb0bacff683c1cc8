package io.vccvd.agent.managed;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Carries what an action finds from the engine's thread to that of the session which waits for it. */
final class Results<T> {
    private static final Duration CALLER_CHECK = Duration.ofMillis(500);

    /** An empty item is the end. */
    private final BlockingQueue<Optional<T>> queue = new LinkedTransferQueue<>();

    private volatile Optional<String> failure = Optional.empty();

    void add(T result) {
        queue.add(Optional.of(result));
    }

    void end(Optional<String> reason) {
        failure = reason;
        queue.add(Optional.empty());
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
