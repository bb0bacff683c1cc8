package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.DiscardCounters;
import io.vccvd.dataplane.forward.FrameCounter;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.vccv.channel.OamCounters;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Offender;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Counters that the engine's thread writes and any thread reads, with no lock and no fence. */
public final class Counters {
    /** Each {@link Counter} is kept by the package that counts it, under the same name. */
    private static final Map<Counter, FrameCounter> OF_FRAMES = namesakes(FrameCounter.values());

    private static final Map<Counter, OamCounter> OF_OAM = namesakes(OamCounter.values());

    private final DiscardCounters discards;
    private final FrameCounters frames;
    private final OamCounters oam;

    /** Counters that are part of no total, and keep no offenders. */
    public Counters() {
        this(DiscardCounters.withoutOffenders());
    }

    /** Counters whose discards also go into a total. */
    public Counters(Counters total) {
        this(total, Optional::empty);
    }

    /** The same for a pseudowire or an LSP. Any thread that reads the offenders may ask {@code owner} for its name. */
    @Internal
    public Counters(Counters total, Supplier<Optional<Offender.Owner>> owner) {
        this(total.discards.newPart(owner));
    }

    Counters(DiscardCounters discards) {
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

    /** The last few distinct offenders of one reason, newest first. */
    public List<Offender> offenders(Discard reason) {
        return discards.offenders(reason);
    }

    /** The offenders of every reason. Those of one reason are newest first. */
    public List<Offender> offenders() {
        return discards.offenders();
    }

    /** Forgets the offenders so far. The counts stay, and so does the total's own list. Any thread may call it. */
    public void forgetOffenders() {
        discards.forgetOffenders();
    }

    /** The present counts, which stay as they are. It has no offenders. */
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
        discards.discard(reason, packets, DiscardSink.NO_CLUE, DiscardSink.NO_PORT, 0, 0);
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
