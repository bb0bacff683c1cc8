package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The way across the packet-switched network to one peer (RFC 3985 §1.4): the link and the transport labels by which
 * packets leave, and the port and the address from which they may arrive.
 *
 * <p>Every entry of the tunnel refers to this one object. So a new label or a new route is one change here, however many
 * pseudowires the tunnel has.
 */
public final class PsnTunnel {
    private static final int NO_LABEL = -1;

    private final Egress link;
    private final @Nullable IpAddress source;
    private int inLabel;
    private Ingress port;
    private Predicate<Ingress> otherPorts = _ -> false;
    private int dataPort;

    /** Outermost first. The array is replaced and never changed, so any thread may read it. */
    private volatile int[] labels = {};

    /**
     * Makes a tunnel that pushes no labels.
     *
     * @param source the address that packets must come from; empty on Ethernet, where only the interface is known
     * @param inLabel a transport label that may arrive above a pseudowire's or an LSP's
     */
    public PsnTunnel(Egress link, Ingress port, Optional<IpAddress> source, OptionalInt inLabel) {
        this.link = link;
        this.port = port;
        this.source = source.orElse(null);
        this.inLabel = inLabel.orElse(NO_LABEL);
    }

    public Egress link() {
        return link;
    }

    /** The transport labels that are pushed, outermost first. Any thread may ask. */
    public List<Integer> labels() {
        return Arrays.stream(labels).boxed().toList();
    }

    public int labelCount() {
        return labels.length;
    }

    public void setLabels(List<Integer> next) {
        labels = next.stream().mapToInt(Integer::intValue).toArray();
    }

    public void setInLabel(OptionalInt next) {
        inLabel = next.orElse(NO_LABEL);
    }

    /** For a tunnel that follows a route: names the port by which it leaves now, and the others on which it is heard. */
    public void moveTo(Ingress next, Predicate<Ingress> others) {
        port = next;
        otherPorts = others;
    }

    /** Appends the transport labels. */
    public void writeLabels(ByteBuf out, int trafficClass) {
        for (int label : labels) {
            out.writeInt(LabelEntry.of(label, trafficClass, false, LabelEntry.MAX_TTL));
        }
    }

    /** Whether a packet that arrived at a port from an address came through this tunnel. */
    public boolean isSource(Ingress arrivedAt, long high, long low) {
        return (port.equals(arrivedAt) || otherPorts.test(arrivedAt))
                && (source == null || (source.high() == high && source.low() == low));
    }

    /** Whether the labels between two indexes are this tunnel's. There may be none, if the hop before popped its label. */
    public boolean isTransport(ByteBuf packet, int from, int to) {
        return foreignLabel(packet, from, to) == NO_LABEL;
    }

    /** The first label between two indexes that is not this tunnel's, or -1. */
    int foreignLabel(ByteBuf packet, int from, int to) {
        for (int at = from; at < to; at += LabelEntry.SIZE) {
            int label = LabelEntry.label(packet.getInt(at));
            if (label == LabelEntry.ENTROPY_INDICATOR && at + LabelEntry.SIZE < to) {
                at += LabelEntry.SIZE;
            } else if (!LabelEntry.isExplicitNull(label) && label != inLabel) {
                return label;
            }
        }
        return NO_LABEL;
    }

    /** Sends the sessions' packets to another UDP port of the peer, or with 0 to the configured one. */
    public void aimAt(int udpPort) {
        dataPort = udpPort;
        link.redirect(udpPort);
    }

    /**
     * Sends an L2TP message that belongs to no session, to a UDP port or with 0 to the configured one.
     *
     * @param directlyInIp whether it follows a session ID of zero, as it does without UDP (RFC 3931 §4.1.1.2)
     */
    public void sendControl(ByteBuf message, boolean directlyInIp, int udpPort, int tos) {
        link.redirect(udpPort);
        link.begin().writeZero(directlyInIp ? Integer.BYTES : 0).writeBytes(message);
        link.sendInOrder(tos);
        link.redirect(dataPort);
    }

    Ingress port() {
        return port;
    }

    Optional<IpAddress> source() {
        return Optional.ofNullable(source);
    }
}
