package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.DiscardSink;

/** Where the entries of one pseudowire or LSP count. It outlives them, so replacing an entry loses no count. */
public final class FrameCounters extends CounterArray<FrameCounter> {
    private static final int COUNTERS = FrameCounter.values().length;

    private final DiscardCounters discards;

    /** Made once, since a link is given one with each frame. */
    private final DiscardSink inboundErrors;

    private final DiscardSink outboundErrors;

    public FrameCounters(DiscardCounters discards) {
        super(COUNTERS);
        this.discards = discards;
        inboundErrors = countingErrorsIn(FrameCounter.ERRORS_IN);
        outboundErrors = countingErrorsIn(FrameCounter.ERRORS_OUT);
    }

    /** Counts a packet that was dropped, but is not known to be a frame on its way to or from a circuit. */
    DiscardSink discards() {
        return discards;
    }

    /** Counts a frame that was dropped on its way to the circuit. */
    DiscardSink inboundErrors() {
        return inboundErrors;
    }

    /** Counts a frame that was dropped on its way to the network. */
    DiscardSink outboundErrors() {
        return outboundErrors;
    }

    void countInbound(ByteBuf frame) {
        count(FrameCounter.PACKETS_IN);
        add(FrameCounter.BYTES_IN, frame.readableBytes());
        countGroupAddress(frame, FrameCounter.MULTICAST_IN, FrameCounter.BROADCAST_IN);
    }

    /** {@code size} is the frame's on the pseudowire, where it may have gained or lost a tag. */
    void countOutbound(ByteBuf frame, int size) {
        count(FrameCounter.PACKETS_OUT);
        add(FrameCounter.BYTES_OUT, size);
        countGroupAddress(frame, FrameCounter.MULTICAST_OUT, FrameCounter.BROADCAST_OUT);
    }

    private void countGroupAddress(ByteBuf frame, FrameCounter multicast, FrameCounter broadcast) {
        int start = frame.readerIndex();
        if ((frame.getByte(start) & 1) != 0) {
            count(frame.getLong(start) >> 16 == -1 ? broadcast : multicast);
        }
    }

    private DiscardSink countingErrorsIn(FrameCounter direction) {
        return (reason, packets, clue, port, peerHigh, peerLow) -> {
            add(direction, packets);
            discards.discard(reason, packets, clue, port, peerHigh, peerLow);
        };
    }
}
