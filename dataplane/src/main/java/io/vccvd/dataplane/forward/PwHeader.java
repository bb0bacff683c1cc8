package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.LabelEntry;

/** What a pseudowire puts before all that it sends, frames and OAM alike, and the tunnel that it sends into. */
public sealed interface PwHeader {
    PsnTunnel tunnel();

    default Spreading spreading() {
        return Spreading.NONE;
    }

    /**
     * Appends what precedes a customer's frame.
     *
     * @param word the control word or the sublayer, if there is one
     * @param flow the frame's {@link FlowHash}, if there is a flow label
     */
    void writeForFrame(ByteBuf out, int word, int flow);

    /** The tunnel's labels, the pseudowire's label, and perhaps a flow label and a control word (RFC 4385, RFC 6391). */
    record Mpls(PsnTunnel tunnel, int label, boolean controlWord, Spreading spreading) implements PwHeader {
        /** Without a flow label. */
        public Mpls(PsnTunnel tunnel, int label, boolean controlWord) {
            this(tunnel, label, controlWord, Spreading.NONE);
        }

        @Override
        public void writeForFrame(ByteBuf out, int word, int flow) {
            tunnel.writeLabels(out, 0);
            writeOwnLabels(out, 0, LabelEntry.MAX_TTL, flow);
            if (controlWord) {
                out.writeInt(word);
            }
        }

        /** Ends the stack of a packet that has no flow of its own, such as OAM. All these are one flow (RFC 6391 §7). */
        public void writeOwnLabels(ByteBuf out, int trafficClass, int ttl) {
            writeOwnLabels(out, trafficClass, ttl, FlowHash.ofLabel(label));
        }

        private void writeOwnLabels(ByteBuf out, int trafficClass, int ttl, int flow) {
            out.writeInt(LabelEntry.of(label, trafficClass, !spreading.label(), ttl));
            if (spreading.label()) {
                out.writeInt(FlowHash.labelEntry(flow));
            }
        }
    }

    /** The session header, and perhaps an L2-specific sublayer (RFC 3931 §4.1). */
    record L2tp(PsnTunnel tunnel, boolean inUdp, int sessionId, Cookie cookie, boolean sublayer) implements PwHeader {
        /** Marks OAM. It is in the same place in the default and the ATM sublayer (RFC 5085 §6.1). */
        public static final int V_BIT = 0x8000_0000;

        /** The first word of a data message in UDP: version 3, and the T bit clear. */
        static final int DATA_IN_UDP = 0x0003_0000;

        @Override
        public void writeForFrame(ByteBuf out, int word, int flow) {
            writeSessionHeader(out);
            if (sublayer) {
                out.writeInt(word);
            }
        }

        /** Appends all that precedes the sublayer. */
        public void writeSessionHeader(ByteBuf out) {
            if (inUdp) {
                out.writeInt(DATA_IN_UDP);
            }
            cookie.write(out.writeInt(sessionId));
        }
    }
}
