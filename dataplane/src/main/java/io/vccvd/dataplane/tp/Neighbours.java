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

    /** Those that move with the kernel's route, and so have no port to be filed under. */
    private final List<Tunnel> routed = new ArrayList<>();

    void add(Tunnel tunnel) {
        if (tunnel.config().transport() instanceof Transport.MplsEthernet ethernet && ethernet.isRouted()) {
            routed.add(tunnel);
        } else {
            tunnels.computeIfAbsent(sourceOf(tunnel), _ -> new ArrayList<>(1)).add(tunnel);
        }
    }

    void remove(Tunnel tunnel) {
        routed.remove(tunnel);
        tunnels.computeIfPresent(sourceOf(tunnel), (_, same) -> same.remove(tunnel) && same.isEmpty() ? null : same);
    }

    @Nullable
    Tunnel find(Demultiplexer port, long high, long low) {
        List<Tunnel> found = tunnels.getOrDefault(new Source(port, high, low), tunnels.get(new Source(port, 0, 0)));
        return found != null
                ? found.getFirst()
                : routed.stream()
                        .filter(tunnel -> tunnel.port().equals(port))
                        .findFirst()
                        .orElse(null);
    }

    /** On Ethernet only the interface tells. */
    private static Source sourceOf(Tunnel tunnel) {
        IpAddress remote = IpAddress.of(tunnel.config().remoteAddress());
        return tunnel.config().transport() instanceof Transport.MplsEthernet
                ? new Source(tunnel.port(), 0, 0)
                : new Source(tunnel.port(), remote.high(), remote.low());
    }
}
