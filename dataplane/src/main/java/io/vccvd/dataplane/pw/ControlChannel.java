package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** Sends a pseudowire's VCCV on the one selected CC type (RFC 5085 §5.1, RFC 5885 §3.2, RFC 7708 §3). */
final class ControlChannel {
    /** DSCP CS6, network control. Its top three bits are the MPLS traffic class, 6. */
    static final int NETWORK_CONTROL = 0xC0;

    static final int MAX_TTL = 255;

    private static final int FIRST_DYNAMIC_PORT = 49152;

    private final Counters counters;
    private final Runnable sendFailed;
    private final IpWriter ip;
    private final Link link;
    private final int[] labelStack;
    private final boolean hasAch;
    private final int ipChannelType;
    private final IpAddress source;
    private final IpAddress bfdDestination;
    private final int bfdSourcePort;

    ControlChannel(
            Pseudowire pseudowire, ProviderEdge edge, PseudowireConfig config, Tunnel tunnel, CcType type, int label) {
        counters = pseudowire.counters();
        sendFailed = () -> pseudowire.discard(Discard.SEND_FAILED);
        ip = edge.ipWriter;
        link = tunnel.link();
        labelStack = labelStack((Transport.MplsUdp) tunnel.config().transport(), type, label);
        hasAch = type.hasAch(config.controlWord());
        source = IpAddress.of(tunnel.config().localAddress());
        int standardChannelType = source.v6() ? Ach.IPV6 : Ach.IPV4;
        ipChannelType = config.legacyChannelType() ? Ach.LEGACY_IP : standardChannelType;
        RandomGenerator random = edge.scheduler.random();
        bfdDestination = IpAddress.loopback(source.v6(), random.nextInt(1, 0xFF_FFFF));
        bfdSourcePort = random.nextInt(FIRST_DYNAMIC_PORT, 0x1_0000);
    }

    /** The entries with a traffic class of 0. */
    private static int[] labelStack(Transport.MplsUdp transport, CcType type, int label) {
        IntStream.Builder stack = IntStream.builder();
        transport.outLabels().forEach(outer -> stack.add(LabelEntry.of(outer, 0, false, MAX_TTL)));
        if (type == CcType.ROUTER_ALERT) {
            stack.add(LabelEntry.of(LabelEntry.ROUTER_ALERT, 0, false, MAX_TTL));
        }
        stack.add(LabelEntry.of(label, 0, type != CcType.GAL, type == CcType.TTL_EXPIRY ? 1 : MAX_TTL));
        if (type == CcType.GAL) {
            stack.add(LabelEntry.of(LabelEntry.GAL, 0, true, 1));
        }
        return stack.build().toArray();
    }

    void sendBfd(BfdPacket packet, boolean inUdp) {
        if (inUdp) {
            ByteBuf out = begin(ipChannelType, NETWORK_CONTROL);
            ip.begin(out, source, bfdDestination, IpPacket.UDP, NETWORK_CONTROL, MAX_TTL)
                    .udp(bfdSourcePort, BfdPacket.UDP_PORT);
            packet.write(out);
            ip.finish();
        } else {
            packet.write(begin(Ach.BFD, NETWORK_CONTROL));
        }
        counters.count(Counter.BFD_OUT);
        send(NETWORK_CONTROL);
    }

    /** Begins an IP packet back to the sender of a request. Append the message, then call {@link #finishIp}. */
    ByteBuf beginReply(IpPacket request, int protocol, int tos, int ttl) {
        ByteBuf out = begin(ipChannelType, tos);
        ip.beginReply(out, source, request, protocol, tos, ttl);
        if (protocol == IpPacket.UDP) {
            ip.udp(/* sourcePort= */ request.destinationPort(), /* destinationPort= */ request.sourcePort());
        }
        return out;
    }

    void finishIp(int tos) {
        ip.finish();
        send(tos);
    }

    /** Begins a reply that goes over the IP network. Append the message, then call {@link #finishOutOfBand}. */
    ByteBuf beginOutOfBand() {
        return link.begin();
    }

    /** The reply goes to the tunnel's far end whatever source the request named, so that nobody can aim it. */
    void finishOutOfBand(int port, int tos, boolean routerAlert) {
        link.sendOutOfBand(port, tos, routerAlert, sendFailed);
    }

    int bfdSourcePort() {
        return bfdSourcePort;
    }

    private ByteBuf begin(int channelType, int tos) {
        ByteBuf out = link.begin();
        int trafficClass = LabelEntry.of(0, tos >> 5, false, 0);
        for (int entry : labelStack) {
            out.writeInt(entry | trafficClass);
        }
        return hasAch ? out.writeInt(Ach.of(channelType)) : out;
    }

    private void send(int tos) {
        counters.count(Counter.VCCV_OUT);
        link.send(tos, sendFailed);
    }
}
