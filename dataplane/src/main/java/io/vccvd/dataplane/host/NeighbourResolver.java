package io.vccvd.dataplane.host;

import io.vccvd.dataplane.port.Netlink;
import java.io.IOException;
import java.net.InetAddress;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds a next hop's MAC address in the kernel's neighbour table. The kernel does not see packets from a packet socket use
 * the entry, so it is told to probe the neighbour whenever the entry is missing or stale.
 */
public final class NeighbourResolver {
    private record Neighbour(int interfaceIndex, InetAddress address) {}

    private static final long BETWEEN_PROBES = TimeUnit.MILLISECONDS.toNanos(500);

    private final Netlink netlink;
    private @Nullable Neighbour probed;
    private long probedAt;

    NeighbourResolver(Netlink netlink) {
        this.netlink = netlink;
    }

    /** The MAC address, in the low 48 bits. Empty while the neighbour has not answered. */
    public OptionalLong resolve(int interfaceIndex, InetAddress address) {
        Neighbour wanted = new Neighbour(interfaceIndex, address);
        Netlink.Neighbour entry = netlink.find(interfaceIndex, address);
        if (entry.doubtful() && (!wanted.equals(probed) || System.nanoTime() - probedAt > BETWEEN_PROBES)) {
            probed = wanted;
            probedAt = System.nanoTime();
            netlink.use(interfaceIndex, address);
            // Over a virtual link the answer is there already.
            entry = netlink.find(interfaceIndex, address);
        }
        return entry.mac();
    }

    /** Why a neighbour has no MAC address, in words for the operator. */
    public String whyUnresolved(InetAddress address, String interfaceName) {
        try {
            netlink.checkMayUse(address);
            return "the next hop " + address.getHostAddress() + " does not answer on " + interfaceName;
        } catch (IOException e) {
            return String.valueOf(e.getMessage());
        }
    }
}
