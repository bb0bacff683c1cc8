package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.LabelEntry;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The periodic ping that stands in for BFD, and its verdict. A failure outlives an edit or a reset: only a reply ends it. */
final class PingMonitor {
    /** A ping that was failing starts again within this time, however long its interval. */
    private static final Duration RETRY_SPREAD = Duration.ofSeconds(1);

    private final Scheduler scheduler;
    private final VccvEndpoint.Owner owner;
    private @Nullable PingRun run;
    private boolean failing;
    private volatile boolean answered;

    PingMonitor(Scheduler scheduler, VccvEndpoint.Owner owner) {
        this.scheduler = scheduler;
        this.owner = owner;
    }

    boolean isFailing() {
        return failing;
    }

    /** Any thread may ask. */
    boolean isAnswered() {
        return answered;
    }

    /** Stops the ping that runs, and starts the one that the settings ask for, if the channel can send it. */
    void restart(Pings pings, ChannelSettings settings) {
        if (run != null) {
            run.stop(Optional.empty());
            run = null;
        }
        answered = false;
        settings.periodicPing().ifPresent(wanted -> {
            PingRequest request = PingRequest.of(Long.MAX_VALUE, wanted.interval(), wanted.timeout());
            if (pings.refusal(request, LabelEntry.MAX_TTL).isEmpty()) {
                // The first probe is sent at a random time, so that pseudowires configured together do not ping
                // together.
                long spread = Math.min(wanted.interval().toNanos(), failing ? RETRY_SPREAD.toNanos() : Long.MAX_VALUE);
                Duration delay = Duration.ofNanos(scheduler.random().nextLong(spread));
                run = pings.start(request, LabelEntry.MAX_TTL, new LossCount(wanted.lossThreshold()), delay);
            }
        });
        boolean willStart = settings.periodicPing().isPresent() && settings.enabled() && pings.awaitsTerms();
        failing &= run != null || willStart;
    }

    /** Counts the probes of one run that were lost in a row. */
    private final class LossCount implements Pinger.Listener {
        private final int threshold;
        private long lastSuccess;
        private int lostInARow;

        LossCount(int threshold) {
            this.threshold = threshold;
        }

        @Override
        public void probed(Probe probe) {
            boolean before = failing;
            // Some routers answer only over plain IP. That is no failure, though it proves only one direction.
            boolean inBand = probe.outcome() == Probe.Outcome.SUCCESS;
            if (inBand || probe.outcome() == Probe.Outcome.ANSWERED_OUT_OF_BAND) {
                lastSuccess = probe.sequence();
                lostInARow = 0;
                answered = inBand;
                failing = false;
            } else if (probe.sequence() > lastSuccess) {
                lostInARow = Math.min(lostInARow + 1, threshold);
                failing |= lostInARow == threshold;
            }
            if (failing != before) {
                owner.channelChanged();
            }
        }

        @Override
        public void ended(Optional<String> reason) {}
    }
}
