package io.vccvd.dataplane.pw;

import java.time.Duration;

/**
 * A ping that stands in for BFD.
 *
 * @param lossThreshold how many probes in a row must fail for the pseudowire to be down
 */
public record PeriodicPing(Duration interval, Duration timeout, int lossThreshold) {}
