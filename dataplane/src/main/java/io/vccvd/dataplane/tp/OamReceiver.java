package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.ping.Responder;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.LossAndDelay;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes the OAM that is for this node apart, and answers echo requests. Methods return why they discarded it, or null. */
final class OamReceiver {
    private static final int MESSAGES_PER_SECOND = 10_000;

    private final LocalNode node;
    private final Scheduler clock;
    private final Verifier verifier;
    private final IpPacket ip = new IpPacket();
    private final BfdPacket bfd = new BfdPacket();
    private final LspEcho echo = new LspEcho();
    private final RateLimit policer = RateLimit.perSecond(MESSAGES_PER_SECOND, MESSAGES_PER_SECOND / 10);

    OamReceiver(LocalNode node, Scheduler clock) {
        this.clock = clock;
        this.node = node;
        verifier = new Verifier(node);
    }

    /** Takes what follows a GAL. */
    @Nullable
    Discard receive(Side side, boolean expired, ByteBuf packet) {
        int channelType = channelType(packet);
        if (channelType == Ach.CC || channelType == Ach.CV || channelType == Ach.BFD) {
            return counted(side, side.lsp().receiveBfd(channelType, packet, bfd));
        } else if (channelType == Ach.IPV4 || channelType == Ach.IPV6) {
            return receiveIp(side, Encapsulation.IP_ACH, expired, packet);
        } else if (channelType == Ach.ON_DEMAND_CV) {
            return counted(side, echo.wrap(packet) ? receiveEcho(side, Envelope.NON_IP, expired) : Discard.MALFORMED);
        } else if (LossAndDelay.isChannelType(channelType)) {
            return counted(side, side.lsp().receiveMeasurement(channelType, packet));
        } else if (channelType == node.config().channelType()) {
            return counted(side, admits(side) ? verifier.receive(side, Envelope.NON_IP, packet) : Discard.RATE_LIMITED);
        }
        return channelType == Side.NO_CHANNEL ? Discard.MALFORMED : Discard.UNKNOWN_CHANNEL_TYPE;
    }

    @Nullable
    Discard receiveIp(Side side, Encapsulation encapsulation, boolean expired, ByteBuf packet) {
        Discard fault = ip.parse(packet);
        if (fault == null && ip.isUdp() && ip.destinationPort() == BfdPacket.UDP_PORT) {
            return side.lsp().receiveBfd(Ach.IPV4, packet, bfd);
        }
        if (fault != null || !isEcho()) {
            boolean traffic = encapsulation == Encapsulation.IP && !side.isEnd();
            return traffic ? Discard.TTL_EXPIRED : Objects.requireNonNullElse(fault, Discard.UNKNOWN_PAYLOAD);
        }
        return counted(
                side, echo.wrap(packet) ? receiveEcho(side, envelope(encapsulation), expired) : Discard.MALFORMED);
    }

    /**
     * Takes what followed a GAL under an unknown label. If it asks about an LSP that should come from that neighbour, the
     * answer goes back along that LSP, so that the node at which the labels disagree is named.
     */
    void receiveStray(ByteBuf packet, Predicate<Side> fromItsNeighbour) {
        int channelType = channelType(packet);
        boolean inIp = channelType == Ach.IPV4 && ip.parse(packet) == null && isEcho();
        if (!policer.take(clock.now())) {
            return;
        }
        if (channelType == node.config().channelType()) {
            verifier.receiveStray(Envelope.NON_IP, packet, fromItsNeighbour);
        } else if ((inIp || channelType == Ach.ON_DEMAND_CV)
                && echo.wrap(packet)
                && echo.isRequest()
                && echo.replyMode() == ReplyMode.CONTROL_CHANNEL) {
            Envelope envelope = inIp ? envelope(Encapsulation.IP_ACH) : Envelope.NON_IP;
            Envelope.verificationIn(echo)
                    .ifPresentOrElse(
                            message -> verifier.receiveStray(envelope, message, fromItsNeighbour),
                            () -> echo.value(LspEcho.TARGET_FEC_STACK)
                                    .flatMap(Fec::staticLspIn)
                                    .map(LspId::read)
                                    .flatMap(node::sideOf)
                                    .filter(fromItsNeighbour)
                                    .ifPresent(side -> answer(side, envelope, List.of())));
        }
    }

    private @Nullable Discard receiveEcho(Side side, Envelope envelope, boolean expired) {
        if (!admits(side)) {
            return Discard.RATE_LIMITED;
        }
        Optional<ByteBuf> verification =
                envelope.encapsulation() == Encapsulation.NON_IP ? Optional.empty() : Envelope.verificationIn(echo);
        if (verification.isPresent()) {
            return verifier.receive(side, envelope, verification.get());
        }
        if (echo.isReply()) {
            if (!OnDemandCv.returnedBy(
                    echo, side.inbound().reversed().fec(), side.inbound().fec())) {
                return Discard.MIS_CONNECTIVITY;
            }
            Optional<InetAddress> source = OnDemandCv.source(echo)
                    .map(NodeId::address)
                    .or(() -> Optional.of(envelope)
                            .filter(from -> from.encapsulation() != Encapsulation.NON_IP)
                            .map(_ -> ip.sourceV4()));
            return side.lsp().requests().echoed(echo, source) ? null : Discard.UNEXPECTED_REPLY;
        }
        ReplyMode mode = echo.replyMode();
        // Without IP there is no other way to answer (RFC 6426 §3.3). With it, the reverse path is the way (§3.1,
        // §3.2).
        boolean answerable = mode == ReplyMode.CONTROL_CHANNEL
                || mode == ReplyMode.NO_REPLY
                || envelope.encapsulation() != Encapsulation.NON_IP;
        if (!echo.isRequest() || mode == null || !answerable) {
            return Discard.MALFORMED;
        } else if (echo.onlyIfTtlExpired() && !expired) {
            return Discard.BAD_TTL;
        } else if (!OnDemandCv.isFor(echo, node.id())) {
            return Discard.MIS_CONNECTIVITY;
        }
        return mode == ReplyMode.NO_REPLY
                ? null
                : answer(side, envelope, List.of(side.inbound().fec()));
    }

    private @Nullable Discard answer(Side side, Envelope envelope, List<Fec> names) {
        Side onward = side.onward();
        Optional<Responder.Transit> transit = side.isEnd()
                ? Optional.empty()
                : Optional.of(new Responder.Transit(
                        onward == null ? OptionalInt.empty() : onward.leg().outLabel(),
                        node.config().mtu()));
        Responder responder = new Responder(
                names, node.fecs(), Optional.of(node.id()), side.leg().inLabel().orElse(0), transit);
        int tos = echo.replyTos(envelope.encapsulation() == Encapsulation.NON_IP ? 0 : ip.tos());
        return envelope.sendEcho(
                side,
                true,
                LabelEntry.MAX_TTL,
                tos,
                Side.NO_LIMIT,
                out -> echo.writeReply(out, responder, System.currentTimeMillis()));
    }

    /** A node's address is its Node_ID, so only IPv4 can be answered. */
    private boolean isEcho() {
        return ip.isUdp()
                && !ip.v6()
                && (ip.destinationPort() == LspEcho.UDP_PORT || ip.sourcePort() == LspEcho.UDP_PORT);
    }

    private Envelope envelope(Encapsulation encapsulation) {
        return Envelope.around(echo, ip, encapsulation);
    }

    boolean admits(Side side) {
        long now = clock.now();
        return policer.allows(now) && side.lsp().admitsMessage(now) && policer.take(now);
    }

    /** The same for a measurement's query, which must leave room for pings. */
    boolean admitsMeasurement(Side side) {
        return policer.allowsSparing(clock.now()) && side.lsp().hasRoomToSpare(clock.now()) && admits(side);
    }

    /** Takes an associated channel header off a packet, if it has one of version 0. */
    private static int channelType(ByteBuf packet) {
        int word = packet.readableBytes() < Ach.SIZE ? 0 : packet.readInt();
        return Ach.isAch(word) && Ach.version(word) == 0 ? Ach.channelType(word) : Side.NO_CHANNEL;
    }

    private static @Nullable Discard counted(Side side, @Nullable Discard fault) {
        if (fault == null) {
            side.lsp().counters().oam().count(OamCounter.VCCV_IN);
        }
        return fault;
    }
}
