package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.dataplane.forward.CounterArray;
import io.vccvd.dataplane.forward.DiscardCounters;
import io.vccvd.dataplane.wire.Discard;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The counts of OAM packets, and when one was last refused. The engine's thread writes them, and any thread reads them. */
public final class OamCounters extends CounterArray<OamCounter> {
    private static final int COUNTERS = OamCounter.values().length;

    /** The discards which show that something arrives for a pseudowire, and that the two ends disagree about it. */
    private static final Set<Discard> REFUSALS = EnumSet.of(
            Discard.UNSOLICITED_VCCV,
            Discard.WRONG_SOURCE,
            Discard.BAD_TTL,
            Discard.BAD_CHECKSUM,
            Discard.WRONG_TRANSPORT_LABEL,
            Discard.CONTROL_WORD_MISMATCH,
            Discard.FLOW_LABEL_MISMATCH,
            Discard.UNKNOWN_CHANNEL_TYPE,
            Discard.UNKNOWN_PAYLOAD,
            Discard.BFD_NOT_SELECTED,
            Discard.BFD_INVALID,
            Discard.BFD_WRONG_DISCRIMINATOR,
            Discard.BFD_AUTHENTICATION,
            Discard.COOKIE_MISMATCH,
            Discard.SUBLAYER_OR_COOKIE_MISMATCH);

    private final DiscardCounters discards;
    private volatile @Nullable Discard lastRefusal;
    private volatile long lastRefusalAt;
    private volatile long lastBfdDrop;
    private volatile boolean controlWordDiffers;

    /** Made when Seamless BFD is first selected. */
    private volatile @Nullable SbfdLedger sbfd;

    public OamCounters(DiscardCounters discards) {
        super(COUNTERS);
        this.discards = discards;
    }

    /** Why a packet was last refused, if that was after a time on the engine's clock. */
    public Optional<Discard> refusalSince(long time) {
        return Optional.ofNullable(lastRefusal).filter(_ -> lastRefusalAt - time > 0);
    }

    /** When a BFD packet was last dropped, on the engine's clock. */
    public OptionalLong lastBfdDrop() {
        return get(OamCounter.BFD_DROPPED) == 0 ? OptionalLong.empty() : OptionalLong.of(lastBfdDrop);
    }

    public void countBfdDrop(long now) {
        lastBfdDrop = now;
        count(OamCounter.BFD_DROPPED);
    }

    /** Empty if a type of Seamless BFD has never been selected. */
    public Optional<SbfdStatus> sbfd() {
        return Optional.ofNullable(sbfd).map(SbfdLedger::status);
    }

    SbfdLedger sbfdLedger() {
        SbfdLedger ledger = Objects.requireNonNullElseGet(sbfd, SbfdLedger::new);
        sbfd = ledger;
        return ledger;
    }

    DiscardCounters discards() {
        return discards;
    }

    /** Remembers a discard that shows a disagreement with the peer, and says whether this one does. */
    boolean noteRefusal(Discard reason, long now) {
        boolean refusal = REFUSALS.contains(reason);
        if (refusal) {
            lastRefusalAt = now;
            lastRefusal = reason;
        }
        return refusal;
    }

    /** Whether the last OAM that came on an unadvertised CC type had a control word where this end has none, or the reverse. */
    public boolean controlWordDiffers() {
        return controlWordDiffers;
    }

    void noteControlWord(boolean differs) {
        controlWordDiffers = differs;
    }

    void forgetRefusal() {
        controlWordDiffers = false;
        lastRefusal = null;
    }
}
