package io.vccvd.dataplane.ping;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends the probes of one {@link PingRequest} on time, and pairs them with their replies. It owns no socket. */
public final class Pinger {
    /** Where probes go. */
    public interface Sender {
        /** The earliest time at which the rate limits allow a probe. */
        long readyAt();

        /** Sends a probe, and returns the size that it really had. */
        int send(int sequence, int size);
    }

    /** Hears of each probe, and then of the end. It is called on the engine's thread, which it must not block. */
    public interface Listener {
        void probed(Probe probe);

        /** There is a reason if the ping could not start, or could not go on. */
        void ended(Optional<String> reason);
    }

    private record Outstanding(long sequence, int size, long sentAt) {}

    private record Refusal(int sequence, Discard reason) {}

    /** How long a probe that asks for no reply waits to hear that the link refused it. */
    private static final Duration TIME_TO_LEAVE = Duration.ofMillis(1);

    private final PingRequest request;
    private final Scheduler scheduler;
    private final Sender sender;
    private final Listener listener;
    private final Timer sendTimer;
    private final Timer timeoutTimer;
    private final Timer settleTimer;
    private final Deque<Outstanding> outstanding = new ArrayDeque<>();
    private final Deque<Refusal> refusals = new ArrayDeque<>(0);

    /** The probes that were taken back, to be sent again. */
    private final Deque<Outstanding> held = new ArrayDeque<>(0);

    private boolean paused;
    private long sent;
    private boolean ended;

    public Pinger(PingRequest request, Scheduler scheduler, Sender sender, Listener listener) {
        this.request = request;
        this.scheduler = scheduler;
        this.sender = sender;
        this.listener = listener;
        sendTimer = scheduler.actionTimer(this::sendNext);
        timeoutTimer = scheduler.silenceTimer(this::oldestTimedOut);
        settleTimer = scheduler.actionTimer(this::settle);
    }

    public void start(Duration delay) {
        sendTimer.set(scheduler.now() + delay.toNanos());
    }

    /** Takes a reply, and says whether a probe was waiting for it. ICMP has only 16 bits of the sequence number. */
    public boolean replied(int sequence, boolean success, int returnCode) {
        return replied(sequence, success ? Probe.Outcome.SUCCESS : Probe.Outcome.ERROR, returnCode);
    }

    /** The same, for a reply that has been judged by more than its return code. */
    public boolean replied(int sequence, Probe.Outcome outcome, int returnCode) {
        Outstanding probe = find(sequence);
        if (probe != null) {
            outstanding.remove(probe);
            Duration roundTrip = Duration.ofNanos(scheduler.readClock() - probe.sentAt);
            report(new Probe(probe.sequence, probe.size, outcome, roundTrip, returnCode));
        }
        return probe != null;
    }

    /** Whether a probe is waiting for a reply with this sequence number. */
    public boolean awaits(int sequence) {
        return find(sequence) != null;
    }

    /** Takes back a probe that went to the wrong node. Nothing is sent until {@link #resume}, which sends it again. */
    @Internal
    public void hold(int sequence) {
        Outstanding probe = find(sequence);
        if (probe != null) {
            outstanding.remove(probe);
            held.add(probe);
            paused = true;
            sendTimer.cancel();
            watchOldest();
        }
    }

    @Internal
    public void resume() {
        paused = false;
        if (!ended) {
            sendTimer.set(scheduler.now());
        }
    }

    /** Notes that a probe could not be sent. A link may say so in the middle of a batch, so the listener hears later. */
    public void refused(int sequence, Discard reason) {
        if (!ended) {
            refusals.add(new Refusal(sequence, reason));
            settleTimer.set(scheduler.now());
        }
    }

    private @Nullable Outstanding find(int sequence) {
        for (Outstanding probe : outstanding) {
            if ((short) probe.sequence == (short) sequence) {
                return probe;
            }
        }
        return null;
    }

    private void settle() {
        while (!refusals.isEmpty()) {
            Refusal refusal = refusals.remove();
            Outstanding probe = find(refusal.sequence);
            if (probe != null) {
                outstanding.remove(probe);
                Probe.Outcome outcome =
                        refusal.reason == Discard.TOO_BIG ? Probe.Outcome.TOO_BIG : Probe.Outcome.NOT_SENT;
                report(new Probe(probe.sequence, probe.size, outcome, Duration.ZERO, 0));
            }
        }
    }

    public void stop(Optional<String> reason) {
        if (!ended) {
            ended = true;
            sendTimer.cancel();
            timeoutTimer.cancel();
            settleTimer.cancel();
            outstanding.clear();
            listener.ended(reason);
        }
    }

    /** A rate limit delays a probe; it never loses one. */
    private void sendNext() {
        if (sender.readyAt() > scheduler.now()) {
            sendTimer.set(sender.readyAt());
            return;
        }
        Outstanding again = held.poll();
        int wanted = again != null ? again.size : request.sizes().get((int) (sent / request.count()));
        long now = scheduler.readClock();
        long sequence = again != null ? again.sequence : ++sent;
        int size = sender.send((int) sequence, wanted);
        if (!held.isEmpty() || sent / request.count() < request.sizes().size()) {
            sendTimer.set(now + request.interval().toNanos());
        }
        outstanding.add(new Outstanding(sequence, size, now));
        watchOldest();
    }

    private void oldestTimedOut() {
        Outstanding probe = outstanding.peek();
        settle();
        if (outstanding.remove(probe)) {
            Probe.Outcome outcome = expectsReplies() ? Probe.Outcome.TIMEOUT : Probe.Outcome.SENT;
            report(new Probe(requireNonNull(probe).sequence, probe.size, outcome, Duration.ZERO, 0));
        }
    }

    private boolean expectsReplies() {
        return request.replyMode() != ReplyMode.NO_REPLY;
    }

    private void report(Probe probe) {
        watchOldest();
        listener.probed(probe);
        if (outstanding.isEmpty() && !sendTimer.isSet() && !paused) {
            stop(Optional.empty());
        }
    }

    private void watchOldest() {
        Outstanding oldest = outstanding.peek();
        if (oldest == null) {
            timeoutTimer.cancel();
        } else {
            timeoutTimer.set(oldest.sentAt + (expectsReplies() ? request.timeout() : TIME_TO_LEAVE).toNanos());
        }
    }
}
