package io.vccvd.dataplane.forward;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The tunnels to this node's MPLS neighbours, by where their packets come from. Labels belong to the node and not to an
 * interface, so an LSP's label is taken from any of them.
 */
public final class Neighbours {
    /** On Ethernet the address is zero. */
    private record Source(Ingress port, long high, long low) {}

    private final Map<Source, List<PsnTunnel>> fixed = new HashMap<>();
    private final List<PsnTunnel> routed = new ArrayList<>();

    Neighbours() {}

    /** Adds a tunnel that stays on one port. */
    public void add(PsnTunnel tunnel) {
        fixed.computeIfAbsent(sourceOf(tunnel), _ -> new ArrayList<>(1)).add(tunnel);
    }

    /** Adds a tunnel that moves from port to port with the kernel's route. */
    public void addRouted(PsnTunnel tunnel) {
        routed.add(tunnel);
    }

    public void remove(PsnTunnel tunnel) {
        routed.remove(tunnel);
        fixed.computeIfPresent(sourceOf(tunnel), (_, same) -> same.remove(tunnel) && same.isEmpty() ? null : same);
    }

    /** A tunnel through which a packet from this port and address may have come, or null. */
    public @Nullable PsnTunnel find(Ingress port, long high, long low) {
        List<PsnTunnel> found = fixed.getOrDefault(new Source(port, high, low), fixed.get(new Source(port, 0, 0)));
        return found != null
                ? found.getFirst()
                : routed.stream()
                        .filter(tunnel -> tunnel.port().equals(port))
                        .findFirst()
                        .orElse(null);
    }

    private static Source sourceOf(PsnTunnel tunnel) {
        return tunnel.source()
                .map(address -> new Source(tunnel.port(), address.high(), address.low()))
                .orElse(new Source(tunnel.port(), 0, 0));
    }
}
