package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import java.time.Duration;
import java.util.OptionalLong;

/** The limits on the pings that one pseudowire sends and answers (RFC 5085 §9, §10). */
final class PingPolicer {
    /** Of the bandwidth, for requests and again for answers. The rest of the 5 % is for bursts and further headers. */
    private static final double SHARE = 0.0225;

    /** What a packet is taken to have around its IP packet: Ethernet, IP, UDP and labels. */
    private static final int OVERHEAD_BYTES = 64;

    /** A packet counts against the agent's limit once for each time that it has this size. */
    private static final int AGENT_UNIT_BYTES = 1500;

    private static final int ANSWERS_PER_SECOND = 1000;
    private static final int ANSWER_BURST = 200;

    private final Scheduler clock;
    private final RateLimit allPings;
    private final RateLimit answers = RateLimit.perSecond(ANSWERS_PER_SECOND, ANSWER_BURST);
    private final RateLimit requests = RateLimit.perSecond(ANSWERS_PER_SECOND / 2, 2);

    /** Counted in time: a packet costs as long as the share of the bandwidth takes to carry it. */
    private final RateLimit requestBandwidth = new RateLimit(Duration.ofMillis(100), 2);
    /** Answers have a share of their own, so that this end's pings never make it drop the peer's. */
    private final RateLimit answerBandwidth = new RateLimit(Duration.ofMillis(100), 2);

    private double nanosPerByte;

    /** When the answers' share will have carried the responses to measurements too. No ping waits for those. */
    private long respondingUntil = Long.MIN_VALUE;

    /** {@code allPings} is the limit that all pseudowires share. */
    PingPolicer(Scheduler clock, RateLimit allPings) {
        this.clock = clock;
        this.allPings = allPings;
    }

    void setBandwidth(OptionalLong bitsPerSecond) {
        double next = bitsPerSecond.isPresent() ? 8e9 / (SHARE * bitsPerSecond.getAsLong()) : 0;
        if (next != nanosPerByte) {
            nanosPerByte = next;
            requestBandwidth.refill();
            answerBandwidth.refill();
            respondingUntil = Long.MIN_VALUE;
        }
    }

    /** A request waits for the whole budget, so that the peer, whose limit is the same, can answer every one. */
    long readyToSendAt() {
        return Math.max(requestBandwidth.fullAt(), Math.max(requests.allowedAt(), allPings.allowedAt()));
    }

    /** A measurement also leaves half of the node's burst, so that thousands of them cost no ping its answer. */
    long readyToMeasureAt() {
        return Math.max(readyToSendAt(), allPings.allowedAt() / 2 + allPings.fullAt() / 2);
    }

    void sent(int bytes) {
        requests.take(clock.now());
        spend(requestBandwidth, bytes);
    }

    /** Whether a request of this size may be answered. Its reply is no larger. */
    boolean admit(int bytes) {
        long now = clock.now();
        boolean admitted = answerBandwidth.allows(now) && allPings.allows(now) && answers.take(now);
        if (admitted) {
            spend(answerBandwidth, bytes);
            if (respondingUntil > now) {
                respondingUntil += timeToCarry(bytes);
            }
        }
        return admitted;
    }

    /** The same for a measurement's query, which gets only what pings leave: an unanswered ping takes a service down. */
    boolean admitMeasurement(int bytes) {
        long now = clock.now();
        long freeAt = Math.max(now, Math.max(respondingUntil, answerBandwidth.fullAt()));
        boolean admitted =
                freeAt - now <= answerBandwidth.spacing() && allPings.allowsSparing(now) && answers.allowsSparing(now);
        if (admitted) {
            answers.take(now);
            spendOfNode(bytes);
            respondingUntil = freeAt + timeToCarry(bytes);
        }
        return admitted;
    }

    private void spend(RateLimit bandwidth, int bytes) {
        bandwidth.take(clock.now(), timeToCarry(bytes));
        spendOfNode(bytes);
    }

    private void spendOfNode(int bytes) {
        allPings.take(clock.now(), allPings.spacing() * Math.ceilDiv(bytes, AGENT_UNIT_BYTES));
    }

    private long timeToCarry(int bytes) {
        return (long) (nanosPerByte * (bytes + OVERHEAD_BYTES));
    }
}
