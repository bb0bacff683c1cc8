package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The headers in which on-demand OAM travels. A reply takes those of its request.
 *
 * @param requester the IP address of the MEP that asks, and {@code port} its UDP port
 * @param timeSent of the echo request, for a reply to repeat
 */
record Envelope(Encapsulation encapsulation, IpAddress requester, int port, long timeSent) {

    /** The first Vendor Private type of the TLVs that a receiver may not ignore (RFC 8029 §6.2.2). */
    private static final int VERIFICATION_TLV = 31744;

    /** The number that RFC 5612 reserves for examples. The project has none of its own. */
    private static final int ENTERPRISE = 32473;

    /** The first Vendor Private return code. The cause is in the message. */
    private static final int VERIFICATION_FAILED = 252;

    private static final IpAddress LOOPBACK = IpAddress.loopback(false, 1);

    /** For what arrived without IP, and so is answered without. */
    static final Envelope NON_IP = new Envelope(Encapsulation.NON_IP, LOOPBACK, 0, 0);

    /** For the requests that have a handle. */
    static Envelope from(NodeId node, Encapsulation encapsulation, int handle) {
        return new Envelope(
                encapsulation, IpAddress.of(node.address()), IpPacket.FIRST_DYNAMIC_PORT | (handle & 0x3FFF), 0);
    }

    /** Those of an echo message that arrived in IPv4. */
    static Envelope around(LspEcho echo, IpPacket ip, Encapsulation encapsulation) {
        return echo.isReply()
                ? new Envelope(encapsulation, IpAddress.of(ip.destinationV4()), ip.destinationPort(), echo.timeSent())
                : new Envelope(encapsulation, IpAddress.of(ip.sourceV4()), ip.sourcePort(), echo.timeSent());
    }

    /** The message of route verification that an echo message holds, if it holds one. */
    static Optional<ByteBuf> verificationIn(LspEcho echo) {
        return echo.value(VERIFICATION_TLV)
                .filter(value -> value.readableBytes() >= Integer.BYTES && value.readInt() == ENTERPRISE);
    }

    /** The size of what precedes a request's echo message, after the labels and any associated channel header. */
    int ipHeaders() {
        return encapsulation == Encapsulation.NON_IP ? 0 : IpWriter.headerSize(false, true) + IpWriter.UDP_HEADER;
    }

    /** Sends an echo message. Returns why it could not go, or null. */
    @Nullable
    Discard sendEcho(PathSide to, boolean reply, int ttl, int tos, int limit, Consumer<ByteBuf> message) {
        if (encapsulation == Encapsulation.NON_IP) {
            return to.send(Ach.ON_DEMAND_CV, ttl, tos, limit, message);
        }
        return to.send(encapsulation == Encapsulation.IP ? Side.NO_CHANNEL : Ach.IPV4, ttl, tos, limit, out -> {
            IpWriter ip = new IpWriter();
            if (reply) {
                ip.begin(
                                out,
                                IpAddress.of(to.nodeConfig().node().address()),
                                requester,
                                IpPacket.UDP,
                                tos,
                                LabelEntry.MAX_TTL)
                        .udp(/* sourcePort= */ LspEcho.UDP_PORT, /* destinationPort= */ port);
            } else {
                ip.begin(out, requester, LOOPBACK, IpPacket.UDP, tos, 1)
                        .routerAlert()
                        .udp(port, LspEcho.UDP_PORT);
            }
            message.accept(out);
            ip.finish();
        });
    }

    /** Sends a message of route verification, unless it has outgrown the MTU. Returns why it could not go, or null. */
    @Nullable
    Discard send(PathSide to, int ttl, Message message) {
        MplsTpConfig config = to.nodeConfig();
        if (encapsulation == Encapsulation.NON_IP) {
            return to.send(
                    config.channelType(),
                    ttl,
                    IpPacket.NETWORK_CONTROL,
                    config.mtu(),
                    out -> message.write(out, config.key()));
        }
        return sendEcho(to, message.reply(), ttl, IpPacket.NETWORK_CONTROL, config.mtu(), out -> {
            long now = System.currentTimeMillis();
            if (message.reply()) {
                int success = message.isFromFarEnd() ? LspEcho.EGRESS : LspEcho.SWITCHED;
                LspEcho.beginReply(
                        out,
                        ReplyMode.CONTROL_CHANNEL,
                        message.failed() ? VERIFICATION_FAILED : success,
                        message.handle(),
                        message.id(),
                        timeSent,
                        now);
            } else {
                LspEcho.beginRequest(
                        out, ReplyMode.CONTROL_CHANNEL, message.handle(), message.id(), message.fec(), now);
            }
            out.writeShort(LspEcho.VENDOR).writeShort(Integer.BYTES).writeInt(ENTERPRISE);
            int value = out.writeShort(VERIFICATION_TLV).writeShort(0).writerIndex();
            message.write(out.writeInt(ENTERPRISE), config.key());
            int length = out.writerIndex() - value;
            out.setShort(value - 2, length).writeZero(-length & 3);
        });
    }
}
