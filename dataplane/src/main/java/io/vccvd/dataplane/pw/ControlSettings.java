package io.vccvd.dataplane.pw;

import java.time.Duration;
import java.util.Optional;

/**
 * The settings of a tunnel's L2TPv3 control connection.
 *
 * @param secret turns authentication on (RFC 3931 §4.3)
 * @param sha1 whether digests are sent as HMAC-SHA-1 rather than HMAC-MD5; both are accepted
 * @param hideAvps whether cookies and VCCV capabilities are hidden; it needs a secret
 */
public record ControlSettings(Optional<String> secret, boolean sha1, boolean hideAvps, Duration helloInterval) {
    public static final ControlSettings DEFAULT =
            new ControlSettings(Optional.empty(), false, false, Duration.ofSeconds(60));

    @Override
    public String toString() {
        return secret.isPresent() ? "authenticated" : "not authenticated";
    }
}
