package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import org.jspecify.annotations.Nullable;

/** Takes a message from a control channel, checks that it was asked for, and hands it to its CV type. */
final class VccvReceiver {
    /** The channel type of a message that has no associated channel header, and so is IP. */
    static final int BARE_IP = -1;

    private final ProviderEdge edge;
    private final IpPacket ip = new IpPacket();
    private final BfdPacket bfd = new BfdPacket();
    private final PingReceiver pings;

    VccvReceiver(ProviderEdge edge) {
        this.edge = edge;
        pings = new PingReceiver(edge);
    }

    /** The message starts after any associated channel header, whose type is given. */
    void receive(Connection connection, CcType channel, int channelType, boolean ttlExpired, ByteBuf message) {
        Pseudowire pseudowire = connection.pseudowire;
        Capabilities advertised = connection.config().capabilities();
        CvType raw = typeWithoutIp(connection, channelType);
        Discard fault = raw != null ? null : unwrapIp(connection.config(), channelType, message);
        if (fault != null) {
            pseudowire.discard(fault);
            return;
        }
        CvType type = raw != null ? raw : typeOfIp();
        if (type == null) {
            pseudowire.discard(Discard.UNKNOWN_PAYLOAD);
            return;
        }
        boolean otherEncapsulation = type.isBfd() && connection.bfd != null && connection.bfd.proactive != null;
        if ((!isAdvertised(type, advertised) && !otherEncapsulation)
                || (type == CvType.LSP_PING && !connection.setup.isMpls())) {
            pseudowire.unsolicited(channel, type);
            traceRefused(connection, type, message);
            return;
        }
        fault = switch (type) {
            case ICMP_PING -> pings.icmp(connection, ip, message);
            case LSP_PING ->
                raw != null
                        ? pings.withoutIp(connection, message, ttlExpired)
                        : pings.lspPing(connection, ip, message, ttlExpired);
            case BFD_UDP, BFD_UDP_STATUS, BFD_ACH, BFD_ACH_STATUS ->
                receiveBfd(connection, channelType, message, !type.needsAch());
        };
        if (fault == null) {
            pseudowire.counters().count(Counter.VCCV_IN);
        } else {
            pseudowire.discard(fault);
            traceRefused(connection, type, message);
        }
    }

    /** What this pseudowire has no use for may be another's. */
    private void traceRefused(Connection connection, CvType type, ByteBuf message) {
        if (type.isBfd()) {
            BfdBinding.traceRefused(edge, connection, message, bfd);
        }
    }

    private static @Nullable CvType typeWithoutIp(Connection connection, int channelType) {
        return switch (channelType) {
            case Ach.BFD -> CvType.BFD_ACH;
            case Ach.CC, Ach.CV -> connection.bfd == null || connection.bfd.proactive == null ? null : CvType.BFD_ACH;
            case Ach.ON_DEMAND_CV -> connection.setup.isMpls() ? CvType.LSP_PING : null;
            default -> null;
        };
    }

    private @Nullable Discard unwrapIp(PseudowireConfig config, int channelType, ByteBuf message) {
        boolean anyVersion = channelType == BARE_IP || (channelType == Ach.LEGACY_IP && config.legacyChannelType());
        if (!anyVersion && channelType != Ach.IPV4 && channelType != Ach.IPV6) {
            return Discard.UNKNOWN_CHANNEL_TYPE;
        }
        Discard fault = ip.parse(message);
        return fault == null && !anyVersion && ip.v6() != (channelType == Ach.IPV6) ? Discard.MALFORMED : fault;
    }

    /** The protocol and the ports tell the CV types apart (RFC 5885 §3.2). The destination address may be any. */
    private @Nullable CvType typeOfIp() {
        if (ip.isIcmp()) {
            return CvType.ICMP_PING;
        }
        if (!ip.isUdp()) {
            return null;
        }
        if (ip.destinationPort() == BfdPacket.UDP_PORT) {
            return CvType.BFD_UDP;
        }
        return ip.destinationPort() == LspEcho.UDP_PORT || ip.sourcePort() == LspEcho.UDP_PORT ? CvType.LSP_PING : null;
    }

    /** A BFD packet does not show whether its type is the one that also signals status. */
    private static boolean isAdvertised(CvType type, Capabilities advertised) {
        return advertised.has(type)
                || (type == CvType.BFD_UDP && advertised.has(CvType.BFD_UDP_STATUS))
                || (type == CvType.BFD_ACH && advertised.has(CvType.BFD_ACH_STATUS));
    }

    private @Nullable Discard receiveBfd(Connection connection, int channelType, ByteBuf message, boolean inUdp) {
        BfdBinding session = connection.bfd;
        if (session == null || (session.type.needsAch() == inUdp && session.proactive == null)) {
            return Discard.BFD_NOT_SELECTED;
        }
        connection.pseudowire.counters().count(Counter.BFD_IN);
        boolean badTtl = !session.type.needsAch() && connection.config().ttlCheck() && ip.ttl() != LabelEntry.MAX_TTL;
        Discard fault = badTtl ? Discard.BAD_TTL : session.receive(channelType, message, bfd);
        if (fault != null) {
            connection.pseudowire.bfdDropped();
        }
        return fault;
    }
}
