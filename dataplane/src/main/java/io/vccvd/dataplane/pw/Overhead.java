package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import java.util.OptionalInt;

/** What a pseudowire adds to a customer's packet, and how a ping's size compares with that packet's. */
public final class Overhead {
    private static final int WORD = 4;

    private Overhead() {}

    /**
     * How much larger than a customer's packet a ping must be to be as large on the wire. The packet's frame is taken to
     * have no VLAN tag of the customer's own.
     */
    public static int ofPing(PseudowireStatus status) {
        CcType channel = status.selection().channel().orElse(CcType.CONTROL_WORD);
        // A ping has the frames' flow label, or a GAL in its place.
        boolean extra = channel == CcType.ROUTER_ALERT || (channel == CcType.GAL && !sendsFlowLabel(status));
        int label = extra ? LabelEntry.SIZE : 0;
        return afterDemultiplexing(status) - label - (channel.hasAch(sendsControlWord(status)) ? WORD : 0);
    }

    /** The largest payload that it is to carry. A switch's signalled segment takes that from its peer. */
    @Internal
    public static int mtuOf(PseudowireStatus status) {
        int own = status.config().mtu();
        return status.config().circuit().isPresent()
                ? own
                : status.negotiation()
                        .remote()
                        .map(offer -> offer.mtu().orElse(own))
                        .orElse(own);
    }

    /** A pseudowire with no circuit and no switch carries no frames, so no core is too small for it. */
    static Optional<Findings.SmallCore> smallCore(PseudowireStatus status, Tunnel tunnel, boolean segment) {
        boolean switchesFrames = segment
                && status.negotiation().terms().isPresent()
                && (status.config().pwType() == PseudowireConfig.ETHERNET
                        || status.config().pwType() == PseudowireConfig.ETHERNET_TAGGED);
        OptionalInt room = tunnel.mtu();
        if (room.isEmpty() || (status.config().circuit().isEmpty() && !switchesFrames)) {
            return Optional.empty();
        }
        int largest = room.getAsInt() - demultiplexing(status, tunnel) - afterDemultiplexing(status);
        return largest < mtuOf(status)
                ? Optional.of(new Findings.SmallCore(Math.max(0, largest), tunnel.fragments()))
                : Optional.empty();
    }

    /** The labels, or the L2TP header with its cookie. */
    private static int demultiplexing(PseudowireStatus status, Tunnel tunnel) {
        if (status.config().setup().isMpls()) {
            return LabelEntry.SIZE * (tunnel.psn().labelCount() + (sendsFlowLabel(status) ? 2 : 1));
        }
        int cookie = status.negotiation().terms().map(Terms::numbers).orElse(null) instanceof Setup.StaticL2tp session
                ? session.remoteCookie().length() / 2
                : 0;
        return (status.tunnel().transport() instanceof Transport.L2tpUdp ? 2 * WORD : WORD) + cookie;
    }

    private static int afterDemultiplexing(PseudowireStatus status) {
        boolean tagged = status.config().pwType() == PseudowireConfig.ETHERNET_TAGGED;
        return (sendsControlWord(status) ? WORD : 0) + Ethernet.HEADER + (tagged ? Ethernet.TAG : 0);
    }

    private static boolean sendsFlowLabel(PseudowireStatus status) {
        return status.negotiation()
                .terms()
                .map(Terms::flowLabel)
                .orElse(status.config().loadBalancing().flowLabel())
                .transmit();
    }

    private static boolean sendsControlWord(PseudowireStatus status) {
        return status.negotiation()
                .terms()
                .map(Terms::sendsControlWord)
                .orElse(status.config().controlWord());
    }
}
