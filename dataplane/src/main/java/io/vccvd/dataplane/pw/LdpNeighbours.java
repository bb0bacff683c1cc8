package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** What is known of LDP's neighbours beyond what every one of the {@link Peers} has. Any thread may read it. */
public final class LdpNeighbours {
    /** What a neighbour can announce (RFC 5561). The order fixes the MIB's bits: append, never insert. */
    public enum Capability {
        DYNAMIC_ANNOUNCEMENT,
        TYPED_WILDCARD,
        GRACEFUL_RESTART
    }

    /** How far a neighbour's graceful restart has come (RFC 3478). The order fixes the MIB's numbers. */
    public enum Restart {
        NONE,
        /** Its session is lost, and all its labels are stale. */
        RECONNECTING,
        /** It has a session again, and has yet to repeat some of its labels or addresses. */
        RECOVERING
    }

    /**
     * A snapshot of one neighbour.
     *
     * @param name its LSR ID
     * @param address the transport address that its session uses
     * @param transportAddresses one for each family that its hellos have come over
     * @param dualStack whether both ends have both families
     * @param staleUntil while it restarts, when the present wait ends, on the engine's clock
     * @param staleLabels its labels, for pseudowires and for hosts, that are from an earlier session
     * @param macWithdrawals how many it has sent since it was discovered (RFC 4762 §6.2)
     * @param conflict why it may have no session until one end's settings change
     */
    public record Neighbour(
            String name,
            InetAddress address,
            List<InetAddress> transportAddresses,
            boolean up,
            boolean dualStack,
            Set<Capability> capabilities,
            Restart restart,
            long staleUntil,
            int staleLabels,
            long macWithdrawals,
            Optional<String> conflict) {}

    private final Map<String, Neighbour> byName = new ConcurrentHashMap<>();
    private final AtomicLong version = new AtomicLong();
    private final AtomicLong restarts = new AtomicLong();
    private final AtomicLong macWithdrawals = new AtomicLong();

    LdpNeighbours() {}

    /** A number that changes whenever a neighbour does. */
    public long version() {
        return version.get();
    }

    public List<Neighbour> all() {
        return List.copyOf(byName.values());
    }

    /** Empty for an L2TP peer, and for one that has just been forgotten. */
    public Optional<Neighbour> of(Peers.Peer peer) {
        return Optional.ofNullable(byName.get(peer.name())).filter(_ -> peer.protocol() == Peers.Protocol.LDP);
    }

    /** How often a neighbour's labels were kept when its session was lost. */
    public long restarts() {
        return restarts.get();
    }

    /** Those of all neighbours, the forgotten ones too. */
    public long macWithdrawals() {
        return macWithdrawals.get();
    }

    @Internal
    public void publish(Neighbour neighbour) {
        if (!neighbour.equals(byName.put(neighbour.name(), neighbour))) {
            version.incrementAndGet();
        }
    }

    @Internal
    public void countRestart() {
        restarts.incrementAndGet();
    }

    @Internal
    public void countMacWithdrawal() {
        macWithdrawals.incrementAndGet();
    }

    void remove(String name) {
        byName.remove(name);
        version.incrementAndGet();
    }
}
