package io.vccvd.dataplane.ping;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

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

    private final PingRequest request;
    private final Scheduler scheduler;
    private final Sender sender;
    private final Listener listener;
    private final Timer sendTimer;
    private final Timer timeoutTimer;
    private final Deque<Outstanding> outstanding = new ArrayDeque<>();
    private long sent;
    private boolean ended;

    public Pinger(PingRequest request, Scheduler scheduler, Sender sender, Listener listener) {
        this.request = request;
        this.scheduler = scheduler;
        this.sender = sender;
        this.listener = listener;
        sendTimer = scheduler.actionTimer(this::sendNext);
        timeoutTimer = scheduler.silenceTimer(this::oldestTimedOut);
    }

    public void start(Duration delay) {
        sendTimer.set(scheduler.now() + delay.toNanos());
    }

    /** Takes a reply, and says whether a probe was waiting for it. ICMP has only 16 bits of the sequence number. */
    public boolean replied(int sequence, boolean success, int returnCode) {
        for (Outstanding probe : outstanding) {
            if ((short) probe.sequence == (short) sequence) {
                outstanding.remove(probe);
                Duration roundTrip = Duration.ofNanos(scheduler.readClock() - probe.sentAt);
                report(new Probe(
                        probe.sequence,
                        probe.size,
                        success ? Probe.Outcome.SUCCESS : Probe.Outcome.ERROR,
                        roundTrip,
                        returnCode));
                return true;
            }
        }
        return false;
    }

    public void stop(Optional<String> reason) {
        if (!ended) {
            ended = true;
            sendTimer.cancel();
            timeoutTimer.cancel();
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
        int wanted = request.sizes().get((int) (sent / request.count()));
        long now = scheduler.readClock();
        sent++;
        int size = sender.send((int) sent, wanted);
        if (sent / request.count() < request.sizes().size()) {
            sendTimer.set(now + request.interval().toNanos());
        }
        if (request.replyMode() == ReplyMode.NO_REPLY) {
            report(new Probe(sent, size, Probe.Outcome.SENT, Duration.ZERO, 0));
        } else {
            outstanding.add(new Outstanding(sent, size, now));
            watchOldest();
        }
    }

    private void oldestTimedOut() {
        Outstanding probe = outstanding.remove();
        report(new Probe(probe.sequence, probe.size, Probe.Outcome.TIMEOUT, Duration.ZERO, 0));
    }

    private void report(Probe probe) {
        watchOldest();
        listener.probed(probe);
        if (outstanding.isEmpty() && !sendTimer.isSet()) {
            stop(Optional.empty());
        }
    }

    private void watchOldest() {
        Outstanding oldest = outstanding.peek();
        if (oldest == null) {
            timeoutTimer.cancel();
        } else {
            timeoutTimer.set(oldest.sentAt + request.timeout().toNanos());
        }
    }
}
