package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.forward.Egress;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Sends a pseudowire's OAM on the one selected CC type. Each {@code begin} method returns a buffer: append the message to
 * it, and then call the {@code send} method that the description names.
 */
final class ChannelSender {
    private final ChannelTerms terms;
    private final int ipChannelType;
    private final IpWriter ip;
    private final OamCounters counters;
    private final OamTap tap;

    /** In 127/8, so that a packet which leaks out of the pseudowire is not forwarded (RFC 8029 §2.1). */
    private final IpAddress loopbackDestination;

    private final int bfdSourcePort;
    private @Nullable PwHeader header;
    private boolean inOrder;
    private CcType channel;

    /** The segments to the far end, as far as signalling tells. */
    private int segments = 1;

    /** The packet that has been begun: its buffer, where it starts, and who hears if it cannot go. */
    private ByteBuf out = Unpooled.EMPTY_BUFFER;

    private int start;
    private Consumer<Discard> refused;

    ChannelSender(ChannelTerms terms, IpWriter ip, RandomGenerator random, OamCounters counters, OamTap tap) {
        this.terms = terms;
        this.ip = ip;
        this.counters = counters;
        this.tap = tap;
        header = terms.header().orElse(null);
        channel = terms.selection().channel().orElse(CcType.CONTROL_WORD);
        refused = counters.discards();
        int standardChannelType = terms.local().v6() ? Ach.IPV6 : Ach.IPV4;
        ipChannelType = terms.legacyChannelType() ? Ach.LEGACY_IP : standardChannelType;
        loopbackDestination = IpAddress.loopback(terms.local().v6(), random.nextInt(1, 0xFF_FFFF));
        bfdSourcePort = random.nextInt(IpPacket.FIRST_DYNAMIC_PORT, 0x1_0000);
    }

    void setHeader(PwHeader next) {
        header = next;
    }

    ChannelTerms terms() {
        return terms;
    }

    void setSegments(int count) {
        segments = Math.clamp(count, 1, LabelEntry.MAX_TTL);
    }

    CcType channel() {
        return channel;
    }

    /** A switching PE sends on the CC type that it last heard, since it is the terminating PEs that select one. */
    void follow(CcType heard) {
        channel = heard;
    }

    /** The label's TTL that reaches the far end. On CC type 3 it must expire just there (RFC 6073 §9.5.3). */
    int farTtl() {
        return channel == CcType.TTL_EXPIRY ? segments : LabelEntry.MAX_TTL;
    }

    int bfdSourcePort() {
        return bfdSourcePort;
    }

    /** Says whether messages must leave in the order in which they are sent. Otherwise the link may group them by size. */
    void keepOrder(boolean wanted) {
        inOrder = wanted;
    }

    /** Begins a message that has no IP header, for {@link #send}. */
    ByteBuf begin(int channelType, int tos) {
        return begin(channelType, tos, farTtl());
    }

    /** The same, with a TTL for the pseudowire's label. */
    ByteBuf begin(int channelType, int tos, int labelTtl) {
        ChannelFraming.writeVccv(beginPacket(), header(), channel, channelType, tos >> 5, labelTtl);
        return out;
    }

    /** Begins BFD in UDP (RFC 5885 §3.2), for {@link #sendIp}. */
    ByteBuf beginBfdInUdp(int tos) {
        return beginBfdInUdp(tos, bfdSourcePort, BfdPacket.UDP_PORT);
    }

    /** The same between other ports, for Seamless BFD (RFC 7885 §2.3). */
    ByteBuf beginBfdInUdp(int tos, int sourcePort, int destinationPort) {
        begin(ipChannelType, tos);
        ip.begin(out, terms.local(), loopbackDestination, IpPacket.UDP, tos, LabelEntry.MAX_TTL)
                .udp(sourcePort, destinationPort);
        return out;
    }

    /** Begins an ICMP request to the far PE (RFC 5085 §6.2.1), for {@link #sendIp}. */
    ByteBuf beginIcmp(int tos, int labelTtl) {
        begin(ipChannelType, tos, labelTtl);
        ip.begin(out, terms.local(), terms.remote(), terms.local().v6() ? IpPacket.ICMPV6 : IpPacket.ICMP, tos, 1);
        return out;
    }

    /** Begins an LSP ping (RFC 8029 §4.3), for {@link #sendIp}. */
    ByteBuf beginLspPing(int tos, int labelTtl) {
        begin(ipChannelType, tos, labelTtl);
        ip.begin(out, terms.local(), loopbackDestination, IpPacket.UDP, tos, 1)
                .routerAlert()
                .udp(terms.outOfBand().orElseThrow().replyPort(), LspEcho.UDP_PORT);
        return out;
    }

    /** Begins an IP packet back to the sender of a request, for {@link #sendIp}. */
    ByteBuf beginReply(IpPacket request, int protocol, int tos, int ttl) {
        return beginReply(request, protocol, tos, ttl, farTtl());
    }

    /** The same, for a sender that is not the far end, and is reached with a TTL of its own. */
    ByteBuf beginReply(IpPacket request, int protocol, int tos, int ttl, int labelTtl) {
        begin(ipChannelType, tos, labelTtl);
        ip.beginReply(out, terms.local(), request, protocol, tos, ttl);
        if (protocol == IpPacket.UDP) {
            ip.udp(/* sourcePort= */ request.destinationPort(), /* destinationPort= */ request.sourcePort());
        }
        return out;
    }

    /** Begins a status message, for {@link #sendStatus}. Only an MPLS pseudowire has them. */
    ByteBuf beginStatus() {
        ChannelFraming.writeStatus(beginPacket(), (PwHeader.Mpls) header(), IpPacket.NETWORK_CONTROL >> 5);
        return out;
    }

    /** Begins the payload of a UDP datagram over plain IP, for {@link #sendOutOfBand}. */
    ByteBuf beginOutOfBand() {
        return terms.outOfBand().orElseThrow().begin();
    }

    /** Has a listener told, beside the counters, if the message that has been begun cannot go. */
    void onRefusal(Consumer<Discard> listener) {
        refused = counters.discards().andThen(listener);
    }

    void send(int tos) {
        counters.count(OamCounter.VCCV_OUT);
        sendPacket(tos);
    }

    /** Sends in the frames' queue, where a measurement of their loss or delay must be (RFC 6374 §2.9.8). */
    void sendAmongFrames(int tos) {
        counters.count(OamCounter.VCCV_OUT);
        tap.record(terms, true, out, start);
        Egress link = header().tunnel().link();
        if (tos == 0) {
            link.sendFrame(refused);
        } else {
            link.sendFrame(tos, refused);
        }
    }

    void sendIp(int tos) {
        ip.finish();
        send(tos);
    }

    /** Status messages are not VCCV, and are not counted as such. */
    void sendStatus() {
        sendPacket(IpPacket.NETWORK_CONTROL);
    }

    void sendOutOfBand(int port, int tos, boolean routerAlert) {
        terms.outOfBand().orElseThrow().send(port, tos, routerAlert, counters.discards());
    }

    private ByteBuf beginPacket() {
        out = header().tunnel().link().begin();
        start = out.writerIndex();
        refused = counters.discards();
        return out;
    }

    private void sendPacket(int tos) {
        tap.record(terms, true, out, start);
        Egress link = header().tunnel().link();
        if (inOrder) {
            link.sendInOrder(tos, refused);
        } else {
            link.send(tos, refused);
        }
    }

    /** A channel without a header has selected nothing, and so is never asked to send. */
    private PwHeader header() {
        return requireNonNull(header, "the pseudowire has not been signalled");
    }
}
