package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Offender;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Dropped packets by their reason, and the last offenders. An engine's total has a table of offenders for each reason.
 * A pseudowire or an LSP, of which there may be thousands, has one table for all its reasons.
 */
public final class DiscardCounters extends CounterArray<Discard> implements DiscardSink {
    private static final int REASONS = Discard.values().length;

    private final @Nullable DiscardCounters total;
    private final LongSupplier clock;
    private final Supplier<Optional<Offender.Owner>> owner;

    /** None, one, or one for each reason. */
    private final List<OffenderTable> tables;

    private DiscardCounters(
            @Nullable DiscardCounters total,
            LongSupplier clock,
            Supplier<Optional<Offender.Owner>> owner,
            List<OffenderTable> tables) {
        super(REASONS);
        this.total = total;
        this.clock = clock;
        this.owner = owner;
        this.tables = tables;
    }

    /** Counters that have no clock, and so keep no offenders. */
    public static DiscardCounters withoutOffenders() {
        return new DiscardCounters(null, () -> 0, Optional::empty, List.of());
    }

    /** The total of an engine, given its clock. */
    public static DiscardCounters total(LongSupplier clock) {
        return new DiscardCounters(
                null,
                clock,
                Optional::empty,
                Stream.generate(() -> new OffenderTable(true)).limit(REASONS).toList());
    }

    /** Counters whose discards are also counted in this total. Readers of the offenders call {@code partOwner}. */
    public DiscardCounters newPart(Supplier<Optional<Offender.Owner>> partOwner) {
        return new DiscardCounters(
                this, clock, partOwner, tables.isEmpty() ? List.of() : List.of(new OffenderTable(false)));
    }

    @Override
    public void discard(Discard reason, long packets, long clue, String port, long peerHigh, long peerLow) {
        long now = clock.getAsLong();
        for (DiscardCounters level = this; level != null; level = level.total) {
            level.add(reason, packets);
            if (!level.tables.isEmpty()) {
                level.tableOf(reason).add(reason, packets, clue, port, peerHigh, peerLow, this, now);
            }
        }
    }

    private OffenderTable tableOf(Discard reason) {
        return tables.get(tables.size() == 1 ? 0 : reason.ordinal());
    }

    /** The offenders of one reason, newest first. Any thread may ask. */
    public List<Offender> offenders(Discard reason) {
        return tables.isEmpty()
                ? List.of()
                : tableOf(reason).read(owner).stream()
                        .filter(offender -> offender.reason() == reason)
                        .toList();
    }

    /** The offenders of every reason. Those of one reason are newest first. Any thread may ask. */
    public List<Offender> offenders() {
        return tables.size() == 1
                ? tables.getFirst().read(owner)
                : tables.stream().flatMap(table -> table.read(owner).stream()).toList();
    }

    /** Any thread may call it. The counts stay, and so do the offenders of the total. */
    public void forgetOffenders() {
        tables.forEach(OffenderTable::clear);
    }

    Optional<Offender.Owner> owner() {
        return owner.get();
    }
}
