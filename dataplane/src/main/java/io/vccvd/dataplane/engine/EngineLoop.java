package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.Poller;
import io.vccvd.dataplane.port.ReceiveBatch;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.time.Scheduler;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The engine's thread: read the sockets, run the timers, take a slice of commands, send, sleep. */
final class EngineLoop implements Runnable {
    /** Work for the engine's thread. */
    interface Command {
        void run() throws IOException;
    }

    /** How long commands may keep the thread from its sockets and timers in one turn. */
    private static final long COMMAND_SLICE = TimeUnit.MILLISECONDS.toNanos(1);

    /**
     * After this many turns that left a socket unread, more has been read than its buffer holds, so all that was
     * waiting at the start has been seen. Under a flood, detection timers expire that much later, not never.
     */
    private static final int TURNS_TO_CYCLE_A_BUFFER = 1024;

    private static final long LONGEST_SLEEP = TimeUnit.MINUTES.toNanos(1);

    final Scheduler scheduler = new Scheduler(System::nanoTime, new SplittableRandom());
    final Poller poller;
    final SendBatch outgoing = new SendBatch();
    final ReceiveBatch incoming = new ReceiveBatch();

    private final Queue<Command> commands = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private boolean running = true;

    private long heardUntil = scheduler.now();
    private long backlogSince;
    private int backlogTurns;

    EngineLoop() throws IOException {
        poller = new Poller();
    }

    @Override
    public void run() {
        try (poller) {
            poller.preferCallingThread();
            while (running) {
                turn();
            }
            ended.complete(null);
        } catch (IOException | RuntimeException | Error failure) {
            ended.completeExceptionally(failure);
        }
    }

    private void turn() throws IOException {
        boolean emptied = receive();
        scheduler.runTimers(heardUntil);
        outgoing.flush();
        boolean done = runCommands();
        if (emptied && done && running) {
            long now = scheduler.readClock();
            long wakeAt = Math.min(scheduler.nextDeadline(), now + LONGEST_SLEEP);
            if (wakeAt > now) {
                poller.sleep(wakeAt - now);
            }
        }
    }

    private boolean receive() {
        long start = scheduler.readClock();
        boolean emptied = poller.readReady();
        if (emptied) {
            heardUntil = start;
            backlogTurns = 0;
        } else if (backlogTurns++ == 0) {
            backlogSince = start;
        } else if (backlogTurns > TURNS_TO_CYCLE_A_BUFFER) {
            heardUntil = backlogSince;
            backlogTurns = 0;
        }
        return emptied;
    }

    /** Says whether the queue was emptied. */
    private boolean runCommands() throws IOException {
        if (commands.isEmpty()) {
            return true;
        }
        long end = scheduler.readClock() + COMMAND_SLICE;
        do {
            commands.remove().run();
        } while (!commands.isEmpty() && scheduler.readClock() < end);
        outgoing.flush();
        return commands.isEmpty();
    }

    /** Runs commands on the engine's thread, in order, and returns when their packets have left. */
    void execute(List<Command> work) {
        CompletableFuture<@Nullable Void> done = new CompletableFuture<>();
        commands.addAll(work);
        commands.add(() -> {
            outgoing.flush();
            done.complete(null);
        });
        poller.wake();
        var _ = done.runAfterEither(ended, () -> {}).exceptionally(_ -> null).join();
        if (!done.isDone()) {
            throw new IllegalStateException(
                    "the engine has stopped", ended.isCompletedExceptionally() ? ended.exceptionNow() : null);
        }
    }

    void stop() {
        commands.add(() -> running = false);
        poller.wake();
    }

    CompletableFuture<@Nullable Void> ended() {
        return ended;
    }
}
