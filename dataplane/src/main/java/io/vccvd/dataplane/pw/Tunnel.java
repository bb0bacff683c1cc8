package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.forward.PsnTunnel;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;

/** A tunnel in service: its state, and those who depend on it. Its packets are the business of its {@link PsnTunnel}. */
public final class Tunnel {
    private final IpAddress local;
    private final IpAddress remote;
    private final Link link;
    private final Optional<OutOfBand> outOfBand;
    private final PsnTunnel psn;

    /** What each pseudowire on the tunnel runs when the tunnel's state has changed. */
    private final Set<Runnable> riders = new LinkedHashSet<>();

    private final Set<Runnable> watchers = new HashSet<>();
    private final Set<Object> witnesses = new HashSet<>();
    private Demultiplexer demultiplexer;

    private volatile TunnelConfig config;
    private volatile TunnelPath path = TunnelPath.CLEAR;
    private volatile OptionalInt mtu = OptionalInt.empty();
    private volatile boolean fragments;
    private volatile boolean up = true;
    private volatile boolean failed;
    private volatile boolean labelled = true;

    /** The demultiplexer is the one that is fed from this tunnel's port. Only MPLS needs a way out of band. */
    public Tunnel(TunnelConfig config, Link link, Demultiplexer demultiplexer, Optional<OutOfBand> outOfBand) {
        this.config = config;
        this.link = link;
        this.demultiplexer = demultiplexer;
        this.outOfBand = outOfBand;
        local = IpAddress.of(config.localAddress());
        remote = IpAddress.of(config.remoteAddress());
        Transport.Mpls mpls = config.transport() instanceof Transport.Mpls transport ? transport : null;
        psn = new PsnTunnel(
                link,
                demultiplexer,
                Optional.of(remote).filter(_ -> !(mpls instanceof Transport.MplsEthernet)),
                mpls == null ? OptionalInt.empty() : mpls.inLabel());
        psn.setLabels(mpls == null ? List.of() : mpls.outLabels());
    }

    /**
     * Takes an edit that {@link Restarts#ofTunnel} allows in place. The labels to push are set apart, since they must change
     * in the same step as the next hop. On the engine's thread.
     */
    @Internal
    public void configure(TunnelConfig next) {
        config = next;
        if (next.transport() instanceof Transport.Mpls mpls) {
            psn.setInLabel(mpls.inLabel());
        }
    }

    /** The part that the forwarding table's entries refer to. */
    @Internal
    public PsnTunnel psn() {
        return psn;
    }

    /** The transport labels that are pushed now. Any thread may ask. */
    public List<Integer> labels() {
        return psn.labels();
    }

    /** Sets the transport labels, which LDP learned or an edit gave. Without any, the tunnel is down. On the engine's thread. */
    public void setLearnedLabels(Optional<List<Integer>> learned) {
        int depth = psn.labelCount();
        psn.setLabels(learned.orElse(List.of()));
        if (labelled != learned.isPresent() || depth != psn.labelCount()) {
            labelled = learned.isPresent();
            riders.forEach(Runnable::run);
        }
        watchers.forEach(Runnable::run);
    }

    /** Takes the state of the LSP that it rides. One that has {@code failed} is down, but may still carry frames. */
    public void follow(List<Integer> lspLabels, boolean carries, boolean hasFailed) {
        int depth = psn.labelCount();
        psn.setLabels(lspLabels);
        if (up != carries || failed != hasFailed || depth != psn.labelCount()) {
            up = carries;
            failed = hasFailed;
            riders.forEach(Runnable::run);
        }
    }

    /** Takes the way out of this host, which may be {@code usable} in spite of a fault. On the engine's thread. */
    public void setPath(TunnelPath next, boolean usable) {
        if (up != usable || !path.equals(next)) {
            path = next;
            up = usable;
            changed();
        }
    }

    /** Any thread may ask. */
    public TunnelPath path() {
        return path;
    }

    /** Why the tunnel cannot reach its far end, if it cannot. Any thread may ask. */
    public Optional<String> fault() {
        TunnelPath present = path;
        if (present.fault().isPresent() || isUp()) {
            return present.fault();
        }
        return Optional.of(
                config.transport() instanceof Transport.MplsTp(String lsp)
                        ? "the LSP " + lsp + " is down"
                        : "LDP has no label for %s from the next hop %s"
                                .formatted(
                                        config.remoteAddress().getHostAddress(),
                                        present.nextHop()
                                                .map(InetAddress::getHostAddress)
                                                .orElse("")));
    }

    /** Says how large a packet leaves whole, and whether a larger one leaves in fragments. On the engine's thread. */
    public void setMtu(OptionalInt largest, boolean largerInFragments) {
        if (!mtu.equals(largest) || fragments != largerInFragments) {
            mtu = largest;
            fragments = largerInFragments;
            changed();
        }
    }

    /** The largest packet that leaves whole, from its first label or its L2TP header on. Any thread may ask. */
    public OptionalInt mtu() {
        return mtu;
    }

    /** Whether a packet over the {@link #mtu} is sent in IP fragments. If not, it is dropped. Any thread may ask. */
    public boolean fragments() {
        return fragments;
    }

    /** Whether a BFD session that is Up shows that packets cross in both directions. On the engine's thread. */
    public boolean isProven() {
        return !witnesses.isEmpty();
    }

    /** Notes whether the BFD session of something that rides the tunnel is Up. On the engine's thread. */
    public void setWitness(Object rider, Optional<BfdStatus> bfd) {
        if (bfd.isPresent() && bfd.get().state() == BfdState.UP) {
            witnesses.add(rider);
        } else {
            witnesses.remove(rider);
        }
    }

    /** For a tunnel that moves: names the port by which it leaves now, and the others on which it is heard. */
    public void moveTo(Demultiplexer port, Predicate<Demultiplexer> others) {
        demultiplexer = port;
        psn.moveTo(port, arrivedAt -> arrivedAt instanceof Demultiplexer other && others.test(other));
    }

    private void changed() {
        riders.forEach(Runnable::run);
        watchers.forEach(Runnable::run);
    }

    /** The watcher runs whenever the tunnel's state or its labels may have changed. */
    public void watch(Runnable watcher) {
        watchers.add(watcher);
    }

    public void unwatch(Runnable watcher) {
        watchers.remove(watcher);
    }

    public Link link() {
        return link;
    }

    /** The demultiplexer that its packets arrive at. */
    public Demultiplexer port() {
        return demultiplexer;
    }

    /** Appends the transport labels. */
    public void writeLabels(ByteBuf out, int trafficClass) {
        psn.writeLabels(out, trafficClass);
    }

    /** Whether the entries between two indexes are its own. Its label may be missing, if the hop before popped it. */
    public boolean isTransport(ByteBuf packet, int from, int to) {
        return psn.isTransport(packet, from, to);
    }

    /** Sends frames to the UDP port that the L2TP peer chose, or with 0 to the configured one. */
    public void aimAt(int port) {
        psn.aimAt(port);
    }

    /** Sends an L2TP control message, to a UDP port or with 0 to the configured one. One that is refused counts as lost. */
    public void sendControl(ByteBuf message, int port, int tos) {
        psn.sendControl(message, config.transport() instanceof Transport.L2tpIp, port, tos);
    }

    public TunnelConfig config() {
        return config;
    }

    /** Says whether its interface and its next hop are there. On the engine's thread. */
    public void setUp(boolean usable) {
        setPath(path, usable);
    }

    /** Any thread may ask. */
    public boolean isUp() {
        return carries() && !failed;
    }

    boolean carries() {
        return up && labelled;
    }

    /** A frame on Ethernet has no source but its last hop, so there only the interface is checked. */
    public boolean isSource(Demultiplexer port, long high, long low) {
        return psn.isSource(port, high, low);
    }

    IpAddress local() {
        return local;
    }

    IpAddress remote() {
        return remote;
    }

    Optional<OutOfBand> outOfBand() {
        return outOfBand;
    }

    void addRider(Runnable rider) {
        riders.add(rider);
    }

    void removeRider(Runnable rider) {
        riders.remove(rider);
    }
}
