package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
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

    /** The discards which show that something arrives for this pseudowire, and that the two ends disagree about it. */
    private static final Set<Discard> REFUSALS = EnumSet.of(
            Discard.UNSOLICITED_VCCV,
            Discard.WRONG_SOURCE,
            Discard.BAD_TTL,
            Discard.BAD_CHECKSUM,
            Discard.WRONG_TRANSPORT_LABEL,
            Discard.CONTROL_WORD_MISMATCH,
            Discard.UNKNOWN_CHANNEL_TYPE,
            Discard.UNKNOWN_PAYLOAD,
            Discard.BFD_NOT_SELECTED,
            Discard.BFD_INVALID,
            Discard.BFD_WRONG_DISCRIMINATOR,
            Discard.BFD_AUTHENTICATION,
            Discard.COOKIE_MISMATCH,
            Discard.SUBLAYER_OR_COOKIE_MISMATCH);

    final Consumer<Discard> discarder = this::discard;
    final PingBudget pingBudget;
    final Inspector inspector;
    final List<Capture> captures = new ArrayList<>(0);
    final RateLimit statusPolicer = RateLimit.perSecond(STATUS_MESSAGES_PER_SECOND, STATUS_MESSAGES_PER_SECOND);

    private final ProviderEdge edge;
    private final Counters counters;
    private final RateLimit unsolicitedEvents = new RateLimit(UNSOLICITED_EVENT_SPACING, 1);

    /** The periodic ping's verdict, which outlives a connection. */
    boolean pingFailing;

    /** Whether the periodic ping that runs now has had a reply. */
    volatile boolean pingAnswered;

    private @Nullable PseudowireConfig configured;
    private @Nullable Negotiation negotiation;
    private ControlProtocol.@Nullable Signal signal;
    private @Nullable Connection connection;
    private @Nullable Forwarder forwarder;
    private @Nullable Authenticator authenticator;
    private volatile @Nullable PseudowireStatus status;
    private volatile @Nullable Discard lastRefusal;
    private volatile long lastRefusalAt;
    private volatile long lastBfdDrop;
    private volatile Optional<String> unexpectedSource = Optional.empty();

    public Pseudowire(ProviderEdge edge) {
        this.edge = edge;
        counters = new Counters(edge.totals);
        pingBudget = new PingBudget(edge);
        inspector = new Inspector(this, edge.scheduler);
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

    /** What harms its frames without taking it down. Any thread may ask. */
    public Findings findings() {
        return inspector.findings;
    }

    /** Says what runs, on the engine's thread, whenever the findings have changed. Any thread may call it. */
    public void watchFindings(Consumer<Pseudowire> watcher) {
        inspector.watcher = watcher;
    }

    /** Whether BFD or a periodic ping has shown that the path works. Without either, up only means not known to be down. */
    public boolean isVerified() {
        return status().bfd().map(bfd -> bfd.state() == BfdState.UP).orElse(pingAnswered && !status().pingFailing());
    }

    /** Why a packet that came for it was last refused, if that was after a time on the engine's clock. */
    public Optional<Discard> refusalSince(long time) {
        return Optional.ofNullable(lastRefusal).filter(_ -> lastRefusalAt - time > 0);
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
            inspector.close();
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
        lastRefusal = null;
        inspector.releaseIntruders();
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
        inspector.follow(after, source.tunnel);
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
        if (REFUSALS.contains(reason)) {
            lastRefusalAt = edge.scheduler.now();
            lastRefusal = reason;
            if (connection != null && connection.bfd != null) {
                connection.bfd.peerRefused();
            }
        }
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
