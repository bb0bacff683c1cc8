package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.HexFormat;

/** The headers that a pseudowire puts before what it sends. */
sealed interface Framing {

    /** Appends what precedes a VCCV message of a channel type. */
    void writeVccv(ByteBuf out, int channelType, int trafficClass);

    /** Appends what precedes a customer's frame. {@code word} is the control word or the sublayer, if there is one. */
    void writeData(ByteBuf out, int word);

    static Framing of(Tunnel tunnel, Terms terms, CcType channel) {
        return switch (terms.numbers()) {
            case Setup.StaticMpls labels -> new Labels(tunnel, labels.outbound(), terms.sendsControlWord(), channel);
            case Setup.StaticL2tp session ->
                new Session(tunnel.config.transport() instanceof Transport.L2tpUdp, session, terms.sendsControlWord());
        };
    }

    /** A pseudowire without terms selects no VCCV and forwards nothing, so this is never asked for a header. */
    record Unknown() implements Framing {
        @Override
        public void writeVccv(ByteBuf out, int channelType, int trafficClass) {
            writeData(out, 0);
        }

        @Override
        public void writeData(ByteBuf out, int word) {
            throw new IllegalStateException("the pseudowire has not been signalled");
        }
    }

    /** RFC 4385, RFC 5085 §5.1, RFC 7708 §3. */
    final class Labels implements Framing {
        private final Tunnel tunnel;
        private final int label;
        private final boolean controlWord;
        private final CcType channel;

        Labels(Tunnel tunnel, int label, boolean controlWord, CcType channel) {
            this.tunnel = tunnel;
            this.label = label;
            this.controlWord = controlWord;
            this.channel = channel;
        }

        @Override
        public void writeVccv(ByteBuf out, int channelType, int trafficClass) {
            tunnel.writeLabels(out, trafficClass);
            if (channel == CcType.ROUTER_ALERT) {
                out.writeInt(LabelEntry.of(LabelEntry.ROUTER_ALERT, trafficClass, false, LabelEntry.MAX_TTL));
            }
            writeOwn(out, trafficClass, channel == CcType.TTL_EXPIRY ? 1 : LabelEntry.MAX_TTL, channel == CcType.GAL);
            if (channel.hasAch(controlWord)) {
                out.writeInt(Ach.of(channelType));
            }
        }

        /** A status message has its own label stack, whatever the CC type (RFC 6478 §5.4.1). */
        void writeStatus(ByteBuf out, int trafficClass) {
            tunnel.writeLabels(out, trafficClass);
            writeOwn(out, trafficClass, 1, !controlWord);
            out.writeInt(Ach.of(Ach.STATUS));
        }

        @Override
        public void writeData(ByteBuf out, int word) {
            tunnel.writeLabels(out, 0);
            writeOwn(out, 0, LabelEntry.MAX_TTL, false);
            if (controlWord) {
                out.writeInt(word);
            }
        }

        private void writeOwn(ByteBuf out, int trafficClass, int ttl, boolean gal) {
            out.writeInt(LabelEntry.of(label, trafficClass, !gal, ttl));
            if (gal) {
                out.writeInt(LabelEntry.of(LabelEntry.GAL, trafficClass, true, 1));
            }
        }
    }

    /** RFC 3931 §4.1 and RFC 5085 §6.1. The V-bit is in the same place in the default and the ATM sublayer. */
    final class Session implements Framing {
        static final int V_BIT = 0x8000_0000;

        /** The first word of a data message in UDP: version 3, and the T bit clear. */
        static final int DATA_IN_UDP = 0x0003_0000;

        private final byte[] header;
        private final boolean sublayer;

        Session(boolean inUdp, Setup.StaticL2tp setup, boolean sublayer) {
            HexFormat hex = HexFormat.of();
            header = hex.parseHex((inUdp ? hex.toHexDigits(DATA_IN_UDP) : "")
                    + hex.toHexDigits(setup.outbound())
                    + setup.remoteCookie());
            this.sublayer = sublayer;
        }

        @Override
        public void writeVccv(ByteBuf out, int channelType, int trafficClass) {
            out.writeBytes(header).writeInt(V_BIT | channelType);
        }

        @Override
        public void writeData(ByteBuf out, int word) {
            out.writeBytes(header);
            if (sublayer) {
                out.writeInt(word);
            }
        }
    }
}
