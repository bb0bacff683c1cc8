package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import org.jspecify.annotations.Nullable;

/** Answers the peer's pings. Each method returns why it discarded the message, or null. */
final class PingResponder {
    /** An ICMP reply is for the next PE alone. */
    private static final int ICMP_TTL = 1;

    private final ProviderEdge edge;
    private final LspEcho echo = new LspEcho();

    PingResponder(ProviderEdge edge) {
        this.edge = edge;
    }

    @Nullable
    Discard icmp(Connection connection, IpPacket ip, ByteBuf message) {
        if (!IcmpEcho.isRequest(message, ip.v6())) {
            return IcmpEcho.isReply(message, ip.v6()) ? Discard.UNEXPECTED_REPLY : Discard.UNKNOWN_PAYLOAD;
        }
        Discard refusal = admit(connection, ip);
        if (refusal == null) {
            ControlChannel channel = connection.channel();
            int protocol = ip.v6() ? IpPacket.ICMPV6 : IpPacket.ICMP;
            IcmpEcho.writeReply(message, ip.v6(), channel.beginReply(ip, protocol, ip.tos(), ICMP_TTL));
            channel.finishIp(ip.tos());
        }
        return refusal;
    }

    @Nullable
    Discard lspPing(Connection connection, IpPacket ip, ByteBuf message, boolean ttlExpired) {
        if (!echo.wrap(message)) {
            return Discard.MALFORMED;
        }
        if (echo.isReply()) {
            return Discard.UNEXPECTED_REPLY;
        }
        ReplyMode mode = echo.replyMode();
        if (!echo.isRequest() || mode == null || ip.destinationPort() != LspEcho.UDP_PORT) {
            return Discard.MALFORMED;
        }
        if (echo.onlyIfTtlExpired() && !ttlExpired) {
            return Discard.BAD_TTL;
        }
        Discard refusal = admit(connection, ip);
        if (refusal == null && mode != ReplyMode.NO_REPLY) {
            reply(connection, ip, mode);
        }
        return refusal;
    }

    private void reply(Connection connection, IpPacket request, ReplyMode mode) {
        ControlChannel channel = connection.channel();
        int tos = echo.replyTos(request.tos());
        boolean inBand = mode == ReplyMode.CONTROL_CHANNEL;
        ByteBuf out = inBand
                ? channel.beginReply(request, IpPacket.UDP, tos, ControlChannel.MAX_TTL)
                : channel.beginOutOfBand();
        echo.writeReply(out, connection.fec, edge.fecs, System.currentTimeMillis());
        if (inBand) {
            channel.finishIp(tos);
        } else {
            channel.finishOutOfBand(request.sourcePort(), tos, mode == ReplyMode.UDP_ROUTER_ALERT);
        }
    }

    private @Nullable Discard admit(Connection connection, IpPacket request) {
        if (!connection.config().enabled()) {
            return Discard.DISABLED;
        }
        // Pings use the IP version of the pseudowire's own addresses (RFC 5085 §5.2.1).
        if (request.v6() != connection.fec.local().v6()
                || connection.selection().channel().isEmpty()) {
            return Discard.UNKNOWN_PAYLOAD;
        }
        return edge.pingReplies.take(edge.scheduler.now()) ? null : Discard.RATE_LIMITED;
    }
}
