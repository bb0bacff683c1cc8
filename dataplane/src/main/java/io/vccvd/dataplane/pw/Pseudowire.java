package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A pseudowire from its creation to its deletion. Its counters and history outlive each {@link Connection}.
 *
 * <p>Any thread may read the status and the counters. The other methods are the engine's.
 */
public final class Pseudowire {
    private static final Duration UNSOLICITED_EVENT_SPACING = Duration.ofSeconds(5);

    private final ProviderEdge edge;
    private final Counters counters;
    private final RateLimit unsolicitedEvents = new RateLimit(UNSOLICITED_EVENT_SPACING, 1);

    private @Nullable Connection connection;
    private volatile @Nullable PseudowireStatus status;
    private volatile long lastBfdDrop;

    public Pseudowire(ProviderEdge edge) {
        this.edge = edge;
        counters = new Counters(edge.totals);
    }

    public PseudowireStatus status() {
        return requireNonNull(status, "the pseudowire has not been configured");
    }

    public Counters counters() {
        return counters;
    }

    /** When a BFD packet was last dropped, on the engine's clock. */
    public OptionalLong lastBfdDrop() {
        return counters.get(Counter.BFD_DROPPED) == 0 ? OptionalLong.empty() : OptionalLong.of(lastBfdDrop);
    }

    /** Applies a configuration. A change of path, labels or capabilities sets the pseudowire up again (RFC 5085 §4). */
    public void configure(PseudowireConfig config, Tunnel tunnel) {
        Connection current = connection;
        if (current != null && current.canBecome(config, tunnel)) {
            current.update(config, tunnel);
            return;
        }
        reconnect(config, tunnel);
    }

    /** Takes the pseudowire down and sets it up again. */
    public void reset() {
        if (connection != null) {
            reconnect(connection.config(), connection.tunnel());
        }
    }

    private void reconnect(PseudowireConfig config, Tunnel tunnel) {
        Connection current = connection;
        if (current != null) {
            current.close().ifPresent(last -> publish(current, Optional.of(last)));
        }
        Connection next = new Connection(this, edge, config, tunnel);
        connection = next;
        next.open();
    }

    /** Takes the pseudowire out of service for good. The peer's BFD is told; management, which asked for it, is not. */
    public void delete() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
    }

    /** Makes a new status visible, and raises the events that the difference calls for. */
    void publish(Connection source, Optional<BfdStatus> bfd) {
        long now = edge.scheduler.now();
        PseudowireStatus before = status;
        Optional<DownReason> reason = DownReason.of(source.config(), bfd);
        // A session that replaces another starts in Down without having changed state.
        Optional<BfdState> bfdBefore = Optional.ofNullable(before)
                .flatMap(PseudowireStatus::bfd)
                .filter(old -> bfd.isPresent() && bfd.get().localDiscriminator() == old.localDiscriminator())
                .map(BfdStatus::state);
        BfdHistory history = before == null ? BfdHistory.EMPTY : before.bfdHistory();
        PseudowireStatus after = new PseudowireStatus(
                source.config(),
                source.tunnel().config(),
                source.config().capabilities(),
                source.selection(),
                reason,
                before == null ? now : before.createdAt(),
                before == null || before.isUp() != reason.isEmpty() ? now : before.changedAt(),
                bfd,
                bfdBefore
                        .map(state -> history.after(state, bfd.orElseThrow(), now))
                        .orElse(history),
                source.bfdSourcePort());
        status = after;
        if (bfdBefore.isPresent() && bfdBefore.get() != bfd.orElseThrow().state()) {
            edge.events.accept(new Event.BfdChanged(after, bfdBefore.get(), bfd.orElseThrow()));
        }
        if (before != null && !before.downReason().equals(reason)) {
            edge.events.accept(new Event.StatusChanged(after, before.isUp()));
        }
    }

    void discard(Discard reason) {
        counters.discard(reason, 1);
    }

    void bfdDropped() {
        lastBfdDrop = edge.scheduler.now();
        counters.count(Counter.BFD_DROPPED);
    }

    /** Counts unsolicited VCCV and, within the limits, reports it (RFC 5085 §5.3). */
    void unsolicited(CcType channel, @Nullable CvType cvType) {
        discard(Discard.UNSOLICITED_VCCV);
        long now = edge.scheduler.now();
        if (unsolicitedEvents.allows(now) && edge.unsolicitedEvents.take(now) && unsolicitedEvents.take(now)) {
            edge.events.accept(new Event.Unsolicited(
                    status(), channel, Optional.ofNullable(cvType), counters.get(Discard.UNSOLICITED_VCCV)));
        }
    }
}
