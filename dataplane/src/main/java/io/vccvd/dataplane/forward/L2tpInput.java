package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** Looks up the packets of one L2TPv3 port, and tells OAM from customers' frames (RFC 3931 §4.1, RFC 5085 §6.1). */
public class L2tpInput implements Ingress {
    /** Receives the messages that belong to no session. */
    @Internal
    public interface ControlMessages {
        /** Returns why the message was discarded, or null. */
        @Nullable
        Discard receive(ByteBuf message, Ingress port, long sourceHigh, long sourceLow);
    }

    private static final int WORD = 4;

    /** The T bit and the version. */
    private static final int KIND_MASK = 0x800F_0000;

    private final ForwardingTable table;
    private final DiscardCounters totals;
    private final boolean inUdp;
    private final ControlMessages control;

    /** Packets that have no entry are counted in {@code totals}. */
    public L2tpInput(ForwardingTable table, DiscardCounters totals, boolean inUdp, ControlMessages control) {
        this.table = table;
        this.totals = totals;
        this.inUdp = inUdp;
        this.control = control;
    }

    @Override
    public final void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        if (packet.readableBytes() < (inUdp ? 2 : 1) * WORD) {
            discard(Discard.MALFORMED, Field.SIZE.of(packet.readableBytes()), sourceHigh, sourceLow);
            return;
        }
        int start = packet.readerIndex();
        int first = packet.getInt(start);
        if (inUdp ? first < 0 : first == 0) {
            Discard fault = control.receive(packet.skipBytes(inUdp ? 0 : WORD), this, sourceHigh, sourceLow);
            if (fault != null) {
                discard(fault, clueOfControl(fault, packet, inUdp ? start : start + WORD), sourceHigh, sourceLow);
            }
            return;
        }
        boolean isData = !inUdp || (packet.readInt() & KIND_MASK) == PwHeader.L2tp.DATA_IN_UDP;
        int id = isData ? packet.readInt() : 0;
        Entry.L2tpSession entry = isData ? table.session(id) : null;
        if (entry == null) {
            long clue = isData ? Field.SESSION_ID.of(id) : Field.VERSION.of(version(first));
            discard(Discard.UNKNOWN_SESSION, clue, sourceHigh, sourceLow);
        } else if (!entry.tunnel().isSource(this, sourceHigh, sourceLow)) {
            mismatch(entry, Discard.WRONG_SOURCE, sourceHigh, sourceLow);
        } else if (packet.readableBytes() < entry.cookie().length() + WORD) {
            mismatch(entry, Discard.MALFORMED, Field.SIZE.of(packet.writerIndex() - start), sourceHigh, sourceLow);
        } else if (!entry.cookie().readMatches(packet)) {
            mismatch(entry, Discard.COOKIE_MISMATCH, sourceHigh, sourceLow);
        } else if (entry.sublayer() && (packet.getInt(packet.readerIndex()) & PwHeader.L2tp.V_BIT) != 0) {
            entry.oam().receive(packet, start, OamReceiver.Marking.V_BIT, false);
        } else {
            receiveFrame(entry, entry.sublayer() ? packet.readInt() : 0, packet, sourceHigh, sourceLow);
        }
    }

    private static void receiveFrame(
            Entry.L2tpSession entry, int sublayer, ByteBuf frame, long sourceHigh, long sourceLow) {
        if (entry.checksLayout()
                && (!isPlausible(entry, sublayer) || LayoutMismatch.isShifted(frame, entry.sublayer()))) {
            mismatch(entry, Discard.SUBLAYER_OR_COOKIE_MISMATCH, sourceHigh, sourceLow);
        } else {
            Forwarder.fromPseudowire(entry, sublayer, frame, DiscardSink.NO_PORT, sourceHigh, sourceLow);
        }
    }

    /**
     * A sublayer with undefined bits set is taken for what it nearly always is: the peer's cookie, or its frame. RFC 3931
     * §4.6 would ignore those bits, and forward garbage. Without a circuit the sublayer may be of any type, such as ATM's.
     */
    private static boolean isPlausible(Entry.L2tpSession entry, int sublayer) {
        int flags = sublayer - SequenceField.SUBLAYER.numberIn(sublayer);
        return sublayer == 0
                || flags == SequenceField.SUBLAYER.wordWith(0)
                // A peer that numbers only some frames may leave anything in the field of the others.
                || (flags == 0 && entry.order() != null)
                || (entry.action() instanceof Action.Drop drop && drop.reason() == Discard.NO_CIRCUIT);
    }

    /** The header of a control message is in RFC 3931 §3.2.1. */
    private static long clueOfControl(Discard fault, ByteBuf packet, int header) {
        int size = packet.writerIndex() - header;
        if (size >= WORD && version(packet.getInt(header)) != version(PwHeader.L2tp.DATA_IN_UDP)) {
            return Field.VERSION.of(version(packet.getInt(header)));
        }
        return fault == Discard.MALFORMED || size < 2 * WORD
                ? Field.SIZE.of(size)
                : Field.CONNECTION_ID.of(packet.getInt(header + WORD));
    }

    private static int version(int firstWord) {
        return (firstWord >> 16) & 0xF;
    }

    private void discard(Discard reason, long clue, long sourceHigh, long sourceLow) {
        totals.discard(reason, 1, clue, DiscardSink.NO_PORT, sourceHigh, sourceLow);
    }

    /** The clue is the session ID. What follows that in the packet may be the peer's cookie, which is a secret. */
    private static void mismatch(Entry.L2tpSession entry, Discard reason, long sourceHigh, long sourceLow) {
        mismatch(entry, reason, Field.SESSION_ID.of(entry.id()), sourceHigh, sourceLow);
    }

    private static void mismatch(Entry.L2tpSession entry, Discard reason, long clue, long sourceHigh, long sourceLow) {
        entry.counters().discards().discard(reason, 1, clue, DiscardSink.NO_PORT, sourceHigh, sourceLow);
        entry.oam().mismatched(reason);
    }
}
