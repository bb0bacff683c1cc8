package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.measure.MeasurementConfig;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The settings that a control channel can take while it runs.
 *
 * @param enabled if not, BFD is held in AdminDown, and pings are neither sent nor answered
 * @param ttlCheck whether BFD in IP must arrive with a TTL of 255
 * @param statusRefresh if present, faults are sent in the messages of RFC 6478, repeated this many seconds apart
 */
public record ChannelSettings(
        boolean enabled,
        BfdParameters bfd,
        Optional<BfdAuthentication> authentication,
        boolean ttlCheck,
        Optional<Monitoring> periodicPing,
        OptionalInt statusRefresh,
        Optional<MeasurementConfig> measurement) {
    /** A ping that runs for ever, and fails once {@code lossThreshold} probes in a row have. */
    public record Monitoring(Duration interval, Duration timeout, int lossThreshold) {}
}
