package io.vccvd.dataplane.ping;

import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What to ping with.
 *
 * @param type ICMP or LSP ping; empty for LSP ping if it was selected, and ICMP otherwise
 * @param count how many probes to send of each size
 * @param sizes the sizes of the IP packets, in turn; one that is too small is raised to the least possible
 * @param target which name an LSP ping gives the pseudowire; empty for its usual one
 * @param withoutIp whether an LSP ping has no IP and UDP headers (RFC 6426 §3.3)
 */
public record PingRequest(
        Optional<CvType> type,
        long count,
        List<Integer> sizes,
        Duration interval,
        Duration timeout,
        int trafficClass,
        ReplyMode replyMode,
        Optional<Target> target,
        boolean withoutIp) {

    public static final int MAX_SIZE = 65_000;

    /** The forms of Target FEC that name a pseudowire. */
    public enum Target {
        FEC128,
        FEC128_DEPRECATED,
        FEC129,
        L2VPN_ENDPOINT,
        STATIC_PW
    }

    public PingRequest {
        sizes = List.copyOf(sizes);
        if (count < 1
                || sizes.isEmpty()
                || sizes.stream().anyMatch(size -> size > MAX_SIZE)
                || trafficClass >>> 3 != 0
                || type.filter(named -> !named.isPing()).isPresent()) {
            throw new IllegalArgumentException(
                    "a ping needs a ping type, a count, sizes up to " + MAX_SIZE + " and a traffic class of 0 to 7");
        }
    }

    /** With IP and UDP headers. */
    public PingRequest(
            Optional<CvType> type,
            long count,
            List<Integer> sizes,
            Duration interval,
            Duration timeout,
            int trafficClass,
            ReplyMode replyMode,
            Optional<Target> target) {
        this(type, count, sizes, interval, timeout, trafficClass, replyMode, target, false);
    }

    /** Probes of the least size, answered on the control channel. */
    public static PingRequest of(long count, Duration interval, Duration timeout) {
        return new PingRequest(
                Optional.empty(), count, List.of(0), interval, timeout, 0, ReplyMode.CONTROL_CHANNEL, Optional.empty());
    }

    /** The type that is used under a selection. */
    public CvType typeUnder(Selection selection) {
        return type.orElse(selection.cvTypes().contains(CvType.LSP_PING) ? CvType.LSP_PING : CvType.ICMP_PING);
    }
}
