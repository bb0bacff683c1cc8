package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.port.Poller;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.port.ReceiveBatch;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.port.Threads;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine's thread: read OAM and signalling, run the timers, forward frames, take a slice of commands, sleep. */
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

    /** For how long a turn goes on reading OAM, before the timers and the frames get theirs. */
    private static final long CONTROL_SLICE = TimeUnit.MILLISECONDS.toNanos(1);

    /** For how long a turn goes on starting batches of frames. */
    private static final long DATA_SLICE = TimeUnit.MILLISECONDS.toNanos(1);

    private static final int READS_WHEN_SPREADING = 8;

    /** How long a stream of packets is left to gather, as a network card does: a waking costs more than a packet. */
    private static final long GATHER = TimeUnit.MICROSECONDS.toNanos(100);

    private static final long LONGEST_SLEEP = TimeUnit.MINUTES.toNanos(1);

    private final Scheduler scheduler;
    private final Counters totals;
    private final Mishaps mishaps;
    private final Pace pace;
    private final Pauses pauses;
    private final SendBatch outgoing = new SendBatch();
    private final ReceiveBatch incoming;

    /** Customers' frames have a poller of their own, inside the other, so that no number of busy circuits hides OAM. */
    private final Poller poller;

    private final Poller frames;
    private final boolean nice;
    private final CompletableFuture<Integer> threadId = new CompletableFuture<>();
    private final Queue<Command> commands = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private final AtomicLong turns = new AtomicLong();

    /** The sockets on which frames come from the network, and whether the kernel stamps what arrives there. */
    private final Set<Port> networkPorts = new HashSet<>();

    private boolean stamping;
    private boolean running = true;
    private boolean framesWait;
    private long framesStart;

    private long heardUntil;
    private long turnStart;

    /** When the next turn should start at the latest, if the present one takes no time. */
    private long due = Long.MAX_VALUE;

    private long backlogSince;
    private int backlogTurns;

    /** With {@code nice}, the thread lowers its own niceness if it may. */
    EngineLoop(Scheduler scheduler, Counters totals, Mishaps mishaps, Pace pace, Pauses pauses, boolean nice)
            throws IOException {
        this.scheduler = scheduler;
        this.totals = totals;
        this.mishaps = mishaps;
        this.pace = pace;
        this.pauses = pauses;
        heardUntil = scheduler.now();
        this.nice = nice;
        poller = new Poller();
        frames = new Poller();
        poller.add(frames, () -> {
            framesWait = true;
            return true;
        });

        incoming = new ReceiveBatch(totals.discards());
    }

    Scheduler scheduler() {
        return scheduler;
    }

    /** The packets that wait to be sent. They leave before the thread sleeps. */
    SendBatch outgoing() {
        return outgoing;
    }

    ReceiveBatch incoming() {
        return incoming;
    }

    /** Reads both sockets of a port that faces the network. */
    void read(PortPair ports, ReceiveBatch.Receiver receiver) throws IOException {
        ReceiveBatch.Receiver guarded = guarded(receiver);
        readOam(ports.oam(), receiver);
        readData(ports.data(), () -> incoming.read(ports.data(), guarded));
        networkPorts.add(ports.data());
        ports.data().stampArrivals(stamping);
    }

    /** Turns the kernel's time stamps on or off, for the sockets among whose frames measurements arrive. */
    void stampArrivals(boolean wanted) {
        stamping = wanted;
        networkPorts.forEach(port -> port.stampArrivals(wanted));
    }

    /** Reads a socket whose packets must all have been seen before any peer is taken to be silent. */
    void readOam(Port port, ReceiveBatch.Receiver receiver) throws IOException {
        ReceiveBatch.Receiver guarded = guarded(receiver);
        poller.add(port, () -> {
            scheduler.readClock();
            return incoming.read(port, guarded);
        });
    }

    /** Reads a socket before any frames, for as long as the share of OAM and signalling in each turn lasts. */
    void readSignalling(Port port, Runnable read) throws IOException {
        poller.add(port, () -> {
            if (scheduler.readClock() - turnStart < CONTROL_SLICE) {
                read.run();
            }
            return true;
        });
    }

    /** Reads customers' frames, for as long as their share of each turn lasts. */
    void readData(Port port, Runnable read) throws IOException {
        frames.add(port, () -> {
            if (scheduler.readClock() - framesStart < DATA_SLICE) {
                read.run();
            }
            return true;
        });
    }

    void stopReading(Port port) {
        poller.remove(port);
        frames.remove(port);
        networkPorts.remove(port);
    }

    /** A packet that trips a fault of ours is lost alone. Nothing that a peer sends may end the engine. */
    ReceiveBatch.Receiver guarded(ReceiveBatch.Receiver receiver) {
        return (packet, high, low) -> {
            try {
                receiver.receive(packet, high, low);
            } catch (RuntimeException e) {
                lose(e, high, low);
            }
        };
    }

    /** The same for a customer's frame. */
    Consumer<ByteBuf> guardedFrames(Consumer<ByteBuf> receiver) {
        return frame -> {
            try {
                receiver.accept(frame);
            } catch (RuntimeException e) {
                lose(e, 0, 0);
            }
        };
    }

    private void lose(RuntimeException cause, long high, long low) {
        totals.discards().discard(Discard.RECEIVE_FAILED, 1, DiscardSink.NO_CLUE, DiscardSink.NO_PORT, high, low);
        report("processing a packet", cause);
    }

    /** Notes a failure that the engine's thread has survived. */
    void report(String activity, Throwable cause) {
        mishaps.report(activity, cause);
    }

    /** The kernel's ID of the thread, once it has started. */
    int threadId() {
        return threadId.join();
    }

    @Override
    public void run() {
        try (poller;
                frames) {
            if (nice) {
                poller.preferCallingThread();
            }
            threadId.complete(new Threads().self());
            while (running) {
                turn();
            }
            ended.complete(null);
        } catch (IOException | RuntimeException | Error failure) {
            threadId.completeExceptionally(failure);
            ended.completeExceptionally(failure);
        }
    }

    private void turn() throws IOException {
        turns.setOpaque(turns.getPlain() + 1);
        boolean emptied = receive();
        long timersStart = scheduler.readClock();
        scheduler.runTimers(heardUntil);
        outgoing.flush();
        long inTimers = scheduler.readClock() - timersStart;
        forward();
        boolean done = runCommands();
        boolean stream = incoming.sawStream();
        long now = scheduler.readClock();
        long rest = pace.restAfter(now - turnStart, inTimers, now);
        if (rest > 0) {
            poller.doze(rest);
        } else if (emptied && done && running) {
            long wakeAt = Math.min(scheduler.nextDeadline(), now + (stream ? GATHER : LONGEST_SLEEP));
            if (wakeAt > now) {
                pauses.late(now - turnStart);
                due = wakeAt;
                if (stream) {
                    poller.doze(wakeAt - now);
                } else {
                    poller.sleep(wakeAt - now);
                }
            }
        }
    }

    private boolean receive() {
        turnStart = scheduler.readClock();
        pauses.late(turnStart - Math.min(due, turnStart));
        due = turnStart;
        boolean emptied = poller.readReady();
        while (!emptied && scheduler.readClock() - turnStart < CONTROL_SLICE) {
            emptied = poller.readReady();
        }
        if (emptied) {
            heardUntil = turnStart;
            backlogTurns = 0;
        } else if (backlogTurns++ == 0) {
            backlogSince = turnStart;
        } else if (backlogTurns > TURNS_TO_CYCLE_A_BUFFER) {
            heardUntil = backlogSince;
            backlogTurns = 0;
        }
        return emptied;
    }

    private void forward() {
        if (framesWait) {
            framesWait = false;
            framesStart = scheduler.readClock();
            frames.readReady();
            // Frames that are spread over many sockets make small batches. So while more wait, they are read first.
            for (int reads = 1;
                    reads < READS_WHEN_SPREADING
                            && incoming.takeBacklog()
                            && outgoing.isSpread()
                            && scheduler.readClock() - framesStart < DATA_SLICE;
                    reads++) {
                frames.readReady();
            }
            outgoing.flush();
        }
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

    /** Runs a command on the engine's thread, without waiting. */
    void submit(Command command) {
        commands.add(command);
        poller.wake();
    }

    long heartbeat() {
        poller.wake();
        return turns.getOpaque();
    }

    void stop() {
        submit(() -> running = false);
    }

    CompletableFuture<@Nullable Void> ended() {
        return ended;
    }
}
