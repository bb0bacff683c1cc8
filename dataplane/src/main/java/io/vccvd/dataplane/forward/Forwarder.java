package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** Carries out an entry's action on a customer's Ethernet frame, with the checks and the tags of RFC 4448 §4.4. */
final class Forwarder {
    private static final int NO_TAG = -1;

    private Forwarder() {}

    static void fromCircuit(Entry.FromCircuit entry, ByteBuf frame) {
        FrameCounters counters = entry.counters();
        Discard fault = switch (entry.action()) {
            case Action.Send send -> send(send, frame, counters);
            case Action.Drop drop -> drop.reason();
        };
        if (fault != null) {
            long vlan = entry.vlan() == CircuitPort.NO_VLAN ? DiscardSink.NO_CLUE : Field.VLAN_ID.of(entry.vlan());
            long clue = entry.action() instanceof Action.Drop ? vlan : clueOfCheck(fault, frame);
            counters.outboundErrors().discard(fault, 1, clue, entry.port().name(), 0, 0);
        }
    }

    /** Takes a frame whose headers have been removed. {@code word} was its control word or its sublayer, or is 0. */
    static void fromPseudowire(
            Entry.FromPseudowire entry, int word, ByteBuf frame, String port, long sourceHigh, long sourceLow) {
        FrameCounters counters = entry.counters();
        OrderCheck order = entry.order();
        Discard fault = order != null && !order.accepts(word)
                ? Discard.OUT_OF_ORDER
                : switch (entry.action()) {
                    case Action.Deliver deliver -> deliver(deliver, frame, counters);
                    case Action.Reframe reframe -> reframe(reframe, frame, counters);
                    case Action.Drop drop -> drop.reason();
                    case Action.Transit _ -> throw new IllegalStateException("only labels are switched");
                };
        if (fault != null) {
            discard(entry, fault, word, frame, port, sourceHigh, sourceLow);
        }
    }

    private static void discard(
            Entry.FromPseudowire entry,
            Discard fault,
            int word,
            ByteBuf frame,
            String port,
            long sourceHigh,
            long sourceLow) {
        // The errors are those of the circuit's interface, so without a circuit there are none.
        DiscardSink sink = fault == Discard.NO_CIRCUIT
                ? entry.counters().discards()
                : entry.counters().inboundErrors();
        OrderCheck order = entry.order();
        if (order != null && fault == Discard.OUT_OF_ORDER) {
            sink.discard(
                    fault, 1, Field.SEQUENCE_NUMBER.of(order.window().numberIn(word)), port, sourceHigh, sourceLow);
        } else if (!(entry.action() instanceof Action.Deliver deliver)) {
            sink.discard(fault, 1, keyOf(entry), port, sourceHigh, sourceLow);
        } else if (fault == Discard.CIRCUIT_DOWN) {
            sink.discard(fault, 1, keyOf(entry), deliver.port().name(), 0, 0);
        } else {
            sink.discard(fault, 1, clueOfCheck(fault, frame), port, sourceHigh, sourceLow);
        }
    }

    /** An entry's label or session ID, as a clue. */
    private static long keyOf(Entry.FromPseudowire entry) {
        return switch (entry) {
            case Entry.PseudowireLabel mpls -> Field.LABEL.of(mpls.label());
            case Entry.L2tpSession session -> Field.SESSION_ID.of(session.id());
        };
    }

    /** What is wrong with a frame that failed {@link #check}, or that lacks the tag of a tagged pseudowire. */
    private static long clueOfCheck(Discard fault, ByteBuf frame) {
        return switch (fault) {
            case TOO_BIG -> Field.PAYLOAD_SIZE.of(frame.writerIndex() - Ethernet.payload(frame));
            case NOT_FORWARDING -> Field.ETHERTYPE.of(Ethernet.MAC_CONTROL);
            default ->
                frame.readableBytes() < Ethernet.HEADER ? Field.SIZE.of(frame.readableBytes()) : Field.UNTAGGED.of(0);
        };
    }

    /** Returns why the frame was not sent, or null. */
    private static @Nullable Discard send(Action.Send action, ByteBuf frame, FrameCounters counters) {
        Discard fault = check(frame, action.mtu());
        if (fault != null) {
            return fault;
        }
        Egress link = action.header().tunnel().link();
        ByteBuf out = link.begin();
        SequenceNumbers numbers = action.numbers();
        action.header().writeForFrame(out, numbers == null ? 0 : numbers.wordFor(frame));
        int start = out.writerIndex();
        copy(frame, action.tag() == Action.Send.Tag.POP, action.tag() == Action.Send.Tag.PUSH ? 0 : NO_TAG, out);
        if (action.vlan() != CircuitPort.NO_VLAN) {
            int tag = start + Ethernet.HEADER;
            out.setShort(tag, (out.getShort(tag) & ~Ethernet.VLAN_ID_MASK) | action.vlan());
        }
        counters.countOutbound(frame, out.writerIndex() - start);
        link.sendFrame(counters.outboundErrors());
        return null;
    }

    /** Returns why the frame was not sent on to the next segment, or null. */
    private static @Nullable Discard reframe(Action.Reframe action, ByteBuf frame, FrameCounters counters) {
        if (action.send().vlan() != CircuitPort.NO_VLAN && Ethernet.vlan(frame) < 0) {
            return Discard.MALFORMED;
        }
        Discard fault = send(action.send(), frame, action.onward());
        if (fault == null) {
            counters.countInbound(frame);
        }
        return fault;
    }

    /** Returns why the frame was not delivered, or null. */
    private static @Nullable Discard deliver(Action.Deliver action, ByteBuf frame, FrameCounters counters) {
        Discard fault = check(frame, action.mtu());
        if (fault != null) {
            if (fault == Discard.MALFORMED || fault == Discard.TOO_BIG) {
                counters.count(FrameCounter.BAD_LENGTH_IN);
            }
            return fault;
        }
        if (action.tagged() && Ethernet.vlan(frame) < 0) {
            counters.count(FrameCounter.BAD_VLAN_IN);
            return Discard.MALFORMED;
        }
        if (!action.port().isUp()) {
            return Discard.CIRCUIT_DOWN;
        }
        // The tag has local meaning only: its VLAN is replaced, and its priority kept.
        int priority = action.tagged()
                ? frame.getUnsignedShort(frame.readerIndex() + Ethernet.HEADER) & ~Ethernet.VLAN_ID_MASK
                : 0;
        Egress link = action.port().link();
        copy(
                frame,
                action.tagged(),
                action.vlan() == CircuitPort.NO_VLAN ? NO_TAG : priority | action.vlan(),
                link.begin());
        counters.countInbound(frame);
        link.sendFrame(counters.inboundErrors());
        return null;
    }

    private static @Nullable Discard check(ByteBuf frame, int mtu) {
        if (frame.readableBytes() < Ethernet.HEADER) {
            return Discard.MALFORMED;
        }
        if (Ethernet.hasType(frame, Ethernet.MAC_CONTROL)) {
            // A PAUSE frame is for one link alone (RFC 4448 §4.4.5).
            return Discard.NOT_FORWARDING;
        }
        return frame.writerIndex() - Ethernet.payload(frame) > mtu ? Discard.TOO_BIG : null;
    }

    /** Appends a frame, less its outer tag if {@code pop}, and with a new outer tag unless {@code push} is NO_TAG. */
    private static void copy(ByteBuf frame, boolean pop, int push, ByteBuf out) {
        int rest = frame.readerIndex();
        if (pop || push != NO_TAG) {
            out.writeBytes(frame, rest, Ethernet.ADDRESSES);
            rest += Ethernet.ADDRESSES + (pop ? Ethernet.TAG : 0);
        }
        if (push != NO_TAG) {
            out.writeShort(Ethernet.VLAN).writeShort(push);
        }
        out.writeBytes(frame, rest, frame.writerIndex() - rest);
    }
}
