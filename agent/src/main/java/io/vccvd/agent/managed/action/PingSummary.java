package io.vccvd.agent.managed.action;

import io.vccvd.dataplane.ping.Probe;
import java.util.concurrent.TimeUnit;

/** What the probes of a ping add up to. Times are in microseconds, and count only the probes that succeeded. */
public record PingSummary(
        long sent, long received, long errors, long least, long total, long most, int lastReturnCode) {
    public static final PingSummary EMPTY = new PingSummary(0, 0, 0, 0, 0, 0, 0);

    public PingSummary plus(Probe probe) {
        long time = micros(probe);
        return switch (probe.outcome()) {
            case SUCCESS ->
                new PingSummary(
                        sent + 1,
                        received + 1,
                        errors,
                        received == 0 ? time : Math.min(least, time),
                        total + time,
                        Math.max(most, time),
                        probe.returnCode());
            case ERROR, CROSS_CONNECTED, ANSWERED_OUT_OF_BAND ->
                new PingSummary(sent + 1, received, errors + 1, least, total, most, probe.returnCode());
            case TIMEOUT, SENT, TOO_BIG, NOT_SENT ->
                new PingSummary(sent + 1, received, errors, least, total, most, lastReturnCode);
        };
    }

    public long average() {
        return received == 0 ? 0 : total / received;
    }

    static long micros(Probe probe) {
        return TimeUnit.NANOSECONDS.toMicros(probe.roundTrip().toNanos());
    }
}
