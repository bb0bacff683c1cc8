package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.LabelEntry;

/** What a pseudowire puts before all that it sends, frames and OAM alike, and the tunnel that it sends into. */
public sealed interface PwHeader {
    PsnTunnel tunnel();

    /** Appends what precedes a customer's frame. {@code word} is the control word or the sublayer, if there is one. */
    void writeForFrame(ByteBuf out, int word);

    /** The tunnel's labels, the pseudowire's label, and perhaps a control word (RFC 4385). */
    record Mpls(PsnTunnel tunnel, int label, boolean controlWord) implements PwHeader {
        @Override
        public void writeForFrame(ByteBuf out, int word) {
            tunnel.writeLabels(out, 0);
            out.writeInt(LabelEntry.of(label, 0, true, LabelEntry.MAX_TTL));
            if (controlWord) {
                out.writeInt(word);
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
        public void writeForFrame(ByteBuf out, int word) {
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
