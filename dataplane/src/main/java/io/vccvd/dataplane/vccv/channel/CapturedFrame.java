package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;

/** Makes up the headers outside the labels or the L2TP header, for a capture: only the kernel sees the real ones. */
final class CapturedFrame {
    private static final long LOCAL_MAC = 0x0200_0000_0001L;
    private static final long REMOTE_MAC = 0x0200_0000_0002L;

    /** RFC 3931 §4.1.1 and §4.1.2. */
    private static final int L2TP_PROTOCOL = 115;

    private static final int L2TP_PORT = 1701;

    private CapturedFrame() {}

    /** An Ethernet frame that holds a packet of a control channel. */
    static ByteBuf around(ByteBuf packet, ChannelTerms terms, boolean outgoing) {
        ByteBuf frame = Unpooled.buffer();
        writeMac(frame, outgoing ? REMOTE_MAC : LOCAL_MAC);
        writeMac(frame, outgoing ? LOCAL_MAC : REMOTE_MAC);
        if (!(terms.header().orElseThrow() instanceof PwHeader.L2tp session)) {
            return frame.writeShort(Ethernet.MPLS).writeBytes(packet);
        }
        IpWriter ip = new IpWriter()
                .begin(
                        frame.writeShort(terms.local().v6() ? Ethernet.IPV6 : Ethernet.IPV4),
                        outgoing ? terms.local() : terms.remote(),
                        outgoing ? terms.remote() : terms.local(),
                        session.inUdp() ? IpPacket.UDP : L2TP_PROTOCOL,
                        0,
                        LabelEntry.MAX_TTL);
        if (session.inUdp()) {
            ip.udp(L2TP_PORT, L2TP_PORT);
        }
        frame.writeBytes(packet);
        ip.finish();
        return frame;
    }

    private static void writeMac(ByteBuf out, long mac) {
        out.writeShort((int) (mac >> Integer.SIZE)).writeInt((int) mac);
    }
}
