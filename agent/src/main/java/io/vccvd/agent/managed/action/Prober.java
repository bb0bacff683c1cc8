package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Pings one pseudowire and waits on it, for one call of verify. Nothing that it does outlasts that call's deadline. */
final class Prober {
    /** A kind of probe. {@code labelTtl} is the TTL of the pseudowire's label. */
    record Kind(CvType type, ReplyMode mode, int labelTtl) {
        static Kind inBand(CvType type) {
            return new Kind(type, ReplyMode.CONTROL_CHANNEL, LabelEntry.MAX_TTL);
        }
    }

    /** Starts a ping whose label has a TTL, and returns what cancels it. */
    interface Pings {
        Runnable start(ManagedPseudowire pseudowire, PingRequest request, int labelTtl, Pinger.Listener listener);
    }

    /** The action promises 30 s, of which the rest is for the reply. */
    private static final Duration LIMIT = Duration.ofSeconds(29);

    /** A low bandwidth slows probes down. A round then sends what it can in this time, so that the others get a turn. */
    private static final Duration SENDING = Duration.ofSeconds(3);

    private static final Duration QUICK = Duration.ofMillis(10);
    private static final Duration POLL = Duration.ofMillis(20);
    private static final int TRIES = 5;
    private static final Duration BETWEEN_TRIES = Duration.ofMillis(100);

    private final ManagedPseudowire pseudowire;
    private final Pings pings;
    private final Actions.Caller caller;
    private final Clock clock;
    private final Duration timeout;
    private final long startedAt;

    Prober(ManagedPseudowire pseudowire, Pings pings, Actions.Caller caller, Clock clock, Duration timeout) {
        this.pseudowire = pseudowire;
        this.pings = pings;
        this.caller = caller;
        this.clock = clock;
        this.timeout = timeout;
        startedAt = clock.nanos();
    }

    long startedAt() {
        return startedAt;
    }

    Duration elapsed() {
        return Duration.ofNanos(clock.nanos() - startedAt);
    }

    /** Sends a few probes of a size, until one has a reply. */
    Answers attempt(Kind kind, int size) throws DataException {
        return ping(kind, TRIES, List.of(size), BETWEEN_TRIES, /* oneReplyIsEnough= */ true);
    }

    /** Sends small probes, 100 a second. */
    Answers burst(Kind kind, int count) throws DataException {
        return ping(kind, count, List.of(0), QUICK, /* oneReplyIsEnough= */ false);
    }

    /** Sends small probes, 10 a second, which a router that limits its answers should still keep up with. */
    Answers trickle(Kind kind, int count) throws DataException {
        return ping(kind, count, List.of(0), BETWEEN_TRIES, /* oneReplyIsEnough= */ false);
    }

    /** Sends one probe of each size. */
    Answers sweep(Kind kind, List<Integer> sizes) throws DataException {
        return ping(kind, 1, sizes, QUICK, /* oneReplyIsEnough= */ false);
    }

    /** Waits until a condition holds, but no longer than until {@code sinceStart} has passed since the test began. */
    void await(Duration sinceStart, BooleanSupplier condition) throws DataException {
        while (!condition.getAsBoolean() && isBefore(sinceStart)) {
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    DataException abandon(String reason) {
        return DataError.of(ErrorTag.OPERATION_FAILED, "cannot verify: " + reason)
                .at(Pseudowires.pathOf(pseudowire.name()))
                .exception();
    }

    private boolean isBefore(Duration sinceStart) throws DataException {
        if (!caller.isWaiting() || Thread.currentThread().isInterrupted()) {
            throw abandon("the session ended");
        }
        return elapsed().compareTo(sinceStart) < 0 && elapsed().compareTo(LIMIT) < 0;
    }

    private Answers ping(Kind kind, int count, List<Integer> sizes, Duration interval, boolean oneReplyIsEnough)
            throws DataException {
        Duration end = elapsed().plus(SENDING).plus(timeout);
        if (!isBefore(end)) {
            return Answers.NONE;
        }
        Queue<Probe> probes = new ConcurrentLinkedQueue<>();
        CompletableFuture<Optional<String>> ended = new CompletableFuture<>();
        Runnable cancel = pings.start(
                pseudowire,
                new PingRequest(
                        Optional.of(kind.type()), count, sizes, interval, timeout, 0, kind.mode(), Optional.empty()),
                kind.labelTtl(),
                new Pinger.Listener() {
                    @Override
                    public void probed(Probe probe) {
                        probes.add(probe);
                    }

                    @Override
                    public void ended(Optional<String> reason) {
                        ended.complete(reason);
                    }
                });
        try {
            await(end, () -> ended.isDone() || (oneReplyIsEnough && new Answers(List.copyOf(probes)).replied()));
            Optional<String> failure = ended.getNow(Optional.empty());
            if (failure.isPresent()) {
                throw abandon(failure.get());
            }
            return new Answers(List.copyOf(probes));
        } finally {
            cancel.run();
        }
    }
}
