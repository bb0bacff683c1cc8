package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The demultiplexer of an L2TPv3 port (RFC 3931 §4.1, RFC 5085 §6.1). */
public final class L2tpDemultiplexer implements Demultiplexer {
    /** Where control messages go. */
    public interface ControlReceiver {
        /** Returns why the message was discarded, or null. */
        @Nullable
        Discard receive(ByteBuf message, Predicate<Tunnel> isSource, int sourcePort);
    }

    private static final int WORD = 4;

    /** The T bit and the version. */
    private static final int KIND_MASK = 0x800F_0000;

    private final ProviderEdge edge;
    private final boolean inUdp;
    private final VccvReceiver vccv;
    private final ControlReceiver control;
    private final IntSupplier sourcePort;

    /** {@code sourcePort} tells the UDP port that the present packet came from. */
    public L2tpDemultiplexer(ProviderEdge edge, boolean inUdp, ControlReceiver control, IntSupplier sourcePort) {
        this.control = control;
        this.sourcePort = sourcePort;
        this.edge = edge;
        this.inUdp = inUdp;
        vccv = new VccvReceiver(edge);
    }

    @Override
    public void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        if (packet.readableBytes() < (inUdp ? 2 : 1) * WORD) {
            edge.totals.discard(Discard.MALFORMED, 1);
            return;
        }
        int start = packet.readerIndex();
        int first = packet.getInt(start);
        if (inUdp ? first < 0 : first == 0) {
            toControl(packet.skipBytes(inUdp ? 0 : WORD), sourceHigh, sourceLow);
            return;
        }
        boolean isData = !inUdp || (packet.readInt() & KIND_MASK) == Framing.Session.DATA_IN_UDP;
        Connection connection = isData ? edge.connections(false).get(packet.readInt()) : null;
        if (connection == null) {
            edge.totals.discard(Discard.UNKNOWN_SESSION, 1);
        } else if (!connection.tunnel.isSource(this, sourceHigh, sourceLow)) {
            connection.pseudowire.discard(Discard.WRONG_SOURCE);
        } else if (packet.readableBytes() < connection.cookie.length + WORD) {
            connection.pseudowire.discard(Discard.MALFORMED);
        } else if (!skipCookie(packet, connection.cookie)) {
            connection.pseudowire.discard(Discard.COOKIE_MISMATCH);
        } else if (connection.config().controlWord()) {
            if (packet.getInt(packet.readerIndex()) < 0) {
                connection.pseudowire.record(false, packet, start);
            }
            withSublayer(connection, packet.readInt(), packet);
        } else {
            forward(connection, 0, packet);
        }
    }

    /**
     * Nothing signals a static session's layout, so a sublayer with undefined bits set is taken for what it nearly
     * always is: the peer's cookie, or its frame. RFC 3931 §4.6 would ignore those bits, and forward garbage.
     */
    private void withSublayer(Connection connection, int sublayer, ByteBuf payload) {
        if ((sublayer & Framing.Session.V_BIT) == 0) {
            int flags = sublayer & ~FrameSequence.Format.SUBLAYER.mask;
            // A peer that numbers only some frames may leave anything in the field of the others.
            boolean plausible = sublayer == 0
                    || flags == FrameSequence.Format.SUBLAYER.validBit
                    || (flags == 0 && connection.config().interworking().sequencing())
                    || !connection.pseudowire.hasCircuit()
                    || isSignalled(connection);
            if (plausible) {
                forward(connection, sublayer, payload);
            } else {
                connection.pseudowire.discard(Discard.SUBLAYER_OR_COOKIE_MISMATCH);
            }
        } else if (Ach.version(sublayer) != 0 || (sublayer & 0xFF00) != 0) {
            connection.pseudowire.discard(Discard.SUBLAYER_OR_COOKIE_MISMATCH);
        } else if (connection.config().capabilities().has(CcType.CONTROL_WORD)) {
            vccv.receive(connection, CcType.CONTROL_WORD, Ach.channelType(sublayer), false, payload);
        } else {
            connection.pseudowire.unsolicited(CcType.CONTROL_WORD, null);
        }
    }

    private void toControl(ByteBuf message, long high, long low) {
        Discard fault =
                control.receive(message, tunnel -> tunnel.isSource(this, high, low), inUdp ? sourcePort.getAsInt() : 0);
        if (fault != null) {
            edge.totals.discard(fault, 1);
        }
    }

    private static boolean isSignalled(Connection connection) {
        return connection.pseudowire.config().setup() instanceof Setup.L2tp;
    }

    private static void forward(Connection connection, int sublayer, ByteBuf frame) {
        if (!isSignalled(connection)
                && Misframing.isEvident(frame, connection.config().controlWord())) {
            connection.pseudowire.discard(Discard.SUBLAYER_OR_COOKIE_MISMATCH);
        } else {
            connection.deliver(sublayer, frame);
        }
    }

    /** Takes the same time wherever the first difference is. */
    private static boolean skipCookie(ByteBuf packet, byte[] cookie) {
        int difference = 0;
        for (byte expected : cookie) {
            difference |= expected ^ packet.readByte();
        }
        return difference == 0;
    }
}
