package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import java.time.Duration;

/** The rate limits of one pseudowire's control channel. They outlive a channel, so a reset does not refill them. */
final class Policers {
    private static final int STATUS_MESSAGES_PER_SECOND = 20;
    private static final Duration UNSOLICITED_REPORT_SPACING = Duration.ofSeconds(5);

    private final Scheduler clock;
    private final PingPolicer pings;
    private final RateLimit statusMessages =
            RateLimit.perSecond(STATUS_MESSAGES_PER_SECOND, STATUS_MESSAGES_PER_SECOND);
    private final RateLimit unsolicitedReports = new RateLimit(UNSOLICITED_REPORT_SPACING, 1);
    private final RateLimit allUnsolicitedReports;

    /** The two limits are those that all pseudowires share. */
    Policers(Scheduler clock, RateLimit allPings, RateLimit allUnsolicitedReports) {
        this.clock = clock;
        this.allUnsolicitedReports = allUnsolicitedReports;
        pings = new PingPolicer(clock, allPings);
    }

    PingPolicer pings() {
        return pings;
    }

    boolean admitStatusMessage() {
        return statusMessages.take(clock.now());
    }

    /** Whether unsolicited VCCV may be reported now (RFC 5085 §5.3). It is counted in any case. */
    boolean admitUnsolicitedReport() {
        long now = clock.now();
        return unsolicitedReports.allows(now) && allUnsolicitedReports.take(now) && unsolicitedReports.take(now);
    }
}
