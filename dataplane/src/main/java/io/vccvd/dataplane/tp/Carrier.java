package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.forward.LspEgress;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.Tunnel;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An LSP as the tunnels that ride it see it: their link, their labels, and the failure that they inherit. */
final class Carrier extends LspEgress implements Link {
    private final Set<Tunnel> tunnels = new HashSet<>();
    private List<Integer> labels = List.of();
    private OptionalInt mtu = OptionalInt.empty();
    private boolean fragments;
    private boolean carries;
    private boolean failed;

    Carrier(FrameCounters counters) {
        super(counters);
    }

    void add(Tunnel tunnel) {
        tunnels.add(tunnel);
        tell(tunnel);
    }

    void remove(Tunnel tunnel) {
        tunnels.remove(tunnel);
    }

    /**
     * A failed LSP takes its clients down (RFC 6428 §3.7.3), but stops their frames only if it was told to.
     *
     * @param end the LSP's one side, or null if it does not end here
     */
    void follow(LspStatus status, @Nullable Side end) {
        setFirstHop(end != null && end.isUsable() ? end.tunnel().link() : null);
        labels = end == null || !end.sends()
                ? List.of()
                : Stream.concat(
                                end.tunnel().labels().stream(),
                                end.leg().outLabel().stream().boxed())
                        .toList();
        mtu = end == null ? OptionalInt.empty() : end.tunnel().mtu();
        fragments = end != null && end.tunnel().fragments();
        failed = !status.isUp();
        boolean stopped = failed
                && status.config()
                        .monitoring()
                        .filter(LspConfig.Monitoring::stopOnFailure)
                        .isPresent();
        carries = end != null && end.isUsable() && !stopped;
        tunnels.forEach(this::tell);
    }

    private void tell(Tunnel tunnel) {
        tunnel.setMtu(mtu, fragments);
        tunnel.follow(labels, carries, failed);
    }
}
