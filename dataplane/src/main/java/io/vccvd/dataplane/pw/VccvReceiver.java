package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdSession;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import org.jspecify.annotations.Nullable;

/** Takes a message from a control channel, checks that it was asked for, and hands it to its CV type. */
final class VccvReceiver {
    private final IpPacket ip = new IpPacket();
    private final BfdPacket bfd = new BfdPacket();
    private final PingResponder pings;

    VccvReceiver(ProviderEdge edge) {
        pings = new PingResponder(edge);
    }

    /** The message has at least four bytes, and starts after the label stack. */
    void receive(Connection connection, CcType channel, boolean ttlExpired, ByteBuf message) {
        Pseudowire pseudowire = connection.pseudowire;
        Capabilities advertised = connection.config().capabilities();
        if (!advertised.has(channel)) {
            pseudowire.unsolicited(channel, null);
            return;
        }
        boolean hasAch = channel.hasAch(connection.config().controlWord());
        int word = message.getInt(message.readerIndex());
        boolean rawBfd = hasAch && word == (Ach.of(Ach.BFD) | (word & 0x00FF_0000));
        Discard fault = rawBfd ? null : unwrapIp(connection.config(), hasAch, message);
        if (fault != null) {
            pseudowire.discard(fault);
            return;
        }
        CvType type = rawBfd ? CvType.BFD_ACH : typeOfIp();
        if (type == null) {
            pseudowire.discard(Discard.UNKNOWN_PAYLOAD);
            return;
        }
        if (!isAdvertised(type, advertised)) {
            pseudowire.unsolicited(channel, type);
            return;
        }
        fault = switch (type) {
            case ICMP_PING -> pings.icmp(connection, ip, message);
            case LSP_PING -> pings.lspPing(connection, ip, message, ttlExpired);
            case BFD_UDP, BFD_UDP_STATUS -> receiveBfd(connection, message, true);
            case BFD_ACH, BFD_ACH_STATUS -> receiveBfd(connection, message.skipBytes(Ach.SIZE), false);
        };
        if (fault == null) {
            pseudowire.counters().count(Counter.VCCV_IN);
        } else {
            pseudowire.discard(fault);
        }
    }

    private @Nullable Discard unwrapIp(PseudowireConfig config, boolean hasAch, ByteBuf message) {
        int word = message.getInt(message.readerIndex());
        if (hasAch != Ach.isAch(word)) {
            return Discard.CONTROL_WORD_MISMATCH;
        }
        if (!hasAch) {
            return ip.parse(message);
        }
        if (Ach.version(word) != 0) {
            return Discard.MALFORMED;
        }
        int channelType = Ach.channelType(word);
        boolean legacy = channelType == Ach.LEGACY_IP && config.legacyChannelType();
        if (!legacy && channelType != Ach.IPV4 && channelType != Ach.IPV6) {
            return Discard.UNKNOWN_CHANNEL_TYPE;
        }
        Discard fault = ip.parse(message.skipBytes(Ach.SIZE));
        return fault == null && !legacy && ip.v6() != (channelType == Ach.IPV6) ? Discard.MALFORMED : fault;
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

    private @Nullable Discard receiveBfd(Connection connection, ByteBuf message, boolean inUdp) {
        BfdSession session = connection.session(inUdp);
        if (session == null) {
            return Discard.BFD_NOT_SELECTED;
        }
        connection.pseudowire.counters().count(Counter.BFD_IN);
        Discard fault;
        if (inUdp && connection.config().ttlCheck() && ip.ttl() != ControlChannel.MAX_TTL) {
            fault = Discard.BAD_TTL;
        } else {
            fault = bfd.read(message) ? session.receive(bfd) : Discard.BFD_INVALID;
        }
        if (fault != null) {
            connection.pseudowire.bfdDropped();
        }
        return fault;
    }
}
