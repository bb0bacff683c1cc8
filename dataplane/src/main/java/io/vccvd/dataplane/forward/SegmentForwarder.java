package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.LossAndDelay;
import io.vccvd.dataplane.wire.OamSignature;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** Switches the packets of a multi-segment pseudowire from one MPLS segment to the next (RFC 6073 §7, §9.3). */
final class SegmentForwarder {
    /** Traffic of this class and above is OAM or control, and is marked so on an IP network. */
    private static final int CONTROL_CLASS = IpPacket.NETWORK_CONTROL >> 5;

    /** What follows the labels. */
    private enum Payload {
        FRAME,
        /** OAM after an associated channel header. */
        CHANNEL,
        /** OAM in IP with no such header, as CC type 3 has it without a control word. */
        BARE_IP
    }

    private SegmentForwarder() {}

    /**
     * Takes a packet whose reader index is just after its labels, unless it is OAM for this node. Says whether it did.
     *
     * @param own the index of the pseudowire's label
     */
    static boolean forward(
            Entry.PseudowireLabel entry,
            Action.Transit action,
            ByteBuf packet,
            int own,
            MplsInput port,
            long sourceHigh,
            long sourceLow) {
        boolean expired = LabelEntry.ttl(packet.getInt(own)) <= 1;
        Payload payload = payloadOf(entry, packet, own, expired);
        long bfdInterval = expired && payload != Payload.FRAME
                ? ExpiredBfd.intervalOf(packet, payload == Payload.CHANNEL)
                : ExpiredBfd.NOT_BFD;
        if (expired && payload != Payload.FRAME && bfdInterval == ExpiredBfd.NOT_BFD) {
            return false;
        }
        Discard fault = expired && payload == Payload.FRAME
                ? Discard.TTL_EXPIRED
                : switch (action) {
                    case Action.Stranded stranded -> stranded.reason();
                    case Action.Switch next -> swap(next, payload, bfdInterval, packet, own, entry.counters());
                };
        if (fault != null) {
            port.discard(entry, fault, Field.LABEL.of(entry.label()), sourceHigh, sourceLow);
        }
        return true;
    }

    /** A customer can make a frame look like IP, but cannot set the label's traffic class or its TTL. */
    private static Payload payloadOf(Entry.PseudowireLabel entry, ByteBuf packet, int own, boolean expired) {
        for (int at = own + LabelEntry.SIZE; at < packet.readerIndex(); at += LabelEntry.SIZE) {
            if (LabelStack.labelAt(packet, at) == LabelEntry.GAL) {
                return Payload.CHANNEL;
            }
        }
        if (entry.controlWord()) {
            return Ach.isAch(packet.getInt(packet.readerIndex())) ? Payload.CHANNEL : Payload.FRAME;
        }
        int stackEntry = packet.getInt(own);
        boolean mayBeOam = expired || LabelEntry.trafficClass(stackEntry) >= CONTROL_CLASS;
        return mayBeOam && OamSignature.isIpPacket(packet) ? Payload.BARE_IP : Payload.FRAME;
    }

    /** Returns why the packet was not sent, or null. {@code bfdInterval} is given only for BFD whose TTL has ended. */
    private static @Nullable Discard swap(
            Action.Switch action, Payload payload, long bfdInterval, ByteBuf packet, int own, FrameCounters counters) {
        Discard refusal =
                bfdInterval == ExpiredBfd.NOT_BFD ? null : action.expiredBfd().admit(bfdInterval);
        if (refusal != null) {
            return refusal;
        }
        int stackEntry = packet.getInt(own);
        int trafficClass = LabelEntry.trafficClass(stackEntry);
        int ttl = Math.max(1, LabelEntry.ttl(stackEntry) - 1);
        PsnTunnel tunnel = action.header().tunnel();
        Egress link = tunnel.link();
        ByteBuf out = link.begin();
        tunnel.writeLabels(out, trafficClass);
        int below = own + LabelEntry.SIZE;
        boolean last = LabelEntry.bottom(stackEntry);
        if (last || (action.removesFlowLabel() && LabelStack.labelAt(packet, below) != LabelEntry.GAL)) {
            action.header().writeOwnLabels(out, trafficClass, ttl);
            below = packet.readerIndex();
        } else {
            out.writeInt(LabelEntry.of(action.header().label(), trafficClass, false, ttl));
        }
        out.writeBytes(packet, below, packet.writerIndex() - below);
        FrameCounters onward = action.onward();
        int tos = trafficClass >= CONTROL_CLASS ? trafficClass << 5 : 0;
        if (payload == Payload.FRAME) {
            int size = packet.readableBytes() - (action.header().controlWord() ? Ach.SIZE : 0);
            counters.count(FrameCounter.PACKETS_IN);
            counters.add(FrameCounter.BYTES_IN, size);
            onward.count(FrameCounter.PACKETS_OUT);
            onward.add(FrameCounter.BYTES_OUT, size);
            if (tos == 0 && action.header().spreading().sourcePort()) {
                link.sendFlow(flowOf(action.header(), packet, own), onward.outboundErrors());
            } else {
                sendAsFrame(link, tos, onward.outboundErrors());
            }
        } else if (payload == Payload.CHANNEL && LossAndDelay.isHeader(packet.getInt(packet.readerIndex()))) {
            // A query that overtook frames would count them as lost (RFC 6374 §2.9.8).
            link.sendFrame(onward.discards());
        } else {
            link.sendInOrder(trafficClass << 5, onward.discards());
        }
        return null;
    }

    /** A flow label says what the frame's flow is. One that is added here is the same for all frames. */
    private static int flowOf(PwHeader.Mpls header, ByteBuf packet, int own) {
        if (!LabelEntry.bottom(packet.getInt(own))) {
            return FlowHash.ofLabel(LabelStack.labelAt(packet, own + LabelEntry.SIZE));
        }
        packet.skipBytes(header.controlWord() ? Ach.SIZE : 0);
        return header.spreading().label() || packet.readableBytes() < Ethernet.HEADER
                ? 0
                : FlowHash.of(packet, header.spreading().withPorts());
    }

    private static void sendAsFrame(Egress link, int tos, DiscardSink refused) {
        if (tos == 0) {
            link.sendFrame(refused);
        } else {
            link.sendFrame(tos, refused);
        }
    }
}
