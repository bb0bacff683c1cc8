package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.LabelEntry;

/** Writes the headers that mark a message as OAM. They are the frames' own, so that OAM shares the frames' fate. */
final class ChannelFraming {
    private ChannelFraming() {}

    /**
     * Appends what precedes a VCCV message of a channel type (RFC 5085 §5.1 and §6.1, RFC 7708 §3).
     *
     * @param labelTtl the TTL of the pseudowire's label
     */
    static void writeVccv(
            ByteBuf out, PwHeader header, CcType channel, int channelType, int trafficClass, int labelTtl) {
        switch (header) {
            case PwHeader.L2tp session -> {
                session.writeSessionHeader(out);
                out.writeInt(PwHeader.L2tp.V_BIT | channelType);
            }
            case PwHeader.Mpls labels -> {
                labels.tunnel().writeLabels(out, trafficClass);
                if (channel == CcType.ROUTER_ALERT) {
                    out.writeInt(LabelEntry.of(LabelEntry.ROUTER_ALERT, trafficClass, false, LabelEntry.MAX_TTL));
                }
                writeOwnLabel(out, labels, trafficClass, labelTtl, channel == CcType.GAL);
                if (channel.hasAch(labels.controlWord())) {
                    out.writeInt(Ach.of(channelType));
                }
            }
        }
    }

    /** Appends what precedes a status message, which is the same whatever the CC type (RFC 6478 §5.4.1). */
    static void writeStatus(ByteBuf out, PwHeader.Mpls labels, int trafficClass) {
        labels.tunnel().writeLabels(out, trafficClass);
        writeOwnLabel(out, labels, trafficClass, 1, !labels.controlWord());
        out.writeInt(Ach.of(Ach.STATUS));
    }

    /** A GAL takes the place of any flow label (RFC 7708 §4). */
    private static void writeOwnLabel(ByteBuf out, PwHeader.Mpls labels, int trafficClass, int ttl, boolean gal) {
        if (gal) {
            out.writeInt(LabelEntry.of(labels.label(), trafficClass, false, ttl));
            out.writeInt(LabelEntry.of(LabelEntry.GAL, trafficClass, true, 1));
        } else {
            labels.writeOwnLabels(out, trafficClass, ttl);
        }
    }
}
