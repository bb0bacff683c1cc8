package io.vccvd.agent.managed.state;

import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A pseudowire with its numbers, its configuration, and its counters as the operator last cleared them. */
public final class ManagedPseudowire {

    /** A change of status or of reason, numbered from 1. */
    record Change(long number, Instant time, OperStatus status, Optional<DownReason> reason) {}

    private static final int CHANGES_KEPT = 8;

    private final long index;
    private final int interfacePair;
    private final Pseudowire pseudowire;
    private final ClearableCounters counters;

    private volatile String name;
    private volatile Container config;
    private volatile @Nullable ManagedGroup group;
    private volatile boolean published;
    private volatile List<Change> recentChanges = List.of();
    private volatile PerformanceHistory performance = PerformanceHistory.startingAt(System.nanoTime());

    /** What Seamless BFD had counted when the counters were last cleared. */
    private volatile @Nullable SbfdStatus sbfdWhenCleared;

    ManagedPseudowire(Container config, Indexes indexes, Pseudowire pseudowire) {
        this.config = config;
        this.pseudowire = pseudowire;
        counters = new ClearableCounters(
                pseudowire.counters(), () -> pseudowire.status().bfdHistory());
        name = config.text("name");
        index = indexes.numberOf(Indexes.Kind.PSEUDOWIRE, name);
        interfacePair = Math.toIntExact(indexes.numberOf(Indexes.Kind.INTERFACE, name));
    }

    /** Its name now. A rename changes it, but not the index. */
    public String name() {
        return name;
    }

    /** Its pwIndex, which is also its bfdSessIndex. */
    public long index() {
        return index;
    }

    /** Its own ifIndex. Its circuit's is the next. */
    public int ifIndex() {
        return 2 * interfacePair - 1;
    }

    /** Its entry in the configuration, with the values that it takes from its BFD profile and its group filled in. */
    public Container config() {
        return config;
    }

    void rename(String next) {
        name = next;
    }

    void configure(Container next) {
        config = next;
    }

    /** The redundancy group of which it is a member. */
    public Optional<ManagedGroup> group() {
        return Optional.ofNullable(group);
    }

    /** False while the commit that creates it is being applied, when it may have no status yet. */
    boolean isPublished() {
        return published;
    }

    void publish() {
        published = true;
    }

    void join(@Nullable ManagedGroup next) {
        group = next;
    }

    /** What it is to its group now. */
    public Optional<ManagedGroup.Member> membership() {
        return group().filter(ManagedGroup::isRunning).stream()
                .flatMap(own -> own.members(own.status()).stream())
                .filter(member -> member.pseudowire().equals(this))
                .findAny();
    }

    /** The faults that the peer signals. To a member, the standby bit is none. */
    public Faults remoteFaults(PseudowireStatus status) {
        return group == null
                ? status.remoteFaults()
                : new Faults(status.remoteFaults().mask()
                        & ~Faults.NONE.with(Faults.Fault.STANDBY, true).mask());
    }

    /** Why it is down or, if it has come up since, why it last was. */
    Optional<DownReason> lastDownReason() {
        return status().downReason()
                .or(() -> recentChanges.reversed().stream()
                        .flatMap(change -> change.reason().stream())
                        .findFirst());
    }

    public Pseudowire pseudowire() {
        return pseudowire;
    }

    public PseudowireStatus status() {
        return pseudowire.status();
    }

    public ClearableCounters counters() {
        return counters;
    }

    public long count(Counter counter) {
        return counters.get(counter);
    }

    public long count(Discard reason) {
        return counters.get(reason);
    }

    /** Its Seamless BFD, counted from when the counters were cleared. Empty unless a type of it is selected. */
    public Optional<SbfdStatus> sbfd() {
        SbfdStatus cleared = sbfdWhenCleared;
        return pseudowire
                .sbfd()
                .filter(_ -> status().selection().sbfd().isPresent())
                .map(now -> cleared == null ? now : now.since(cleared));
    }

    public PerformanceHistory performance() {
        return performance;
    }

    /** The frames and bytes since the pseudowire was created, which clearing the counters leaves alone. */
    public PerformanceHistory.Traffic traffic() {
        Counters all = pseudowire.counters();
        return new PerformanceHistory.Traffic(
                all.get(Counter.PACKETS_IN),
                all.get(Counter.BYTES_IN),
                all.get(Counter.PACKETS_OUT),
                all.get(Counter.BYTES_OUT));
    }

    void endInterval(long now, boolean endOfDay) {
        performance = performance.after(traffic(), now, endOfDay);
    }

    List<Change> recentChanges() {
        return recentChanges;
    }

    public void noteChange(PseudowireStatus status) {
        List<Change> before = recentChanges;
        Change change = new Change(
                before.isEmpty() ? 1 : before.getLast().number() + 1,
                Instant.now().truncatedTo(ChronoUnit.MILLIS),
                OperStatus.of(status),
                status.downReason());
        recentChanges = Stream.concat(before.stream().skip(before.size() < CHANGES_KEPT ? 0 : 1), Stream.of(change))
                .toList();
    }

    public void clearCounters() {
        counters.clear();
        sbfdWhenCleared = pseudowire.sbfd().orElse(null);
    }

    /** When the counters were last zero, on the engine's clock. */
    public long discontinuity() {
        return counters.discontinuity(status().createdAt());
    }
}
