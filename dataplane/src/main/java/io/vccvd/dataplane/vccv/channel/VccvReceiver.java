package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.forward.OamReceiver;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LossAndDelay;
import io.vccvd.dataplane.wire.OamClue;
import io.vccvd.dataplane.wire.Offender.Field;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes a pseudowire's OAM, discards what this end did not advertise, and hands each CV type to its protocol. */
final class VccvReceiver implements OamReceiver {
    private final ChannelTerms terms;
    private final @Nullable BfdBinding bfd;
    private final @Nullable SbfdBinding sbfd;
    private final Pings pings;
    private final PingResponder responder;
    private final StatusBinding status;
    private final Discriminators discriminators;
    private final Flyweights flyweights;
    private final Scheduler clock;
    private final OamCounters counters;
    private final OamTap tap;
    private final VccvEndpoint.Lasting lasting;

    /** Copied from the terms, since reading them there would cost each packet a cache miss. */
    private final Capabilities advertised;

    private final boolean controlWord;

    VccvReceiver(
            ChannelTerms terms,
            @Nullable BfdBinding bfd,
            @Nullable SbfdBinding sbfd,
            Pings pings,
            PingResponder responder,
            StatusBinding status,
            Discriminators discriminators,
            Flyweights flyweights,
            Scheduler clock,
            VccvEndpoint.Lasting lasting) {
        this.terms = terms;
        this.bfd = bfd;
        this.sbfd = sbfd;
        this.pings = pings;
        this.responder = responder;
        this.status = status;
        this.discriminators = discriminators;
        this.flyweights = flyweights;
        this.clock = clock;
        this.lasting = lasting;
        counters = lasting.counters();
        tap = lasting.tap();
        advertised = terms.advertised();
        controlWord = terms.controlWord();
    }

    @Override
    public void receive(ByteBuf packet, int start, Marking marking, boolean ttlExpired) {
        tap.record(terms, false, packet, start);
        flyweights.arrival().set(packet, start, ttlExpired);
        if (marking == Marking.V_BIT) {
            receiveAfterSublayer(packet.readInt(), packet);
        } else {
            receiveAfterLabels(ccTypeOf(marking, ttlExpired), packet);
        }
    }

    /** BFD is told, since a peer whose packets are refused is not a silent one. */
    @Override
    public void mismatched(Discard reason) {
        if (counters.noteRefusal(reason, clock.now()) && bfd != null) {
            bfd.peerRefused();
        }
    }

    private CcType ccTypeOf(Marking marking, boolean ttlExpired) {
        return switch (marking) {
            case GAL -> CcType.GAL;
            case ROUTER_ALERT -> CcType.ROUTER_ALERT;
            case TTL_EXPIRY -> CcType.TTL_EXPIRY;
            // With a TTL of 1 this is type 1 and type 3 alike: routers also set it on type 1 (RFC 6073 §9.5.1).
            case ASSOCIATED_CHANNEL, V_BIT ->
                ttlExpired && !advertised.has(CcType.CONTROL_WORD) ? CcType.TTL_EXPIRY : CcType.CONTROL_WORD;
        };
    }

    /** RFC 5085 §5.1. */
    private void receiveAfterLabels(CcType channel, ByteBuf payload) {
        int word = payload.getInt(payload.readerIndex());
        boolean hasAch = channel.hasAch(controlWord);
        if (hasAch && Ach.isAch(word) && Ach.version(word) == 0 && Ach.channelType(word) == Ach.STATUS) {
            // Status messages are not VCCV, and need no capability.
            Discard fault = status.receive(payload.skipBytes(Ach.SIZE));
            if (fault != null) {
                discard(fault, Field.CHANNEL_TYPE.of(Ach.STATUS));
            }
        } else if (!advertised.has(channel)) {
            counters.noteControlWord(/* differs= */ (channel != CcType.GAL && Ach.isAch(word)) != controlWord);
            discardUnsolicited(channel, null);
        } else if (hasAch != Ach.isAch(word)) {
            discard(Discard.CONTROL_WORD_MISMATCH, Field.CC_TYPE.of(channel.bit()));
        } else if (hasAch && Ach.version(word) != 0) {
            discard(Discard.MALFORMED, Field.VERSION.of(Ach.version(word)));
        } else {
            int channelType = hasAch ? Ach.channelType(payload.readInt()) : OamClue.BARE_IP;
            receiveMessage(channel, channelType, payload);
        }
    }

    /** RFC 5085 §6.1. What has the V-bit and no known version or channel type is likely the peer's cookie or frame. */
    private void receiveAfterSublayer(int sublayer, ByteBuf payload) {
        if (Ach.version(sublayer) != 0 || (sublayer & 0xFF00) != 0) {
            discard(Discard.SUBLAYER_OR_COOKIE_MISMATCH, DiscardSink.NO_CLUE);
        } else if (advertised.has(CcType.CONTROL_WORD)) {
            receiveMessage(CcType.CONTROL_WORD, Ach.channelType(sublayer), payload);
        } else {
            discardUnsolicited(CcType.CONTROL_WORD, null);
        }
    }

    /** The message starts after any associated channel header, whose type is given. */
    private void receiveMessage(CcType channel, int channelType, ByteBuf message) {
        if (LossAndDelay.isChannelType(channelType)) {
            receiveMeasurement(channelType, message);
            return;
        }
        int start = message.readerIndex();
        CvType raw = cvTypeWithoutIp(channelType);
        Discard fault = raw != null ? null : unwrapIp(channelType, message);
        CvType type = raw != null || fault != null ? raw : cvTypeOfIp();
        if (type == null) {
            Discard reason = fault != null ? fault : Discard.UNKNOWN_PAYLOAD;
            discard(reason, OamClue.of(reason, channelType, message, start));
            return;
        }
        if (!isSolicited(type)) {
            discardUnsolicited(channel, type);
            traceRefused(type, message);
            return;
        }
        IpPacket ip = flyweights.ip();
        fault = switch (type) {
            case BFD_UDP, BFD_UDP_STATUS, BFD_ACH, BFD_ACH_STATUS ->
                bfd == null
                        ? Discard.BFD_NOT_SELECTED
                        : bfd.receive(channelType, raw == null ? ip : null, message, flyweights.bfd());
            case SBFD_UDP, SBFD_ACH ->
                sbfd == null
                        ? Discard.BFD_NOT_SELECTED
                        : sbfd.receive(raw == null ? ip : null, message, flyweights.bfd());
            case ICMP_PING ->
                IcmpEcho.isReply(message, ip.v6())
                        ? pings.icmpReplied(message)
                        : responder.answerIcmp(ip, message, channel);
            case LSP_PING ->
                raw != null && channelType != Ach.ON_DEMAND_CV
                        ? receiveVerification(channel, message)
                        : receiveLspPing(channel, raw == null ? ip : null, message);
        };
        if (fault == null) {
            counters.count(OamCounter.VCCV_IN);
        } else {
            discard(fault, OamClue.of(fault, channelType, message, start));
            traceRefused(type, message);
        }
    }

    private void receiveMeasurement(int channelType, ByteBuf message) {
        Discard fault = terms.mpls()
                ? lasting.endpoint().receiveMeasurement(channelType, message)
                : Discard.UNKNOWN_CHANNEL_TYPE;
        if (fault == null) {
            counters.count(OamCounter.VCCV_IN);
        } else {
            discard(fault, Field.CHANNEL_TYPE.of(channelType));
        }
    }

    private @Nullable Discard receiveLspPing(CcType channel, @Nullable IpPacket ip, ByteBuf message) {
        LspEcho echo = flyweights.echo();
        if (!echo.wrap(message)) {
            return Discard.MALFORMED;
        }
        RouteMessages routes = lasting.endpoint().routeMessages();
        if (ip != null && !ip.v6() && routes != null && routes.isIn(echo)) {
            Segment segment = new Segment(pings);
            Discard refusal = segment.admit(channel, ip.size());
            return refusal != null ? refusal : routes.receive(segment, echo, ip);
        }
        int labelTtl = flyweights.arrival().ttl(message, terms.inbound());
        if (echo.isReply()) {
            return pings.lspReplied(echo, ip, labelTtl);
        }
        return ip == null
                ? responder.answerWithoutIp(echo, message.readableBytes(), channel, labelTtl)
                : responder.answerInIp(echo, ip, channel, labelTtl);
    }

    private @Nullable Discard receiveVerification(CcType channel, ByteBuf message) {
        Segment segment = new Segment(pings);
        Discard refusal = segment.admit(channel, message.readableBytes());
        return refusal != null
                ? refusal
                : requireNonNull(lasting.endpoint().routeMessages()).receive(segment, message);
    }

    /** Route verification has no CV type of its own, and is accepted where LSP ping is. */
    private boolean isVerification(int channelType) {
        RouteMessages routes = lasting.endpoint().routeMessages();
        return routes != null && terms.mpls() && routes.hasChannelType(channelType);
    }

    private @Nullable CvType cvTypeWithoutIp(int channelType) {
        return switch (channelType) {
            case Ach.BFD -> CvType.BFD_ACH;
            case Ach.SBFD -> terms.sbfd().isPresent() ? CvType.SBFD_ACH : null;
            case Ach.CC, Ach.CV -> isProactive() ? CvType.BFD_ACH : null;
            case Ach.ON_DEMAND_CV -> terms.mpls() ? CvType.LSP_PING : null;
            default -> isVerification(channelType) ? CvType.LSP_PING : null;
        };
    }

    private @Nullable Discard unwrapIp(int channelType, ByteBuf message) {
        boolean anyVersion =
                channelType == OamClue.BARE_IP || (channelType == Ach.LEGACY_IP && terms.legacyChannelType());
        if (!anyVersion && channelType != Ach.IPV4 && channelType != Ach.IPV6) {
            return Discard.UNKNOWN_CHANNEL_TYPE;
        }
        IpPacket ip = flyweights.ip();
        Discard fault = ip.parse(message);
        return fault == null && !anyVersion && ip.v6() != (channelType == Ach.IPV6) ? Discard.MALFORMED : fault;
    }

    /** The protocol and the ports tell the CV types apart (RFC 5885 §3.2). The destination address may be any. */
    private @Nullable CvType cvTypeOfIp() {
        IpPacket ip = flyweights.ip();
        if (ip.isIcmp()) {
            return CvType.ICMP_PING;
        } else if (!ip.isUdp()) {
            return null;
        } else if (ip.destinationPort() == BfdPacket.UDP_PORT) {
            return CvType.BFD_UDP;
        } else if (ip.destinationPort() == LspEcho.UDP_PORT) {
            return CvType.LSP_PING;
        } else if (terms.sbfd().isPresent()
                && (ip.destinationPort() == BfdPacket.SBFD_UDP_PORT || ip.sourcePort() == BfdPacket.SBFD_UDP_PORT)) {
            return CvType.SBFD_UDP;
        }
        return ip.sourcePort() == LspEcho.UDP_PORT ? CvType.LSP_PING : null;
    }

    /**
     * A BFD packet does not show whether its type is the one that also signals status. A session of RFC 6428 takes BFD of
     * any type, since one in another encapsulation is a defect that it must see.
     */
    private boolean isSolicited(CvType type) {

        return switch (type) {
            case ICMP_PING, SBFD_UDP, SBFD_ACH -> advertised.has(type);
            case LSP_PING -> advertised.has(type) && terms.mpls();
            case BFD_UDP, BFD_UDP_STATUS ->
                advertised.has(CvType.BFD_UDP) || advertised.has(CvType.BFD_UDP_STATUS) || isProactive();
            case BFD_ACH, BFD_ACH_STATUS ->
                advertised.has(CvType.BFD_ACH) || advertised.has(CvType.BFD_ACH_STATUS) || isProactive();
        };
    }

    private boolean isProactive() {
        return bfd != null && bfd.isProactive();
    }

    /** BFD that this pseudowire has no use for may be for the session of another, which shows a cross-connection. */
    private void traceRefused(CvType type, ByteBuf message) {
        BfdPacket packet = flyweights.bfd();
        BfdBinding addressee = type.isBfd() && packet.read(message) ? discriminators.find(packet.addressee()) : null;
        if (addressee != null && !addressee.equals(bfd)) {
            addressee.arrivedElsewhere(lasting.crossConnections(), message, packet);
        }
    }

    private void discard(Discard reason, long clue) {
        IpAddress peer = terms.remote();
        counters.discards().discard(reason, 1, clue, DiscardSink.NO_PORT, peer.high(), peer.low());
        mismatched(reason);
    }

    /** RFC 5085 §5.3. {@code cvType} is null if it is the channel that was not advertised. */
    private void discardUnsolicited(CcType channel, @Nullable CvType cvType) {
        discard(
                Discard.UNSOLICITED_VCCV,
                cvType == null ? Field.CC_TYPE.of(channel.bit()) : Field.CV_TYPE.of(cvType.bit()));
        if (lasting.policers().admitUnsolicitedReport()) {
            lasting.owner().unsolicited(channel, Optional.ofNullable(cvType));
        }
    }
}
