package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.DiscardCounters;
import io.vccvd.dataplane.forward.FrameCounter;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.vccv.channel.OamCounters;
import io.vccvd.dataplane.wire.Discard;
import java.util.EnumMap;
import java.util.Map;

/** Counters that the engine's thread writes and any thread reads, with no lock and no fence. */
public final class Counters {
    /** Each {@link Counter} is kept by the package that counts it, under the same name. */
    private static final Map<Counter, FrameCounter> OF_FRAMES = namesakes(FrameCounter.values());

    private static final Map<Counter, OamCounter> OF_OAM = namesakes(OamCounter.values());

    private final DiscardCounters discards;
    private final FrameCounters frames;
    private final OamCounters oam;

    /** Counters for the whole engine. */
    public Counters() {
        this(new DiscardCounters(null));
    }

    /** Counters whose discards also go into a total. */
    public Counters(Counters total) {
        this(new DiscardCounters(total.discards));
    }

    private Counters(DiscardCounters discards) {
        this.discards = discards;
        frames = new FrameCounters(discards);
        oam = new OamCounters(discards);
    }

    private static <K extends Enum<K>> Map<Counter, K> namesakes(K[] constants) {
        Map<Counter, K> byCounter = new EnumMap<>(Counter.class);
        for (K constant : constants) {
            byCounter.put(Counter.valueOf(constant.name()), constant);
        }
        return byCounter;
    }

    public long get(Counter counter) {
        FrameCounter ofFrames = OF_FRAMES.get(counter);
        return ofFrames != null ? frames.get(ofFrames) : oam.get(requireNonNull(OF_OAM.get(counter)));
    }

    public long get(Discard reason) {
        return discards.get(reason);
    }

    /** The present values, which stay as they are. */
    public Counters snapshot() {
        Counters copy = new Counters();
        copy.discards.copyFrom(discards);
        copy.frames.copyFrom(frames);
        copy.oam.copyFrom(oam);
        return copy;
    }

    /** For the engine's thread only. */
    public void count(Counter counter) {
        FrameCounter ofFrames = OF_FRAMES.get(counter);
        if (ofFrames != null) {
            frames.count(ofFrames);
        } else {
            oam.count(requireNonNull(OF_OAM.get(counter)));
        }
    }

    /** Counts drops. For the engine's thread only. */
    public void discard(Discard reason, long packets) {
        discards.discard(reason, packets);
    }

    /** The part that counts drops. */
    @Internal
    public DiscardCounters discards() {
        return discards;
    }

    /** The part that the entries of the forwarding table count in. */
    @Internal
    public FrameCounters frames() {
        return frames;
    }

    /** The part that OAM counts in. */
    @Internal
    public OamCounters oam() {
        return oam;
    }
}
