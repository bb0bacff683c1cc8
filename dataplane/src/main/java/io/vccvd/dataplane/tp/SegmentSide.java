package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.channel.Segment;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A pseudowire's segment as a side of route verification. A switching PE is a MIP, and a terminating PE a MEP. */
record SegmentSide(Segment segment, MplsTpConfig nodeConfig, Predicate<Message> traces) implements PathSide {
    /** The names with which a request is sent on a segment. */
    static Tlv namesOf(Segment segment) {
        return Tlv.fecs(
                Tlv.PSEUDOWIRE,
                segment.name().isEndToEnd() ? List.of(segment.name(), segment.plainName()) : List.of(segment.name()));
    }

    @Override
    public boolean isEnd() {
        return segment.onward().isEmpty();
    }

    @Override
    public @Nullable PathSide onward() {
        return segment.onward()
                .map(next -> new SegmentSide(next, nodeConfig, traces))
                .orElse(null);
    }

    @Override
    public int inLabel() {
        return segment.inLabel();
    }

    @Override
    public boolean sends() {
        return segment.outLabel().isPresent();
    }

    @Override
    public boolean isUsable() {
        return sends();
    }

    /** A terminating PE must know the first name. A switching PE may know only the PW ID that follows it. */
    @Override
    public boolean isNamedBy(Message request) {
        return request.pseudowire().stream().limit(isEnd() ? 1 : 2).anyMatch(segment::isNamed);
    }

    @Override
    public boolean isDestination(InetAddress destination) {
        return destination.equals(nodeConfig.node().address()) || (isEnd() && destination.equals(Message.FAR_END));
    }

    @Override
    public Message relayed(Message request) {
        return request.naming(namesOf(segment));
    }

    @Override
    public List<Tlv> wayOnward() {
        return segment
                .onward()
                .flatMap(Segment::nameAsNext)
                .map(next -> Tlv.fecs(Tlv.NEXT_SEGMENT, List.of(next)))
                .stream()
                .toList();
    }

    @Override
    public boolean relaysReplies() {
        return segment.channel() == CcType.TTL_EXPIRY;
    }

    @Override
    public boolean verified(Message reply) {
        return traces.test(reply);
    }

    @Override
    public @Nullable Discard send(int channelType, int ttl, int tos, int limit, Consumer<ByteBuf> message) {
        boolean inIp = channelType == NO_CHANNEL || channelType == Ach.IPV4;
        if (!sends() || !(inIp || segment.hasAch())) {
            return Discard.NOT_FORWARDING;
        }
        ByteBuf body = Unpooled.buffer();
        message.accept(body);
        if (body.readableBytes() + 3 * LabelEntry.SIZE > limit) {
            return Discard.TOO_BIG;
        }
        segment.send(inIp ? Ach.IPV4 : channelType, ttl, tos, body);
        return null;
    }
}
