package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers the peer's pings, and hands replies to ours on. Each method returns why it discarded a message, or null. */
public final class PingReceiver {
    /** An ICMP reply is for the next PE alone. */
    private static final int ICMP_TTL = 1;

    private final ProviderEdge edge;
    private final LspEcho echo = new LspEcho();

    public PingReceiver(ProviderEdge edge) {
        this.edge = edge;
    }

    /** Takes the payload of a UDP datagram that came to the port which our LSP pings name. */
    public void outOfBand(ByteBuf message) {
        Discard fault = echo.wrap(message) && echo.isReply() ? lspReply(null) : Discard.MALFORMED;
        if (fault != null) {
            edge.totals.discard(fault, 1);
        }
    }

    @Nullable
    Discard icmp(Connection connection, IpPacket ip, ByteBuf message) {
        if (IcmpEcho.isReply(message, ip.v6())) {
            return connection.pings.icmpReplied(IcmpEcho.identifier(message), IcmpEcho.sequence(message));
        }
        Discard refusal = IcmpEcho.isRequest(message, ip.v6()) ? admit(connection, ip) : Discard.UNKNOWN_PAYLOAD;
        if (refusal == null) {
            int protocol = ip.v6() ? IpPacket.ICMPV6 : IpPacket.ICMP;
            IcmpEcho.writeReply(message, ip.v6(), connection.channel.beginReply(ip, protocol, ip.tos(), ICMP_TTL));
            connection.channel.finishIp(ip.tos());
        }
        return refusal;
    }

    @Nullable
    Discard lspPing(Connection connection, IpPacket ip, ByteBuf message, boolean ttlExpired) {
        if (!echo.wrap(message)) {
            return Discard.MALFORMED;
        }
        if (echo.isReply()) {
            return lspReply(connection);
        }
        ReplyMode mode = echo.replyMode();
        if (!echo.isRequest() || mode == null || ip.destinationPort() != LspEcho.UDP_PORT) {
            return Discard.MALFORMED;
        }
        Discard refusal = isMeant(connection, ttlExpired);
        refusal = refusal != null ? refusal : admit(connection, ip);
        if (refusal == null && mode != ReplyMode.NO_REPLY) {
            reply(connection, ip, mode);
            noteMisdirected(connection);
        }
        return refusal;
    }

    /** RFC 6426 §3.3: the control channel is the only way to answer. */
    @Nullable
    Discard withoutIp(Connection connection, ByteBuf message, boolean ttlExpired) {
        if (!echo.wrap(message)) {
            return Discard.MALFORMED;
        }
        if (echo.isReply()) {
            return lspReply(connection);
        }
        ReplyMode mode = echo.replyMode();
        if (!echo.isRequest() || (mode != ReplyMode.CONTROL_CHANNEL && mode != ReplyMode.NO_REPLY)) {
            return Discard.MALFORMED;
        }
        Discard refusal = isMeant(connection, ttlExpired);
        refusal = refusal != null ? refusal : admit(connection, connection.sendsAch(), message.readableBytes());
        if (refusal == null && mode == ReplyMode.CONTROL_CHANNEL) {
            int tos = echo.replyTos(0);
            echo.writeReply(
                    connection.channel.begin(Ach.ON_DEMAND_CV, tos),
                    connection.pings.responder,
                    System.currentTimeMillis());
            connection.channel.send(tos);
            noteMisdirected(connection);
        }
        return refusal;
    }

    private @Nullable Discard isMeant(Connection connection, boolean ttlExpired) {
        if (echo.onlyIfTtlExpired() && !ttlExpired) {
            return Discard.BAD_TTL;
        }
        Optional<NodeId> node = connection.pings.responder.node();
        return node.isEmpty() || OnDemandCv.isFor(echo, node.get()) ? null : Discard.MIS_CONNECTIVITY;
    }

    /** The handle alone finds the ping: the reply to a cross-connected label comes back on another pseudowire. */
    private @Nullable Discard lspReply(@Nullable Connection arrivedOn) {
        Pings.Run run = edge.pingIndex.lspPing(echo.handle());
        return run == null ? Discard.UNEXPECTED_REPLY : run.replied(arrivedOn, echo);
    }

    /** The request that was just answered may have named another pseudowire to the same peer. */
    private void noteMisdirected(Connection arrivedOn) {
        echo.misdirected()
                .flatMap(edge.pingIndex::named)
                .filter(owner -> owner.tunnel.remote.equals(arrivedOn.tunnel.remote))
                .ifPresent(owner ->
                        owner.pseudowire.inspector.wentAstray(CrossConnection.Evidence.FEC, arrivedOn.pseudowire, 0));
    }

    /** A reply out of band goes to the tunnel's far end whatever source the request named, so nobody can aim it. */
    private void reply(Connection connection, IpPacket request, ReplyMode mode) {
        int tos = echo.replyTos(request.tos());
        OutOfBand outOfBand = connection.tunnel.outOfBand.orElseThrow();
        boolean inBand = mode == ReplyMode.CONTROL_CHANNEL;
        ByteBuf out = inBand
                ? connection.channel.beginReply(request, IpPacket.UDP, tos, LabelEntry.MAX_TTL)
                : outOfBand.begin();
        echo.writeReply(out, connection.pings.responder, System.currentTimeMillis());
        if (inBand) {
            connection.channel.finishIp(tos);
        } else {
            outOfBand.send(
                    request.sourcePort(), tos, mode == ReplyMode.UDP_ROUTER_ALERT, connection.pseudowire.discarder);
        }
    }

    /** Pings use the IP version of the pseudowire's own addresses (RFC 5085 §5.2.1). */
    private static @Nullable Discard admit(Connection connection, IpPacket request) {
        return admit(
                connection,
                request.v6() == connection.tunnel.local.v6()
                        && connection.selection.channel().isPresent(),
                request.size());
    }

    private static @Nullable Discard admit(Connection connection, boolean answerable, int size) {
        if (!connection.config().enabled()) {
            return Discard.DISABLED;
        }
        if (!answerable) {
            return Discard.UNKNOWN_PAYLOAD;
        }
        return connection.pseudowire.pingBudget.admit(size) ? null : Discard.RATE_LIMITED;
    }
}
