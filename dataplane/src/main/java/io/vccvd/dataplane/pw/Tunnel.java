package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A tunnel in service. */
public final class Tunnel {
    final TunnelConfig config;
    final IpAddress local;
    final IpAddress remote;
    final Link link;
    final Optional<OutOfBand> outOfBand;
    final Set<Connection> riders = new LinkedHashSet<>();

    private final Demultiplexer demultiplexer;
    private final Set<Runnable> watchers = new HashSet<>();
    private volatile boolean up = true;
    private volatile boolean failed;
    private volatile boolean labelled = true;
    private int dataPort;
    /** The transport labels to push, outermost first. It is replaced, never changed. */
    volatile int[] labels;

    /** The demultiplexer is the one that is fed from this tunnel's port. Only MPLS needs a way out of band. */
    public Tunnel(TunnelConfig config, Link link, Demultiplexer demultiplexer, Optional<OutOfBand> outOfBand) {
        this.config = config;
        this.link = link;
        this.demultiplexer = demultiplexer;
        this.outOfBand = outOfBand;
        local = IpAddress.of(config.localAddress());
        remote = IpAddress.of(config.remoteAddress());
        labels = config.transport() instanceof Transport.Mpls mpls ? array(mpls.outLabels()) : new int[0];
    }

    private static int[] array(List<Integer> values) {
        return values.stream().mapToInt(Integer::intValue).toArray();
    }

    /** The transport labels that are pushed now. Any thread may ask. */
    public List<Integer> labels() {
        return Arrays.stream(labels).boxed().toList();
    }

    /** Sets the transport labels that LDP learned. Without any, the tunnel is down. On the engine's thread. */
    public void setLearnedLabels(Optional<List<Integer>> learned) {
        labels = array(learned.orElse(List.of()));
        if (labelled != learned.isPresent()) {
            labelled = learned.isPresent();
            riders.forEach(Connection::refresh);
        }
        watchers.forEach(Runnable::run);
    }

    /** Takes the state of the LSP that it rides. One that has {@code failed} is down, but may still carry frames. */
    public void follow(List<Integer> lspLabels, boolean carries, boolean hasFailed) {
        labels = array(lspLabels);
        if (up != carries || failed != hasFailed) {
            up = carries;
            failed = hasFailed;
            riders.forEach(Connection::refresh);
        }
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
        for (int label : labels) {
            out.writeInt(LabelEntry.of(label, trafficClass, false, LabelEntry.MAX_TTL));
        }
    }

    /** Whether the entries between two indexes are its own. Its label may be missing, if the hop before popped it. */
    public boolean isTransport(ByteBuf packet, int from, int to) {
        for (int at = from; at < to; at += LabelEntry.SIZE) {
            int label = LabelEntry.label(packet.getInt(at));
            if (!LabelEntry.isExplicitNull(label)
                    && label != ((Transport.Mpls) config.transport()).inLabel().orElse(-1)) {
                return false;
            }
        }
        return true;
    }

    /** Sends frames to the UDP port that the L2TP peer chose, or with 0 to the configured one. */
    public void aimAt(int port) {
        dataPort = port;
        link.redirect(port);
    }

    /** Sends an L2TP control message, to a UDP port or with 0 to the configured one. One that is refused counts as lost. */
    public void sendControl(ByteBuf message, int port, int tos) {
        link.redirect(port);
        link.begin()
                .writeZero(config.transport() instanceof Transport.L2tpIp ? Integer.BYTES : 0)
                .writeBytes(message);
        link.sendInOrder(tos);
        link.redirect(dataPort);
    }

    public TunnelConfig config() {
        return config;
    }

    /** Says whether its interface and its next hop are there. On the engine's thread. */
    public void setUp(boolean usable) {
        if (up != usable) {
            up = usable;
            riders.forEach(Connection::refresh);
            watchers.forEach(Runnable::run);
        }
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
        return demultiplexer.equals(port)
                && (config.transport() instanceof Transport.MplsEthernet
                        || (remote.high() == high && remote.low() == low));
    }
}
