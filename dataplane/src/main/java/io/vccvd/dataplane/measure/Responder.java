package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Objects;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** Answers the queries of one channel (RFC 6374 §4.2.3, §4.2.4, §4.3.2, §4.3.3, §4.4). No response is larger than its query. */
final class Responder {
    /** As many as a querier here may have, and as many again. The one that was heard least recently makes room. */
    private static final int MOST_INFERRED_SESSIONS = 2 * (MeasurementPoint.MOST_RUNS + 1);

    private static final int REMEMBERED_LOOPBACKS = 16;

    /** The test messages of inferred loss are the session's own queries and responses. */
    private static final class TestMessages {
        long received;
        long sent;
    }

    private final MeasurementNode node;
    private final MeasuredChannel channel;
    private final SequencedMap<Integer, TestMessages> sessions = new LinkedHashMap<>();
    private final Deque<Integer> loopedBack = new ArrayDeque<>(0);
    private boolean hasToldCounters;

    Responder(MeasurementNode node, MeasuredChannel channel) {
        this.node = node;
        this.channel = channel;
    }

    /**
     * Takes a query, and returns why it counts as discarded, or null. One that is malformed is answered too.
     *
     * @param tlvs null if they, or the message's length, are wrong
     * @param bytes the whole query
     * @param answered runs if a response is sent
     */
    @Nullable
    Discard receive(Message query, @Nullable TlvBlock tlvs, ByteBuf bytes, Arrival arrival, Runnable answered) {
        Discard fault = tlvs == null || query.version() != 0 ? Discard.MALFORMED : null;
        int code = judge(query, tlvs);
        // A query that is over the budget, or wants no response, has still crossed the channel.
        TestMessages tests = query.type().isInferred() && fault == null ? countTestMessage(query.session()) : null;
        if (query.code() == ControlCode.DO_NOT_RESPOND) {
            return fault;
        } else if (channel.obstacle().isPresent()) {
            return channel.isLsp() ? Discard.LSP_INCOMPLETE : Discard.DISABLED;
        } else if (!channel.admitsResponse(bytes.readableBytes())) {
            return Discard.RATE_LIMITED;
        } else if (fault == null && tlvs != null && tlvs.loopback()) {
            fault = loopBack(query, bytes);
            if (fault != null) {
                return fault;
            }
        } else if (code == ControlCode.SUCCESS && tlvs != null) {
            int outcome = isReset(query, tests) ? ControlCode.DATA_RESET : code;
            respond(query, outcome, countersFor(query, tests), tlvsFor(tlvs), arrival);
        } else {
            respond(query, code, new Message.Slots(0, 0, query.counters().first(), 0), Unpooled.EMPTY_BUFFER, arrival);
        }
        answered.run();
        return fault;
    }

    /** For when queries may have gone uncounted, which must not look like their loss. */
    void forgetTestMessages() {
        sessions.clear();
    }

    private int judge(Message query, @Nullable TlvBlock tlvs) {
        if (query.version() != 0) {
            return ControlCode.UNSUPPORTED_VERSION;
        } else if (tlvs == null) {
            return ControlCode.INVALID_MESSAGE;
        } else if (query.code() != ControlCode.RESPOND_IN_BAND) {
            return ControlCode.UNSUPPORTED_CONTROL_CODE;
        } else if (tlvs.unsupported()) {
            return ControlCode.UNSUPPORTED_MANDATORY_TLV;
        }
        // Traffic is not counted class by class. Counts of all of it would look like loss to one who asked for a class.
        boolean uncounted = query.type().isInferred()
                ? query.countsOctets()
                : query.type().hasLoss() && (query.isOfOneClass() || (query.countsOctets() && !channel.countsOctets()));
        return uncounted ? ControlCode.UNSUPPORTED_DATA_FORMAT : ControlCode.SUCCESS;
    }

    private TestMessages countTestMessage(int session) {
        TestMessages tests = Objects.requireNonNullElseGet(sessions.get(session), TestMessages::new);
        sessions.putLast(session, tests);
        if (sessions.size() > MOST_INFERRED_SESSIONS) {
            sessions.pollFirstEntry();
        }
        tests.received++;
        return tests;
    }

    /**
     * Whether the query returns counts from an earlier response (§4.2.2), though none has been given since the counters
     * began. The querier cannot always see such a restart in the counts themselves.
     */
    private boolean isReset(Message query, @Nullable TestMessages tests) {
        boolean first = tests == null ? !hasToldCounters : tests.sent == 0;
        hasToldCounters |= tests == null && query.type().hasLoss();
        return first && (query.counters().third() != 0 || query.counters().fourth() != 0);
    }

    private Message.Slots countersFor(Message query, @Nullable TestMessages tests) {
        long sent = tests == null ? channel.sent(query.countsOctets()) : tests.sent++;
        long received = tests == null ? channel.received(query.countsOctets()) : tests.received - 1;
        long mask = query.hasWideCounters() ? -1 : 0xFFFF_FFFFL;
        return new Message.Slots(sent & mask, 0, query.counters().first(), received & mask);
    }

    /** A querier that asks for the shortest interval, or has chosen a shorter one, is told it (§3.5.4). */
    private static ByteBuf tlvsFor(TlvBlock asked) {
        long shortest = MeasurementConfig.SHORTEST_INTERVAL.toMillis();
        return asked.interval().orElse(shortest) < shortest
                ? TlvBlock.writeInterval(asked.padding(), shortest)
                : asked.padding();
    }

    private void respond(Message query, int code, Message.Slots counters, ByteBuf tlvs, Arrival arrival) {
        boolean delay = query.type().hasDelay();
        int asked = query.formats().querier();
        int format = Timestamps.isTime(asked) ? asked : Timestamps.PTP;
        Message response = new Message(
                query.type(),
                0,
                query.flags() | Message.RESPONSE | (query.type().hasLoss() ? 0 : Message.ONE_CLASS),
                code,
                query.dataFlags(),
                delay ? new Message.Formats(asked, format, Timestamps.PTP) : query.formats(),
                query.session(),
                delay ? new Message.Slots(0, 0, query.stamps().first(), 0) : query.stamps(),
                counters);
        ByteBuf out = begin(query);
        int start = out.writerIndex();
        response.write(out, tlvs);
        if (delay) {
            long wallTime = node.packets().wallClock();
            long held = node.scheduler().readClock() - arrival.at();
            out.setLong(start + Message.FIRST_STAMP, Timestamps.of(format, wallTime))
                    .setLong(start + Message.FOURTH_STAMP, Timestamps.of(format, wallTime - held));
        }
        send(query);
    }

    /** Returns the query as it is (§3.5.3), but only once: two responders would pass it to and fro for ever. */
    private @Nullable Discard loopBack(Message query, ByteBuf bytes) {
        Integer digest = bytes.hashCode();
        if (loopedBack.contains(digest)) {
            return Discard.UNEXPECTED_REPLY;
        }
        if (loopedBack.size() == REMEMBERED_LOOPBACKS) {
            loopedBack.removeFirst();
        }
        loopedBack.addLast(digest);
        begin(query).writeBytes(bytes);
        send(query);
        return null;
    }

    private ByteBuf begin(Message query) {
        return node.beginMessage(channel, query.type(), query.trafficClass());
    }

    private void send(Message query) {
        node.sendMessage(channel, query.trafficClass());
    }
}
