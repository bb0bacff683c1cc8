package io.vccvd.dataplane.pw;

import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The LDP sessions and L2TP control connections, as management sees them. Any thread may read them. */
public final class Peers {
    public enum Protocol {
        LDP,
        L2TP
    }

    /**
     * A snapshot of one peer.
     *
     * @param name an LDP neighbour's LSR ID, or an L2TP tunnel's name
     * @param active whether this end opened the session
     * @param detail why it last ended, or how it was discovered
     * @param changedAt when it last came up or went down, on the engine's clock
     * @param bindings a live view of the pseudowire labels that an LDP neighbour has given, by their FEC in words
     */
    public record Peer(
            Protocol protocol,
            String name,
            InetAddress address,
            boolean up,
            boolean active,
            boolean authenticated,
            String detail,
            long changedAt,
            Map<String, Integer> bindings) {}

    private final ConcurrentNavigableMap<String, Peer> peers = new ConcurrentSkipListMap<>();
    private final AtomicLong version = new AtomicLong();
    private final List<Consumer<Peer>> listeners = new CopyOnWriteArrayList<>();

    private final LdpNeighbours ldp = new LdpNeighbours();

    /** What only LDP's neighbours have. */
    public LdpNeighbours ldp() {
        return ldp;
    }

    /** A number that changes whenever a peer does. */
    public long version() {
        return version.get();
    }

    public List<Peer> all() {
        return List.copyOf(peers.values());
    }

    /** The listener hears, on the engine's thread, of each session that comes up or goes down. */
    public void addListener(Consumer<Peer> listener) {
        listeners.add(listener);
    }

    public void publish(Peer peer) {
        Peer before = peers.put(peer.protocol() + " " + peer.name(), peer);
        if (!peer.equals(before)) {
            version.incrementAndGet();
        }
        if (peer.up() != (before != null && before.up())) {
            listeners.forEach(listener -> listener.accept(peer));
        }
    }

    public void remove(Protocol protocol, String name) {
        peers.remove(protocol + " " + name);
        if (protocol == Protocol.LDP) {
            ldp.remove(name);
        }
        version.incrementAndGet();
    }
}
