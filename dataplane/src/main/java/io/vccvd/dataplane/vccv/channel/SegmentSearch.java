package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.PingRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Learns, for a ping, the TTL and the FEC that reach a node of a multi-segment pseudowire. It asks each switching PE in turn
 * for the next segment's FEC (RFC 6073 §9.6.1.1), and stops at a fault or at silence.
 */
final class SegmentSearch implements HopProbe.Listener {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

    private final Pings pings;
    private final int lastTtl;
    private final PingRequest request;
    private final HopProbe.Listener listener;
    private @Nullable HopProbe probe;

    /** The listener hears the last answer: that of the far end, of the node at {@code lastTtl}, or of a fault. */
    SegmentSearch(Pings pings, int lastTtl, PingRequest ping, HopProbe.Listener listener) {
        this.pings = pings;
        this.lastTtl = Math.min(lastTtl, Segment.MAX_SEGMENTS);
        this.listener = listener;
        request = HopProbe.request(Collections.min(List.of(ping.timeout(), LONGEST_WAIT)), ping.withoutIp());
    }

    void ask(int labelTtl, Fec fec) {
        probe = new HopProbe(pings, labelTtl, fec, request, this);
        probe.start();
    }

    void cancel() {
        if (probe != null) {
            probe.cancel();
        }
    }

    @Override
    public void answered(HopProbe.Answer answer) {
        if (answer.code() == LspEcho.SWITCHED && answer.labelTtl() < lastTtl) {
            ask(answer.labelTtl() + 1, answer.next());
        } else {
            listener.answered(answer);
        }
    }

    @Override
    public void failed(String reason) {
        listener.failed(reason);
    }
}
