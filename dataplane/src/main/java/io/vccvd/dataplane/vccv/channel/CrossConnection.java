package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.vccv.CvType;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The evidence that one pseudowire's packets go astray, from the first sighting until it is proved sound again.
 *
 * <p>BFD repeats its evidence by itself. What a ping found is checked again by pings, so that it is neither forgotten
 * while it holds nor kept once it has been put right.
 */
final class CrossConnection implements Pinger.Listener {
    /** What gave it away, in the order of how much it takes to refute it. */
    enum Evidence {
        /** A BFD packet for its session came on another pseudowire. */
        BFD,
        /** The reply to its ping came on another pseudowire. */
        REPLY,
        /** A FEC came with the label of another. BFD and ICMP cannot see that where both directions are swapped. */
        FEC
    }

    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);
    private static final Duration CHECK_TIMEOUT = Duration.ofMillis(1500);

    /** The least time for which a sighting counts. */
    private static final long HOLDS = Duration.ofSeconds(10).toNanos();

    /** Contrary evidence counts only after this long, so that packets which alternate do not make the alarm flap. */
    private static final long SETTLES = Duration.ofSeconds(1).toNanos();

    private final CrossConnectionDetector owner;
    private final BiConsumer<PingRequest, Pinger.Listener> pings;
    private final Scheduler scheduler;
    private final Timer timer;

    private Evidence evidence = Evidence.BFD;

    /** Where the packets arrive, if that is at this end. */
    private @Nullable CrossConnectionDetector receiver;

    private long seenAt;
    private long holdsUntil;
    private boolean seen;
    private boolean checking;
    private boolean checkable;

    /** {@code pings} starts a ping on the pseudowire. */
    CrossConnection(
            CrossConnectionDetector owner, Scheduler scheduler, BiConsumer<PingRequest, Pinger.Listener> pings) {
        this.owner = owner;
        this.scheduler = scheduler;
        this.pings = pings;
        timer = scheduler.silenceTimer(this::check);
    }

    void start() {
        timer.set(scheduler.now() + CHECK_INTERVAL.toNanos());
    }

    /** Takes a sighting, which would be repeated within {@code repeatsWithin} nanoseconds if the fault lasted. */
    void sighted(Evidence kind, @Nullable CrossConnectionDetector arrivedOn, long repeatsWithin) {
        evidence = kind.compareTo(evidence) > 0 ? kind : evidence;
        boolean same = seen && Objects.equals(arrivedOn, receiver);
        if (same || !seen || (arrivedOn != null && (receiver == null || hasSettled()))) {
            seenAt = scheduler.now();
            holdsUntil = seenAt + Math.max(HOLDS, repeatsWithin);
            if (!same) {
                seen = true;
                moveTo(arrivedOn);
            }
        }
    }

    /** Whether it is refuted by a packet of this kind that came where it should. */
    boolean isRefutedBy(Evidence kind) {
        return kind == Evidence.FEC || (evidence != Evidence.FEC && (kind == Evidence.REPLY || hasSettled()));
    }

    private boolean hasSettled() {
        return scheduler.now() - seenAt >= SETTLES;
    }

    /** Whether a sighting still counts. */
    boolean isSeen() {
        return seen;
    }

    /** Where the packets arrive, if that is at this end. */
    Optional<CrossConnectionDetector> receiver() {
        return Optional.ofNullable(receiver);
    }

    /** Whether the last ping that was to check it could be sent. */
    boolean isCheckable() {
        return checkable;
    }

    /** Ends the sighting, but not the checks. */
    void lapse() {
        seen = false;
        moveTo(null);
    }

    void close() {
        timer.cancel();
        lapse();
    }

    private void moveTo(@Nullable CrossConnectionDetector next) {
        CrossConnectionDetector before = receiver;
        receiver = next;
        if (before != null) {
            before.setIntruder(owner, false);
        }
        if (next != null) {
            next.setIntruder(owner, true);
        }
        owner.changed();
    }

    private void check() {
        timer.set(scheduler.now() + CHECK_INTERVAL.toNanos());
        if (evidence != Evidence.BFD && !checking) {
            checking = true;
            pings.accept(checkRequest(), this);
            checkable = checking;
            owner.changed();
        }
        if (seen && scheduler.now() - holdsUntil >= 0) {
            lapse();
        }
        if (!seen && evidence == Evidence.BFD) {
            owner.forgetOwn();
        }
    }

    private PingRequest checkRequest() {
        return new PingRequest(
                Optional.of(CvType.LSP_PING).filter(_ -> evidence == Evidence.FEC),
                1,
                List.of(0),
                CHECK_INTERVAL,
                CHECK_TIMEOUT,
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty());
    }

    /**
     * Replies are judged where they arrive, whichever ping asked for them. A peer that never answers in band can give no
     * better proof than a success out of band, once the sightings have ceased.
     */
    @Override
    public void probed(Probe probe) {
        if (probe.outcome() == Probe.Outcome.ANSWERED_OUT_OF_BAND && !seen) {
            owner.forgetOwn();
        }
    }

    @Override
    public void ended(Optional<String> reason) {
        checking = false;
    }
}
