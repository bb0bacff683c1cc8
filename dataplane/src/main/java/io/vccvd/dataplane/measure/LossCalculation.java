package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Turns the counters of one session's responses, in the order of their queries, into samples (RFC 6374 §2.2, §4.2.6). */
final class LossCalculation implements Calculation {
    /** The packets of a 10 Gbit/s link. A count that grows faster than this was reset. */
    private static final long MOST_PACKETS_A_MILLISECOND = 15_000;

    /** The MaxLMInterval of 32-bit counters: at that rate, half of their range. */
    private static final long LONGEST_NARROW_GAP_MILLIS = Integer.MAX_VALUE / MOST_PACKETS_A_MILLISECOND;

    /** While the counters may have 32 bits, queries are no further apart than this, so that one may be lost. */
    private static final Duration LONGEST_NARROW_INTERVAL = Duration.ofMinutes(1);

    /** A_TxP, B_RxP, B_TxP and A_RxP, with when the query left and when the response came. */
    private record Reading(long sent, long peerReceived, long peerSent, long received, long askedAt, long heardAt) {}

    private final LossMode mode;
    private final MeasuredChannel channel;
    private final MeasurementListener listener;

    private long responses;
    private long newest;
    private boolean wide;
    private @Nullable Reading last;
    private Deficit outbound = new Deficit();
    private Deficit inbound = new Deficit();

    /** An interval that waits for the next response to say what it lost. */
    private @Nullable LossSample held;

    /** The last interval that was asked for. Later ones serve only to confirm it. */
    private final long count;

    LossCalculation(LossMode mode, long count, MeasuredChannel channel, MeasurementListener listener) {
        this.mode = mode;
        this.count = count;
        this.channel = channel;
        this.listener = listener;
    }

    @Override
    public QueryType type() {
        return mode == LossMode.DIRECT ? QueryType.DIRECT_LOSS : QueryType.INFERRED_LOSS;
    }

    @Override
    public Duration longestInterval() {
        return wide ? MeasurementConfig.LONGEST_INTERVAL : LONGEST_NARROW_INTERVAL;
    }

    @Override
    public Message.Slots counters(long sequence) {
        long sent = mode == LossMode.DIRECT ? channel.sent(false) : sequence;
        return last == null
                ? new Message.Slots(sent, 0, 0, 0)
                : new Message.Slots(sent, 0, last.peerSent(), last.received());
    }

    @Override
    public void heard() {
        responses++;
    }

    @Override
    public boolean awaitsConfirmation() {
        return held != null;
    }

    @Override
    public Optional<String> take(Query query, Message response, Arrival arrival) {
        if (last != null && query.sequence() < newest) {
            return Optional.of("its response came after a later one");
        }
        Reading before = last;
        Reading now = new Reading(
                query.counter(),
                response.counters().fourth(),
                response.counters().first(),
                mode == LossMode.DIRECT ? channel.received(false) : responses - 1,
                query.sentAt(),
                arrival.at());
        boolean bothWide = wide && response.hasWideCounters();
        if (before != null && now.askedAt() < before.heardAt() && wentBack(before, now, bothWide)) {
            return Optional.of("its query overtook an earlier one");
        }
        wide = response.hasWideCounters();
        newest = query.sequence();
        last = now;
        if (before == null) {
            return query.sequence() == 0
                    ? Optional.empty()
                    : Optional.of("there are no earlier counts to compare with");
        }
        long peerReceived = growth(before.peerReceived(), now.peerReceived(), bothWide);
        long peerSent = growth(before.peerSent(), now.peerSent(), bothWide);
        long millis = 1 + TimeUnit.NANOSECONDS.toMillis(now.heardAt() - before.askedAt());
        if (!bothWide && millis > LONGEST_NARROW_GAP_MILLIS) {
            return startAfresh("the peer's 32-bit counters may have wrapped since its last response");
        } else if (wentBack(before, now, bothWide)
                || Math.max(peerReceived, peerSent) > millis * MOST_PACKETS_A_MILLISECOND) {
            return startAfresh("the peer's counters were reset");
        } else if (mode == LossMode.INFERRED && !countsTestMessages(now, before, peerReceived, peerSent)) {
            return startAfresh("the peer does not count this session's messages; use direct loss");
        }
        count(query.sequence(), now.sent() - before.sent(), peerReceived, peerSent, now.received() - before.received());
        return Optional.empty();
    }

    private static boolean wentBack(Reading before, Reading now, boolean wide) {
        return growth(before.peerReceived(), now.peerReceived(), wide) < 0
                || growth(before.peerSent(), now.peerSent(), wide) < 0;
    }

    /** A 32-bit counter that seems to have grown by over half of its range has gone back. */
    private static long growth(long before, long now, boolean wide) {
        return wide ? now - before : (int) (now - before);
    }

    /** RFC 6374 leaves open what a test message is. A peer that counts ours has at least the last query and its response. */
    private static boolean countsTestMessages(Reading now, Reading before, long peerReceived, long peerSent) {
        return peerSent >= 1 && peerSent <= peerReceived && peerReceived <= 2 * (now.sent() - before.sent());
    }

    private void count(long sequence, long sent, long peerReceived, long peerSent, long received) {
        long lostOutbound = outbound.advance(sent, peerReceived);
        long lostInbound = inbound.advance(peerSent, received);
        LossSample earlier = held;
        LossSample sample = new LossSample(sequence, sent, 0, peerSent, 0);
        boolean doubt = outbound.isInDoubt() || inbound.isInDoubt();
        held = doubt && sequence <= count ? sample : null;
        if (earlier != null) {
            listener.loss(new LossSample(
                    earlier.sequence(), earlier.sentOutbound(), lostOutbound, earlier.sentInbound(), lostInbound));
        }
        if (!doubt && sequence <= count) {
            listener.loss(sample);
        }
    }

    @Override
    public void forget() {
        last = null;
        dropDeficits();
    }

    private Optional<String> startAfresh(String why) {
        dropDeficits();
        return Optional.of(why);
    }

    private void dropDeficits() {
        outbound = new Deficit();
        inbound = new Deficit();
        LossSample unconfirmed = held;
        held = null;
        if (unconfirmed != null) {
            listener.missed(
                    Metric.LOSS, unconfirmed.sequence(), "packets seemed lost, but no later response confirmed it");
        }
    }
}
