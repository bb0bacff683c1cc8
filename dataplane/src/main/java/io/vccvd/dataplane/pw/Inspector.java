package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.time.Scheduler;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers the evidence about one pseudowire into its {@link Findings}. It runs on the engine's thread. */
final class Inspector {
    /** Any thread may read this, and write the next. */
    volatile Findings findings = Findings.NONE;

    volatile Consumer<Pseudowire> watcher = _ -> {};

    private final Pseudowire pseudowire;
    private final Scheduler scheduler;
    private boolean inService;
    private Optional<Findings.SmallCore> smallCore = Optional.empty();
    private @Nullable CrossConnection crossConnection;

    /** The pseudowires whose packets arrive on this one, oldest first, if there have been any. */
    private @Nullable SequencedSet<Pseudowire> intruders;

    Inspector(Pseudowire pseudowire, Scheduler scheduler) {
        this.pseudowire = pseudowire;
        this.scheduler = scheduler;
    }

    /** Takes the pseudowire's new status. */
    void follow(PseudowireStatus status, Tunnel tunnel) {
        inService = true;
        smallCore = Overhead.smallCore(status, tunnel);
        publish();
    }

    /** Takes evidence that its packets go astray: to another pseudowire here or, if that is null, at the peer. */
    void wentAstray(CrossConnection.Evidence evidence, @Nullable Pseudowire arrivedOn, long repeatsWithin) {
        if (crossConnection == null) {
            crossConnection = new CrossConnection(pseudowire, scheduler);
        }
        crossConnection.sighted(evidence, arrivedOn, repeatsWithin);
    }

    /** Takes evidence that its packets go where they should. */
    void arrivedInPlace(CrossConnection.Evidence evidence) {
        if (crossConnection != null && crossConnection.isRefutedBy(evidence)) {
            forgetCrossConnection();
        }
    }

    void forgetCrossConnection() {
        CrossConnection ended = crossConnection;
        crossConnection = null;
        if (ended != null) {
            ended.close();
        }
    }

    void receivesFrom(Pseudowire other, boolean receives) {
        if (intruders == null) {
            intruders = new LinkedHashSet<>();
        }
        var _ = receives ? intruders.add(other) : intruders.remove(other);
        publish();
    }

    /** For a pseudowire that is set up again: what arrived on its old label says nothing of the next. */
    void releaseIntruders() {
        if (intruders != null) {
            List.copyOf(intruders)
                    .forEach(other ->
                            requireNonNull(other.inspector.crossConnection).lapse());
        }
    }

    /** For a pseudowire that is deleted. The watcher hears no more of it. */
    void close() {
        inService = false;
        forgetCrossConnection();
        releaseIntruders();
    }

    void publish() {
        Findings next = inService ? new Findings(crossing(), smallCore) : findings;
        if (!next.equals(findings)) {
            findings = next;
            watcher.accept(pseudowire);
        }
    }

    private Optional<Findings.Crossing> crossing() {
        Optional<Findings.Crossing> own = crossConnection == null
                ? Optional.empty()
                : crossConnection.finding(pseudowire.status().isUp());
        return own.isPresent() || intruders == null || intruders.isEmpty()
                ? own
                : Optional.of(new Findings.Crossing(
                        Findings.Crossing.Kind.RECEIVES_ANOTHER,
                        Optional.of(intruders.getFirst().config().name())));
    }
}
