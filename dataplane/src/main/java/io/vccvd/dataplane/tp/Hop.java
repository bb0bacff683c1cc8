package io.vccvd.dataplane.tp;

import java.net.InetAddress;
import java.util.Optional;

/**
 * A node on a route. A label of 0 is one that the node does not have, or that the trace could not learn.
 *
 * @param upstreamLabel the node's own label for the direction of the request
 * @param downstreamLabel its own label for the other direction
 * @param outLabel the label that it sends the request on with
 */
public record Hop(Optional<InetAddress> address, Answer answer, int upstreamLabel, int downstreamLabel, int outLabel) {
    static final Hop SILENT = new Hop(Optional.empty(), Answer.SILENT, 0, 0, 0);

    /** How a hop responded. */
    public enum Answer {
        ANSWERED,
        /** It ignored route verification, and gave its name to an echo request. */
        ECHO_ONLY,
        SILENT
    }

    static Hop recorded(InetAddress address, int upstreamLabel, int downstreamLabel) {
        return new Hop(Optional.of(address), Answer.ANSWERED, upstreamLabel, downstreamLabel, 0);
    }

    /** Whether the two differ in something that both know. */
    boolean contradicts(Hop other) {
        return (address.isPresent() && other.address.isPresent() && !address.equals(other.address))
                || differ(upstreamLabel, other.upstreamLabel)
                || differ(downstreamLabel, other.downstreamLabel);
    }

    /** This hop, with what it lacks taken from an earlier sight of it. */
    Hop completedBy(Hop earlier) {
        return new Hop(
                address.or(earlier::address),
                answer,
                upstreamLabel == 0 ? earlier.upstreamLabel : upstreamLabel,
                downstreamLabel == 0 ? earlier.downstreamLabel : downstreamLabel,
                outLabel);
    }

    private static boolean differ(int label, int other) {
        return label != 0 && other != 0 && label != other;
    }
}
