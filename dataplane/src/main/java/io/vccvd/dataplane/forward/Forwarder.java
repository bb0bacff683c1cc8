package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** Carries out an entry's action on a customer's Ethernet frame, with the checks and the tags of RFC 4448 §4.4. */
final class Forwarder {
    private Forwarder() {}

    static void fromCircuit(Entry.FromCircuit entry, ByteBuf frame) {
        FrameCounters counters = entry.counters();
        Discard fault = switch (entry.action()) {
            case Action.Send send -> send(send, entry.vlan(), frame, counters);
            case Action.Drop drop -> drop.reason();
        };
        if (fault != null) {
            long clue = entry.action() instanceof Action.Drop ? clueOf(entry.vlan()) : clueOfCheck(fault, frame);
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
        } else if (fault == Discard.NOT_FORWARDING && !Ethernet.hasType(frame, Ethernet.MAC_CONTROL)) {
            sink.discard(fault, 1, clueOf(tagsOnCircuit(deliver, frame)), port, sourceHigh, sourceLow);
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

    /** A circuit's {@link Tags}, as a clue. */
    private static long clueOf(int tags) {
        if (Tags.outer(tags) == 0) {
            return tags == CircuitPort.NO_VLAN ? DiscardSink.NO_CLUE : Field.VLAN_ID.of(tags);
        }
        return Tags.inner(tags) == 0 ? Field.SERVICE_VLAN_ID.of(Tags.outer(tags)) : Field.TWO_VLAN_IDS.of(tags);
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

    /** Returns why the frame was not sent, or null. It begins with the {@link Tags} that chose its circuit. */
    private static @Nullable Discard send(Action.Send action, int tags, ByteBuf frame, FrameCounters counters) {
        Discard fault = check(frame, action.mtu());
        if (fault != null) {
            return fault;
        }
        PwHeader header = action.header();
        Spreading spreading = header.spreading();
        int flow = spreading.needsFlow() ? FlowHash.of(frame, spreading.withPorts()) : 0;
        Egress link = header.tunnel().link();
        ByteBuf out = link.begin();
        SequenceNumbers numbers = action.numbers();
        header.writeForFrame(out, numbers == null ? 0 : numbers.wordFor(frame), flow);
        int start = out.writerIndex();
        copyToPseudowire(frame, action.tag(), tags, out);
        if (action.vlan() != CircuitPort.NO_VLAN) {
            int tag = start + Ethernet.HEADER;
            out.setShort(tag, (out.getShort(tag) & ~Ethernet.VLAN_ID_MASK) | action.vlan());
        }
        counters.countOutbound(frame, out.writerIndex() - start);
        if (spreading.sourcePort()) {
            link.sendFlow(flow, counters.outboundErrors());
        } else {
            link.sendFrame(counters.outboundErrors());
        }
        return null;
    }

    /** Returns why the frame was not sent on to the next segment, or null. */
    private static @Nullable Discard reframe(Action.Reframe action, ByteBuf frame, FrameCounters counters) {
        if (action.send().vlan() != CircuitPort.NO_VLAN && Ethernet.vlan(frame) < 0) {
            return Discard.MALFORMED;
        }
        Discard fault = send(action.send(), CircuitPort.NO_VLAN, frame, action.onward());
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
        int tags = tagsOnCircuit(action, frame);
        if (tags != action.vlan() && action.port().entry(tags) != null) {
            // The customer's own tag would put the frame into another service.
            return Discard.NOT_FORWARDING;
        }
        Egress link = action.port().link();
        copyToCircuit(frame, action.tagged(), action.vlan(), link.begin());
        counters.countInbound(frame);
        link.sendFrame(counters.inboundErrors());
        return null;
    }

    /** The {@link Tags} that a frame will be known by once delivered. Under an 802.1ad tag alone, the customer's own counts. */
    private static int tagsOnCircuit(Action.Deliver action, ByteBuf frame) {
        int tags = action.vlan();
        return Tags.outer(tags) != 0 && Tags.inner(tags) == 0
                ? Tags.of(Tags.outer(tags), CircuitPort.customerVlan(frame, action.tagged() ? 1 : 0))
                : tags;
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

    /**
     * Appends a frame from a circuit. A raw pseudowire carries none of the tags that chose the circuit. A tagged one carries
     * exactly one service-delimiting tag (RFC 4448 §4.4.1): the innermost of them, as an 802.1Q tag.
     */
    private static void copyToPseudowire(ByteBuf frame, Action.Send.Tag tag, int tags, ByteBuf out) {
        if (tag == Action.Send.Tag.KEEP && Tags.outer(tags) == 0) {
            out.writeBytes(frame, frame.readerIndex(), frame.readableBytes());
            return;
        }
        int rest = frame.readerIndex() + Ethernet.ADDRESSES + Tags.count(tags) * Ethernet.TAG;
        out.writeBytes(frame, frame.readerIndex(), Ethernet.ADDRESSES);
        if (tag != Action.Send.Tag.POP) {
            out.writeShort(Ethernet.VLAN).writeShort(tag == Action.Send.Tag.PUSH ? 0 : frame.getShort(rest - 2));
        }
        out.writeBytes(frame, rest, frame.writerIndex() - rest);
    }

    /** Appends a frame from a pseudowire. Its tag has local meaning only: the circuit's replace it, and take its priority. */
    private static void copyToCircuit(ByteBuf frame, boolean tagged, int tags, ByteBuf out) {
        int rest = frame.readerIndex();
        if (tagged || tags != CircuitPort.NO_VLAN) {
            int priority = tagged ? frame.getUnsignedShort(rest + Ethernet.HEADER) & ~Ethernet.VLAN_ID_MASK : 0;
            out.writeBytes(frame, rest, Ethernet.ADDRESSES);
            rest += Ethernet.ADDRESSES + (tagged ? Ethernet.TAG : 0);
            if (Tags.outer(tags) != 0) {
                out.writeShort(Ethernet.SERVICE_VLAN).writeShort(priority | Tags.outer(tags));
            }
            if (Tags.inner(tags) != 0) {
                out.writeShort(Ethernet.VLAN).writeShort(priority | Tags.inner(tags));
            }
        }
        out.writeBytes(frame, rest, frame.writerIndex() - rest);
    }
}
