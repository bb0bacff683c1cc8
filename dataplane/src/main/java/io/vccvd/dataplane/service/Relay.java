package io.vccvd.dataplane.service;

import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Segment.Beyond;
import io.vccvd.dataplane.pw.Segment.FarEnd;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.status.Faults.Fault;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a switching PE tells one segment's peer, given the status of the segment beyond (RFC 6073 §7.4, §9, §10). */
final class Relay {
    private static final int PINGS = CvType.ICMP_PING.bit() | CvType.LSP_PING.bit();

    private Relay() {}

    /**
     * The status for a segment's peer: that segment's own faults, all that the peer beyond has said, and the faults that this
     * node has found beyond, where a failure to transmit is this side's failure to receive (RFC 6073 §10.1).
     *
     * @param echo whether the segment beyond is not forwarding only because of this peer's own fault. The peer is not told of
     *     that, since it may be a switching PE that would then wait for this one.
     */
    static Faults status(Faults own, @Nullable PseudowireStatus beyond, boolean echo, PseudowireConfig toward) {
        Faults all = beyond == null
                ? own.with(Fault.NOT_FORWARDING, true)
                : new Faults(own.mask() | beyond.remoteFaults().mask())
                        .with(
                                Fault.NOT_FORWARDING,
                                !echo && beyond.localFaults().has(Fault.NOT_FORWARDING))
                        .with(Fault.PSN_RECEIVE, beyond.localFaults().has(Fault.PSN_TRANSMIT))
                        .with(Fault.PSN_TRANSMIT, beyond.localFaults().has(Fault.PSN_RECEIVE));
        // L2TP has no bit for "not forwarding".
        boolean unspeakable = !toward.setup().isMpls() && all.has(Fault.NOT_FORWARDING);
        return all.with(Fault.PSN_RECEIVE, unspeakable).with(Fault.PSN_TRANSMIT, unspeakable);
    }

    /** What to advertise on a segment. It is empty while signalling beyond has not brought enough. */
    static Optional<FarEnd> farEnd(PseudowireStatus beyond, PseudowireConfig toward) {
        PseudowireConfig config = beyond.config();
        return switch (config.setup()) {
            case Setup.Ldp _ ->
                beyond.negotiation()
                        .remote()
                        .filter(offer -> offer.pwType() == config.pwType())
                        .map(offer -> signalled(offer, beyond, toward));
            case Setup.StaticMpls _ ->
                Optional.of(new FarEnd(
                        Beyond.STATIC_MPLS,
                        config.controlWord(),
                        config.signalledMtu(),
                        narrowed(config.capabilities(), toward.capabilities()),
                        wishesOfPeer(config).asParameter(),
                        withThisNode(List.of(), beyond)));
            case Setup.StaticL2tp _, Setup.L2tp _ ->
                beyond.negotiation()
                        .terms()
                        .map(_ -> new FarEnd(
                                Beyond.L2TP,
                                true,
                                config.signalledMtu(),
                                Capabilities.NONE,
                                toward.loadBalancing().flowLabel().asParameter(),
                                withThisNode(List.of(), beyond)));
        };
    }

    /** The peer of a static segment sends flow labels if this node expects them, and the reverse (RFC 6391 §5). */
    private static FlowLabel wishesOfPeer(PseudowireConfig segment) {
        FlowLabel ours = segment.loadBalancing().flowLabel();
        return new FlowLabel(/* transmit= */ ours.receive(), /* receive= */ ours.transmit());
    }

    private static FarEnd signalled(Negotiation.Offer offer, PseudowireStatus beyond, PseudowireConfig toward) {
        return new FarEnd(
                Beyond.LDP,
                offer.controlWord(),
                offer.mtu(),
                narrowed(narrowed(offer.capabilities(), beyond.config().capabilities()), toward.capabilities()),
                offer.otherParameters(),
                withThisNode(offer.switchingPoints(), beyond));
    }

    /**
     * What is left of an advertisement on a segment with these settings. The router alert never crosses (RFC 6073 §9.5.2). BFD
     * asks nothing of this node, so a segment that lists no type of it restricts none.
     */
    private static Capabilities narrowed(Capabilities offered, Capabilities segment) {
        int channels = segment.ccMask() & ~CcType.ROUTER_ALERT.bit();
        // The channel that replaces type 1 if the far ends turn out to do without the control word.
        int fallback = segment.has(CcType.CONTROL_WORD) ? CcType.GAL.bit() : 0;
        int types = (segment.cvMask() & ~PINGS) == 0 ? segment.cvMask() | (0xFF & ~PINGS) : segment.cvMask();
        return offered.and(new Capabilities(channels | fallback, types));
    }

    /** RFC 6073 §7.4.1. The addresses are those of the segment beyond, by which a ping names that segment. */
    private static List<SwitchingPoint> withThisNode(List<SwitchingPoint> before, PseudowireStatus beyond) {
        PseudowireConfig config = beyond.config();
        Optional<Identity.Fec129> names = config.identity()
                .map(name -> name instanceof Identity.Fec129 ours
                        ? new Identity.Fec129(ours.group(), /* local= */ ours.remote(), /* remote= */ ours.local())
                        : null);
        Optional<InetAddress> peer = Optional.of(beyond.tunnel().remoteAddress());
        SwitchingPoint self = new SwitchingPoint(
                names.isPresent() ? OptionalLong.empty() : OptionalLong.of(config.pwId()),
                names,
                Optional.of(beyond.tunnel().localAddress()),
                peer.filter(_ -> before.isEmpty() || !before.getLast().local().equals(peer)),
                "",
                "");
        return Stream.concat(before.stream(), Stream.of(self)).toList();
    }
}
