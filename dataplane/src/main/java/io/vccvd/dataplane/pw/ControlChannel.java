package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Sends a pseudowire's VCCV on the one selected CC type. */
final class ControlChannel {

    /** In 127/8, so that a packet which leaks out of the pseudowire is not forwarded (RFC 8029 §2.1). */
    final IpAddress loopbackDestination;

    final int bfdSourcePort;

    private final Pseudowire pseudowire;
    private final IpWriter ip;
    private final Tunnel tunnel;
    private final Framing framing;
    private final int ipChannelType;
    private ByteBuf out = Unpooled.EMPTY_BUFFER;
    private int start;
    private Consumer<Discard> refused;

    /** Authenticated CC and CV differ in size and share their sequence numbers, so neither may overtake the other. */
    private boolean inOrder;

    ControlChannel(
            Pseudowire pseudowire, ProviderEdge edge, Tunnel tunnel, Framing framing, boolean legacyChannelType) {
        this.pseudowire = pseudowire;
        this.tunnel = tunnel;
        this.framing = framing;
        refused = pseudowire.discarder;
        ip = edge.ipWriter;
        int standardChannelType = tunnel.local.v6() ? Ach.IPV6 : Ach.IPV4;
        ipChannelType = legacyChannelType ? Ach.LEGACY_IP : standardChannelType;
        RandomGenerator random = edge.scheduler.random();
        loopbackDestination = IpAddress.loopback(tunnel.local.v6(), random.nextInt(1, 0xFF_FFFF));
        bfdSourcePort = random.nextInt(IpPacket.FIRST_DYNAMIC_PORT, 0x1_0000);
    }

    /** RFC 5885 §3.2, RFC 6428 §3.3. Only a CV message has a source. */
    void sendBfd(int channelType, BfdPacket packet, @Nullable MepId source) {
        packet.write(begin(channelType, IpPacket.NETWORK_CONTROL), pseudowire.authenticator(), source);
        inOrder = channelType != Ach.BFD && pseudowire.authenticator() != null;
        pseudowire.counters().count(Counter.BFD_OUT);
        send(IpPacket.NETWORK_CONTROL);
    }

    void sendBfdInUdp(BfdPacket packet) {
        begin(ipChannelType, IpPacket.NETWORK_CONTROL);
        ip.begin(out, tunnel.local, loopbackDestination, IpPacket.UDP, IpPacket.NETWORK_CONTROL, LabelEntry.MAX_TTL)
                .udp(bfdSourcePort, BfdPacket.UDP_PORT);
        packet.write(out, pseudowire.authenticator(), null);
        pseudowire.counters().count(Counter.BFD_OUT);
        finishIp(IpPacket.NETWORK_CONTROL);
    }

    /** Begins an ICMP request to the far PE (RFC 5085 §6.2.1). Append the message, then call {@link #finishIp}. */
    ByteBuf beginIcmp(int tos) {
        begin(ipChannelType, tos);
        ip.begin(out, tunnel.local, tunnel.remote, tunnel.local.v6() ? IpPacket.ICMPV6 : IpPacket.ICMP, tos, 1);
        return out;
    }

    /** Begins an LSP ping (RFC 8029 §4.3). Append the message, then call {@link #finishIp}. */
    ByteBuf beginLspPing(int sourcePort, int tos) {
        begin(ipChannelType, tos);
        ip.begin(out, tunnel.local, loopbackDestination, IpPacket.UDP, tos, 1)
                .routerAlert()
                .udp(sourcePort, LspEcho.UDP_PORT);
        return out;
    }

    /** Begins an IP packet back to the sender of a request. Append the message, then call {@link #finishIp}. */
    ByteBuf beginReply(IpPacket request, int protocol, int tos, int ttl) {
        begin(ipChannelType, tos);
        ip.beginReply(out, tunnel.local, request, protocol, tos, ttl);
        if (protocol == IpPacket.UDP) {
            ip.udp(/* sourcePort= */ request.destinationPort(), /* destinationPort= */ request.sourcePort());
        }
        return out;
    }

    /** Says who hears if the message that has been begun cannot go, in place of the pseudowire's counters. */
    void onRefusal(Consumer<Discard> listener) {
        refused = listener;
    }

    void finishIp(int tos) {
        ip.finish();
        send(tos);
    }

    /** Begins a message that has no IP header. Append it, then call {@link #send}. */
    ByteBuf begin(int channelType, int tos) {
        framing.writeVccv(beginPacket(), channelType, tos >> 5);
        return out;
    }

    /** Begins OAM of any kind, from its first label on. Append it, then call {@link #sendPacket}. */
    ByteBuf beginPacket() {
        out = tunnel.link.begin();
        start = out.writerIndex();
        refused = pseudowire.discarder;
        return out;
    }

    void send(int tos) {
        pseudowire.counters().count(Counter.VCCV_OUT);
        sendPacket(tos);
    }

    void sendPacket(int tos) {
        pseudowire.record(true, out, start);
        if (inOrder) {
            tunnel.link.sendInOrder(tos, refused);
        } else {
            tunnel.link.send(tos, refused);
        }
    }
}
