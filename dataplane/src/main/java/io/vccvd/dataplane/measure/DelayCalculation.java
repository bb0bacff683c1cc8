package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;

/** Works out the two-way delay (RFC 6374 §2.4). Only differences of one clock enter it, so no clocks need agree. */
final class DelayCalculation implements Calculation {
    private final MeasurementListener listener;
    private Optional<Duration> last = Optional.empty();

    DelayCalculation(MeasurementListener listener) {
        this.listener = listener;
    }

    @Override
    public QueryType type() {
        return QueryType.DELAY;
    }

    @Override
    public Optional<String> take(Query query, Message response, Arrival arrival) {
        int format = response.formats().responder();
        Message.Slots stamps = response.stamps();
        boolean timed = Timestamps.isTime(format) && stamps.first() != 0 && stamps.fourth() != 0;
        long responderTime = timed ? Timestamps.between(format, stamps.fourth(), stamps.first()) : 0;
        long roundTrip = arrival.at() - query.sentAt();
        if (responderTime < 0 || responderTime > roundTrip) {
            return Optional.of("the time stamps contradict each other; a clock may have been stepped");
        }
        Duration twoWay = Duration.ofNanos(roundTrip - responderTime);
        Optional<Duration> variation = last.map(before -> twoWay.minus(before).abs());
        last = Optional.of(twoWay);
        listener.delay(new DelaySample(
                query.sequence(),
                twoWay,
                timed ? Optional.of(Duration.ofNanos(responderTime)) : Optional.empty(),
                variation,
                arrival.kernelStamped()));
        return Optional.empty();
    }
}
