package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.time.Scheduler;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the evidence that a wrong label or session ID joins one pseudowire to another. It knows both sides of that: where
 * its own pseudowire's packets arrive, and whose packets arrive on its pseudowire.
 */
public final class CrossConnectionDetector {
    private final Scheduler scheduler;
    private final BiConsumer<PingRequest, Pinger.Listener> pings;
    private final VccvEndpoint.Owner owner;
    private @Nullable CrossConnection own;

    /** The pseudowires whose packets arrive on this one, oldest first. Null until there has been one. */
    private @Nullable SequencedSet<CrossConnectionDetector> intruders;

    /** {@code pings} starts a ping on the pseudowire. */
    CrossConnectionDetector(
            Scheduler scheduler, BiConsumer<PingRequest, Pinger.Listener> pings, VccvEndpoint.Owner owner) {
        this.scheduler = scheduler;
        this.pings = pings;
        this.owner = owner;
    }

    /** Whether the pseudowire's packets have lately been seen to go astray, at this end or at the peer. */
    public boolean goesAstray() {
        return own != null && own.isSeen();
    }

    /** The pseudowire on which they arrive, if that is at this end. */
    public Optional<String> arrivesOn() {
        return Optional.ofNullable(own).flatMap(CrossConnection::receiver).map(CrossConnectionDetector::name);
    }

    /** Whether they went astray, and pings are being sent that have yet to prove the path. */
    public boolean awaitsProof() {
        return own != null && own.isCheckable();
    }

    /** The pseudowire whose packets have been arriving on this one for longest, if any do. */
    public Optional<String> intruder() {
        return intruders == null || intruders.isEmpty()
                ? Optional.empty()
                : Optional.of(intruders.getFirst().name());
    }

    /**
     * Takes evidence that the pseudowire's packets go astray.
     *
     * @param arrivedOn the other pseudowire, or null if they go astray at the peer
     * @param repeatsWithin the nanoseconds within which the evidence would come again if the fault lasted
     */
    void wentAstray(
            CrossConnection.Evidence evidence, @Nullable CrossConnectionDetector arrivedOn, long repeatsWithin) {
        if (own == null) {
            own = new CrossConnection(this, scheduler, pings);
            own.start();
        }
        own.sighted(evidence, arrivedOn, repeatsWithin);
    }

    /** Takes evidence that the pseudowire's packets go where they should. */
    void arrivedInPlace(CrossConnection.Evidence evidence) {
        if (own != null && own.isRefutedBy(evidence)) {
            forgetOwn();
        }
    }

    void forgetOwn() {
        CrossConnection ended = own;
        own = null;
        if (ended != null) {
            ended.close();
        }
    }

    void setIntruder(CrossConnectionDetector other, boolean intrudes) {
        if (intruders == null) {
            intruders = new LinkedHashSet<>();
        }
        var _ = intrudes ? intruders.add(other) : intruders.remove(other);
        changed();
    }

    /** For a pseudowire that is set up again: what arrived on its old label says nothing of the next. */
    void forgetIntruders() {
        if (intruders != null) {
            List.copyOf(intruders).forEach(other -> requireNonNull(other.own).lapse());
        }
    }

    void close() {
        forgetOwn();
        forgetIntruders();
    }

    void changed() {
        owner.crossConnectionChanged();
    }

    private String name() {
        return owner.name();
    }
}
