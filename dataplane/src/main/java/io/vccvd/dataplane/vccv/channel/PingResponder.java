package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.ping.Responder;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.NodeId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers the peer's pings on one control channel. Each {@code answer} method returns why it did not, or null. */
final class PingResponder {
    /** An ICMP reply is for the next PE alone. */
    private static final int ICMP_TTL = 1;

    /** For a downstream mapping. A control channel does not know what its tunnel has room for. */
    private static final int UNKNOWN_MTU = 0;

    private final ChannelTerms terms;
    private final ChannelSender sender;
    private final PingPolicer policer;
    private final ChannelEnd end;
    private final PingIndex index;

    /** It has the FECs by which the peer may name this pseudowire. */
    private Responder egress;

    private boolean enabled;

    /** How many segments the last LSP ping said that it had crossed. ICMP does not say, but follows such a ping. */
    private int lastDistance;

    PingResponder(ChannelTerms terms, ChannelSender sender, PingPolicer policer, ChannelEnd end, PingIndex index) {
        this.terms = terms;
        this.sender = sender;
        this.policer = policer;
        this.end = end;
        this.index = index;
        egress = egressOf(terms, index);
    }

    private static Responder egressOf(ChannelTerms terms, PingIndex index) {
        List<Fec> names = terms.mpls()
                ? Stream.of(PingRequest.Target.values())
                        .flatMap(target -> terms.names().fec(target, false).stream())
                        .toList()
                : List.of();
        return Responder.egress(names, index.names(), terms.names().node());
    }

    /** Makes the pseudowire's names known to the node, so that a request for it is recognised on any label. */
    void open() {
        egress.names().forEach(name -> index.addName(name, end));
    }

    void close() {
        egress.names().forEach(name -> index.removeName(name, end));
    }

    /** Answers to the names that the terms give now, in place of the earlier ones. */
    void namesChanged() {
        close();
        egress = egressOf(terms, index);
        open();
    }

    void setEnabled(boolean answers) {
        enabled = answers;
    }

    @Nullable
    Discard answerIcmp(IpPacket ip, ByteBuf message, CcType channel) {
        if (end.endpoint().isSwitched()) {
            if (channel == CcType.TTL_EXPIRY || channel == CcType.ROUTER_ALERT) {
                // It is meant for the far end, and nothing in a reply would show that it did not get there.
                return Discard.BAD_TTL;
            }
            sender.follow(channel);
        }
        Discard refusal = IcmpEcho.isRequest(message, ip.v6()) ? admit(ip) : Discard.UNKNOWN_PAYLOAD;
        if (refusal == null) {
            int protocol = ip.v6() ? IpPacket.ICMPV6 : IpPacket.ICMP;
            int labelTtl = Math.max(sender.farTtl(), isFromThePeer(ip) ? 0 : lastDistance);
            IcmpEcho.writeReply(message, ip.v6(), sender.beginReply(ip, protocol, ip.tos(), ICMP_TTL, labelTtl));
            sender.sendIp(ip.tos());
        }
        return refusal;
    }

    /** A reply out of band goes to the tunnel's far end whatever source the request named, so nobody can aim it. */
    @Nullable
    Discard answerInIp(LspEcho echo, IpPacket ip, CcType channel, int labelTtl) {
        ReplyMode mode = echo.replyMode();
        if (!echo.isRequest() || mode == null || ip.destinationPort() != LspEcho.UDP_PORT) {
            return Discard.MALFORMED;
        }
        Discard refusal = checkAddressee(echo, labelTtl <= 1);
        refusal = refusal != null ? refusal : admit(ip);
        if (refusal != null || mode == ReplyMode.NO_REPLY) {
            return refusal;
        }
        int tos = echo.replyTos(ip.tos());
        if (mode == ReplyMode.CONTROL_CHANNEL || isFromBeyondThePeer(echo, ip, labelTtl)) {
            int back = wayBack(echo, ip, channel, labelTtl);
            writeReply(echo, sender.beginReply(ip, IpPacket.UDP, tos, LabelEntry.MAX_TTL, back));
            sender.sendIp(tos);
        } else {
            writeReply(echo, sender.beginOutOfBand());
            sender.sendOutOfBand(ip.sourcePort(), tos, mode == ReplyMode.UDP_ROUTER_ALERT);
        }
        noteMisdirected(echo);
        return null;
    }

    /** Without IP, the control channel is the only way to answer (RFC 6426 §3.3). */
    @Nullable
    Discard answerWithoutIp(LspEcho echo, int size, CcType channel, int labelTtl) {
        ReplyMode mode = echo.replyMode();
        if (!echo.isRequest() || (mode != ReplyMode.CONTROL_CHANNEL && mode != ReplyMode.NO_REPLY)) {
            return Discard.MALFORMED;
        }
        Discard refusal = checkAddressee(echo, labelTtl <= 1);
        refusal = refusal != null ? refusal : admit(terms.sendsAch(), size);
        if (refusal == null && mode == ReplyMode.CONTROL_CHANNEL) {
            int tos = echo.replyTos(0);
            int back = wayBack(echo, null, channel, labelTtl);
            writeReply(echo, sender.begin(Ach.ON_DEMAND_CV, tos, back));
            sender.send(tos);
            noteMisdirected(echo);
        }
        return refusal;
    }

    /** Plain IP would take a reply only to the switching PE next door, so such a request is answered in band. */
    private boolean isFromBeyondThePeer(LspEcho request, IpPacket ip, int labelTtl) {
        boolean crossedASwitch = end.endpoint().isSwitched()
                || end.endpoint().hasSignalledSwitches()
                || MultiSegment.distance(request, labelTtl) > 1;
        return crossedASwitch && !isFromThePeer(ip);
    }

    private boolean isFromThePeer(IpPacket ip) {
        return IpAddress.of(ip.source()).equals(terms.remote());
    }

    /** Chooses the CC type of a reply in band, and returns the TTL with which its label reaches the requester. */
    private int wayBack(LspEcho request, @Nullable IpPacket ip, CcType channel, int labelTtl) {
        boolean switched = end.endpoint().isSwitched();
        if (switched) {
            sender.follow(channel);
        }
        lastDistance = MultiSegment.distance(request, labelTtl);
        if (lastDistance > 0) {
            return lastDistance;
        }
        return switched && ip != null && isFromThePeer(ip) ? 1 : sender.farTtl();
    }

    /** A switching PE answers as a node in transit, and names its next segment (RFC 6073 §9.6.1.2). */
    private void writeReply(LspEcho echo, ByteBuf out) {
        Segment next = end.endpoint().onward().orElse(null);
        if (next == null) {
            echo.writeReply(out, egress, System.currentTimeMillis());
            return;
        }
        int start = out.writerIndex();
        Responder.Transit transit = new Responder.Transit(next.outLabel(), UNKNOWN_MTU);
        echo.writeReply(
                out,
                new Responder(egress.names(), egress.known(), egress.node(), 0, Optional.of(transit)),
                System.currentTimeMillis());
        next.nameAsNext().ifPresent(name -> MultiSegment.writeNextSegment(out, start, name));
    }

    /** Returns why a request is not meant for this node, or null. */
    private @Nullable Discard checkAddressee(LspEcho echo, boolean ttlExpired) {
        if (!ttlExpired && (echo.onlyIfTtlExpired() || end.endpoint().isSwitched())) {
            return Discard.BAD_TTL;
        }
        Optional<NodeId> node = egress.node();
        return node.isEmpty() || OnDemandCv.isFor(echo, node.get()) ? null : Discard.MIS_CONNECTIVITY;
    }

    /** The request that was just answered may have named another pseudowire to the same peer. */
    private void noteMisdirected(LspEcho echo) {
        echo.misdirected()
                .flatMap(index::named)
                .filter(named -> named.peer().equals(end.peer()))
                .ifPresent(named ->
                        named.crossConnections().wentAstray(CrossConnection.Evidence.FEC, end.crossConnections(), 0));
    }

    /** Pings use the IP version of the pseudowire's own addresses (RFC 5085 §5.2.1). */
    private @Nullable Discard admit(IpPacket request) {
        return admit(
                request.v6() == terms.local().v6()
                        && terms.selection().channel().isPresent(),
                request.size());
    }

    private @Nullable Discard admit(boolean answerable, int size) {
        if (!enabled) {
            return Discard.DISABLED;
        } else if (!answerable) {
            return Discard.UNKNOWN_PAYLOAD;
        }
        return policer.admit(size) ? null : Discard.RATE_LIMITED;
    }
}
