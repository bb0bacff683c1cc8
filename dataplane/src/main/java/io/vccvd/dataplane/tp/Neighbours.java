package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.wire.IpAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tunnels of MPLS in UDP and on Ethernet, by where their packets come from. */
final class Neighbours {
    private record Source(Demultiplexer port, long high, long low) {}

    private final Map<Source, List<Tunnel>> tunnels = new HashMap<>();

    void add(Tunnel tunnel) {
        tunnels.computeIfAbsent(sourceOf(tunnel), _ -> new ArrayList<>(1)).add(tunnel);
    }

    void remove(Tunnel tunnel) {
        tunnels.computeIfPresent(sourceOf(tunnel), (_, same) -> same.remove(tunnel) && same.isEmpty() ? null : same);
    }

    @Nullable
    Tunnel find(Demultiplexer port, long high, long low) {
        List<Tunnel> found = tunnels.getOrDefault(new Source(port, high, low), tunnels.get(new Source(port, 0, 0)));
        return found == null ? null : found.getFirst();
    }

    /** On Ethernet only the interface tells. */
    private static Source sourceOf(Tunnel tunnel) {
        IpAddress remote = IpAddress.of(tunnel.config().remoteAddress());
        return tunnel.config().transport() instanceof Transport.MplsEthernet
                ? new Source(tunnel.port(), 0, 0)
                : new Source(tunnel.port(), remote.high(), remote.low());
    }
}
