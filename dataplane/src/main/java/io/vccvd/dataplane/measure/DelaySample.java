package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;

/**
 * What one response says of the delay.
 *
 * @param sequence the query's number in its session, from 1
 * @param twoWay there and back, without the time that the responder took (RFC 6374 §2.4)
 * @param responderTime what was subtracted; empty if the responder's time stamps are not times, and nothing was
 * @param variation how far {@code twoWay} is from that of the sample before, either way; empty for the first
 * @param kernelStamped whether the kernel told when the response arrived
 */
public record DelaySample(
        long sequence,
        Duration twoWay,
        Optional<Duration> responderTime,
        Optional<Duration> variation,
        boolean kernelStamped) {}
