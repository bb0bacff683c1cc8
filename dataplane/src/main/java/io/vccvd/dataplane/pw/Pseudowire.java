package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A pseudowire from its creation to its deletion. Its counters, limits and history outlive each {@link Connection}.
 *
 * <p>Any thread may read the status and the counters. The other methods are the engine's.
 */
public final class Pseudowire {
    private static final Duration UNSOLICITED_EVENT_SPACING = Duration.ofSeconds(5);
    private static final int STATUS_MESSAGES_PER_SECOND = 20;

    final Consumer<Discard> discarder = this::discard;
    final PingBudget pingBudget;
    final List<Capture> captures = new ArrayList<>(0);
    final RateLimit statusPolicer = RateLimit.perSecond(STATUS_MESSAGES_PER_SECOND, STATUS_MESSAGES_PER_SECOND);

    private final ProviderEdge edge;
    private final Counters counters;
    private final RateLimit unsolicitedEvents = new RateLimit(UNSOLICITED_EVENT_SPACING, 1);

    private @Nullable PseudowireConfig configured;
    private @Nullable Negotiation negotiation;
    private ControlProtocol.@Nullable Signal signal;
    private @Nullable Connection connection;
    private @Nullable Forwarder forwarder;
    private @Nullable Authenticator authenticator;
    private volatile @Nullable PseudowireStatus status;
    private volatile long lastBfdDrop;
    private volatile Optional<String> unexpectedSource = Optional.empty();

    public Pseudowire(ProviderEdge edge) {
        this.edge = edge;
        counters = new Counters(edge.totals);
        pingBudget = new PingBudget(edge);
    }

    public PseudowireStatus status() {
        return requireNonNull(status, "the pseudowire has not been configured");
    }

    public Counters counters() {
        return counters;
    }

    /** Present while there is a mis-connectivity defect (RFC 6428): what gave it away. */
    public Optional<String> unexpectedSource() {
        return unexpectedSource;
    }

    /** When a BFD packet was last dropped, on the engine's clock. */
    public OptionalLong lastBfdDrop() {
        return counters.get(Counter.BFD_DROPPED) == 0 ? OptionalLong.empty() : OptionalLong.of(lastBfdDrop);
    }

    /**
     * Applies a configuration. A change of path, labels or capabilities sets the pseudowire up again (RFC 5085 §4).
     *
     * @param circuit the interface that the configuration names, if it names one
     */
    public void configure(PseudowireConfig config, Tunnel tunnel, @Nullable Circuit circuit) {
        boolean same = connection != null && config().isSameConnection(config) && connection.tunnel.equals(tunnel);
        if (!same) {
            stopSignalling();
        }
        configured = config;
        pingBudget.setBandwidth(config.bandwidth());
        attach(config, circuit);
        if (same) {
            authenticate(config);
            connection().update(config);
        } else {
            start(tunnel);
        }
    }

    /** The configuration. Unlike that in the status, it is for the engine's thread. */
    public PseudowireConfig config() {
        return requireNonNull(configured);
    }

    /** Takes the news of its control protocol. Other terms set it up again (RFC 5085 §5.3). */
    public void negotiated(Negotiation next) {
        boolean changed = !next.equals(negotiation);
        negotiation = next;
        if (!next.terms().equals(connection().terms)) {
            reconnect(config(), connection().tunnel);
        } else if (changed) {
            refresh();
        }
    }

    /** The local faults. "Not forwarding" is left out while frames do flow, and while this end only waits for the peer. */
    public Faults faultsToSignal() {
        Faults faults = status().localFaults();
        boolean stopped = negotiation().terms().isPresent()
                && !status().forwarding()
                && !status().downReason().equals(Optional.of(DownReason.BFD_NOT_ESTABLISHED));
        return stopped
                ? faults
                : new Faults(faults.mask()
                        & ~Faults.NONE.with(Faults.Fault.NOT_FORWARDING, true).mask());
    }

    private void start(Tunnel tunnel) {
        negotiation = Negotiation.initial(config());
        reconnect(config(), tunnel);
        if (config().enabled() && !(config().setup() instanceof Setup.Fixed)) {
            signal = edge.controlProtocol(config().setup()).open(this, tunnel);
        }
    }

    private void stopSignalling() {
        if (signal != null) {
            signal.close();
            signal = null;
        }
    }

    void signalFaults() {
        if (signal != null) {
            signal.faultsChanged();
        }
    }

    Negotiation negotiation() {
        return requireNonNull(negotiation);
    }

    /** Takes the pseudowire down and sets it up again. */
    public void reset() {
        if (connection != null) {
            stopSignalling();
            start(connection().tunnel);
        }
    }

    /** Starts a ping, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable ping(PingRequest request, Pinger.Listener listener) {
        if (connection == null) {
            listener.ended(Optional.of("the pseudowire was deleted"));
            return () -> {};
        }
        return connection.pings.start(request, listener);
    }

    /** Starts a capture, and returns what stops it. */
    public Runnable capture(int count, Duration duration, Capture.Listener listener) {
        Capture capture = new Capture(this, edge.scheduler, count, duration, listener);
        captures.add(capture);
        return capture::stop;
    }

    /** Shows any captures the OAM packet that lies between an index and the end of a buffer. */
    void record(boolean outgoing, ByteBuf buffer, int start) {
        if (!captures.isEmpty()) {
            List.copyOf(captures)
                    .forEach(capture -> capture.record(outgoing, buffer.slice(start, buffer.writerIndex() - start)));
        }
    }

    /** Takes the pseudowire out of service for good. The peer's BFD is told; management, which asked for it, is not. */
    public void delete() {
        if (connection != null) {
            stopSignalling();
            attach(config(), null);
            connection().close();
            List.copyOf(captures).forEach(Capture::stop);
            connection = null;
        }
    }

    private void reconnect(PseudowireConfig config, Tunnel tunnel) {
        Connection old = connection;
        if (old != null) {
            old.close();
            if (old.bfd != null) {
                publish(old);
            }
        }
        authenticate(config);
        Connection next = new Connection(this, edge, config, tunnel);
        connection = next;
        next.open();
    }

    private void attach(PseudowireConfig config, @Nullable Circuit circuit) {
        if (forwarder != null && !forwarder.fits(config, circuit)) {
            forwarder.detach();
            forwarder = null;
        }
        if (forwarder == null && circuit != null) {
            forwarder = new Forwarder(this, config, circuit);
            forwarder.attach();
        }
    }

    /** The sequence numbers outlive a session, so that the peer need not wait to forget them. */
    private void authenticate(PseudowireConfig config) {
        authenticator = Authenticator.following(authenticator, config.authentication(), edge.unpredictable);
    }

    void refresh() {
        if (connection != null) {
            connection.refresh();
        }
    }

    /** Makes a new status visible, and raises the events that the difference calls for. */
    PseudowireStatus publish(Connection source) {
        unexpectedSource = source.unexpectedSource();
        PseudowireStatus before = status;
        PseudowireStatus after =
                Statuses.next(before, source, forwarder == null ? null : forwarder.circuit, edge.scheduler.now());
        status = after;
        if (forwarder != null) {
            forwarder.follow(after);
        }
        if (before != null) {
            Statuses.raiseEvents(before, after, edge.events);
        }
        return after;
    }

    Connection connection() {
        return requireNonNull(connection);
    }

    @Nullable
    Authenticator authenticator() {
        return authenticator;
    }

    boolean hasCircuit() {
        return forwarder != null;
    }

    /** Takes a customer's frame from the network. */
    void deliver(ByteBuf frame) {
        if (forwarder == null) {
            discard(Discard.NO_CIRCUIT);
        } else {
            forwarder.toCircuit(frame);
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
