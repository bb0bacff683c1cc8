package io.vccvd.dataplane.forward;

import io.netty.util.collection.LongObjectHashMap;
import io.vccvd.dataplane.wire.IpAddress;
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
    /** By their port, and then by the low word of their address, which on Ethernet is zero. */
    private final Map<Ingress, LongObjectHashMap<List<PsnTunnel>>> fixed = new HashMap<>();

    private final List<PsnTunnel> routed = new ArrayList<>();

    Neighbours() {}

    /** Adds a tunnel that stays on one port. */
    public void add(PsnTunnel tunnel) {
        fixed.computeIfAbsent(tunnel.port(), _ -> new LongObjectHashMap<>())
                .computeIfAbsent(lowWordOf(tunnel), _ -> new ArrayList<>(1))
                .add(tunnel);
    }

    /** Adds a tunnel that moves from port to port with the kernel's route. */
    public void addRouted(PsnTunnel tunnel) {
        routed.add(tunnel);
    }

    public void remove(PsnTunnel tunnel) {
        routed.remove(tunnel);
        fixed.computeIfPresent(tunnel.port(), (_, ofPort) -> {
            ofPort.computeIfPresent(
                    lowWordOf(tunnel), (_, same) -> same.remove(tunnel) && same.isEmpty() ? null : same);
            return ofPort.isEmpty() ? null : ofPort;
        });
    }

    /**
     * A tunnel through which a packet from this port and address may have come, or null. Strangers' packets lead here, so
     * it allocates nothing.
     */
    public @Nullable PsnTunnel find(Ingress port, long high, long low) {
        LongObjectHashMap<List<PsnTunnel>> ofPort = fixed.get(port);
        if (ofPort != null) {
            PsnTunnel byAddress = firstSource(ofPort.get(low), port, high, low);
            PsnTunnel found = byAddress != null ? byAddress : firstSource(ofPort.get(0L), port, high, low);
            if (found != null) {
                return found;
            }
        }
        for (int i = 0; i < routed.size(); i++) {
            if (routed.get(i).port().equals(port)) {
                return routed.get(i);
            }
        }
        return null;
    }

    private static @Nullable PsnTunnel firstSource(
            @Nullable List<PsnTunnel> tunnels, Ingress port, long high, long low) {
        for (int i = 0; tunnels != null && i < tunnels.size(); i++) {
            if (tunnels.get(i).isSource(port, high, low)) {
                return tunnels.get(i);
            }
        }
        return null;
    }

    private static long lowWordOf(PsnTunnel tunnel) {
        return tunnel.source().map(IpAddress::low).orElse(0L);
    }
}
