package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.ForwardingTable;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.measure.MeasurementListener;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.channel.VccvEndpoint;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A pseudowire from its creation to its deletion. Its counters, limits and history outlive each setting-up.
 *
 * <p>Whenever anything changes that it depends on (its configuration, its signalling, its tunnel, its circuit or what its
 * control channel has heard), it derives a new status, writes the forwarding table, raises events and tells its peer.
 *
 * <p>Any thread may read the status and the counters. The other methods are the engine's.
 */
public final class Pseudowire {
    private final Scheduler scheduler;
    private final Consumer<Event> events;
    private final ControlProtocols protocols;
    private final Counters counters;
    private final ForwardingTable.Writer table;
    private final VccvEndpoint vccv;
    private final FindingsPublisher findings;
    private final Runnable refresher = this::refresh;

    private @Nullable PseudowireConfig configured;

    /** The tunnel's configuration when the pseudowire's was applied. The tunnel itself takes an edit sooner. */
    private @Nullable TunnelConfig configuredTunnel;

    private @Nullable Negotiation negotiation;
    private ControlProtocol.@Nullable Signal signal;
    private @Nullable Connection connection;
    private @Nullable Attachment attachment;
    private volatile Role role = Role.ALONE;

    /** False while a connection is being opened or closed, when what its channel reports is not yet news. */
    private boolean connected;

    private volatile @Nullable PseudowireStatus status;
    private volatile Optional<String> unexpectedSource = Optional.empty();

    public Pseudowire(ProviderEdge edge) {
        scheduler = edge.scheduler();
        events = edge.events();
        protocols = edge.protocols();
        counters = new Counters(
                edge.totals(),
                () -> Optional.ofNullable(status)
                        .map(now -> new Offender.Owner(false, now.config().name())));
        table = edge.table().newWriter();
        vccv = edge.vccv().newEndpoint(counters.oam(), new ChannelNews());
        findings = new FindingsPublisher(vccv.crossConnections());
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
        return findings.findings();
    }

    /** Says what runs, on the engine's thread, whenever the findings have changed. Any thread may call it. */
    public void watchFindings(Consumer<Pseudowire> watcher) {
        findings.watch(() -> watcher.accept(this));
    }

    /** Whether BFD or a periodic ping has shown that the path works. Without either, up only means not known to be down. */
    public boolean isVerified() {
        PseudowireStatus present = status();
        return present.bfd()
                .map(bfd -> bfd.state() == BfdState.UP)
                .orElse(vccv.isPingAnswered() && !present.pingFailing());
    }

    /** Whether it is a segment through which the far ends' BFD and pings pass, so that only they can verify it. */
    public boolean passesOam() {
        return role instanceof Segment segment && segment.passesOam();
    }

    /** Why a packet that came for it was last refused, if that was after a time on the engine's clock. */
    public Optional<Discard> refusalSince(long time) {
        return counters.oam().refusalSince(time);
    }

    /** Whether the last VCCV on a CC type that was not advertised showed that the peer's control word setting is not ours. */
    @Internal
    public boolean controlWordDiffers() {
        return counters.oam().controlWordDiffers();
    }

    /** Empty if a type of Seamless BFD has never been selected. Any thread may ask. */
    public Optional<SbfdStatus> sbfd() {
        return counters.oam().sbfd();
    }

    /** When a BFD packet was last dropped, on the engine's clock. */
    public OptionalLong lastBfdDrop() {
        return counters.oam().lastBfdDrop();
    }

    /**
     * Applies a configuration. Other ends, new labels or new capabilities set the pseudowire up again (RFC 5085 §4).
     *
     * @param circuit the interface that the configuration names, if it names one
     */
    public void configure(PseudowireConfig config, Tunnel tunnel, @Nullable Circuit circuit) {
        boolean same = connection != null
                && (connection.tunnel().equals(tunnel) || !config().tunnel().equals(config.tunnel()))
                && Restarts.ofPseudowire(config(), requireNonNull(configuredTunnel), config, tunnel.config())
                        .isEmpty();
        if (!same) {
            stopSignalling();
        }
        configured = config;
        configuredTunnel = tunnel.config();
        vccv.setBandwidth(config.bandwidth());
        attach(circuit);
        if (same) {
            moveTo(tunnel);
            connection().follow(config);
            vccv.configure(ChannelConfig.settings(config));
            refresh();
        } else {
            start(tunnel);
        }
    }

    /** The configuration. Unlike that in the status, it is for the engine's thread. */
    public PseudowireConfig config() {
        return requireNonNull(configured);
    }

    /** Applies what LDP or L2TP negotiated. New labels or capabilities set the pseudowire up again (RFC 5085 §5.3). */
    public void negotiated(Negotiation next) {
        boolean changed = !next.equals(negotiation);
        setNegotiation(next);
        if (!next.terms().equals(connection().terms())) {
            reconnect(tunnel());
        } else if (changed) {
            refresh();
        }
    }

    /** What the peer is told: the local faults, and what its role adds, such as the standby bit. */
    public Faults faultsToSignal() {
        return role.toSignal(ownFaults());
    }

    /** Takes a role in a larger service, in place of the one that it had. It need not be configured yet. */
    @Internal
    public void assume(Role next) {
        Role old = role;
        if (!next.equals(old)) {
            role = next;
            old.ended();
            if (old.isSegment() == next.isSegment()) {
                refresh();
            } else {
                reset();
            }
        }
    }

    /** Gives a role up, unless another has taken its place. */
    @Internal
    public void resign(Role old) {
        if (role.equals(old)) {
            assume(Role.ALONE);
        }
    }

    @Internal
    public Role role() {
        return role;
    }

    /** Its end of the control channel. */
    @Internal
    public VccvEndpoint vccv() {
        return vccv;
    }

    /** Acts on new answers of its role. The status stays as it is, so the role is not told of it again. */
    @Internal
    public void followRole() {
        if (connected) {
            table.write(entries(connection(), status()));
            vccv.setStandby(!role.holdsCircuit());
            showCarrier();
            tellPeer();
        }
    }

    /** Whether it has been configured, and has not been deleted. */
    @Internal
    public boolean isConfigured() {
        return connection != null && status != null;
    }

    /** How to send it a frame as it is. Empty while it is disabled, has no terms, or has a tunnel that carries nothing. */
    @Internal
    public Optional<Action.Send> sender() {
        return connected && config().enabled() && tunnel().carries()
                ? connection().entries().map(entries -> entries.sendUnchanged(config().mtu()))
                : Optional.empty();
    }

    /** The local faults. "Not forwarding" is left out while frames do flow, and while this end only waits for the peer. */
    private Faults ownFaults() {
        Faults faults = status().localFaults();
        boolean stopped = negotiation().terms().isPresent()
                && !status().forwarding()
                && !status().downReason().equals(Optional.of(DownReason.BFD_NOT_ESTABLISHED));
        return stopped
                ? faults
                : new Faults(faults.mask()
                        & ~Faults.NONE.with(Faults.Fault.NOT_FORWARDING, true).mask());
    }

    /** Takes the pseudowire down and sets it up again. */
    public void reset() {
        if (connection != null) {
            stopSignalling();
            start(tunnel());
        }
    }

    /** Starts a ping, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable ping(PingRequest request, Pinger.Listener listener) {
        return vccv.ping(request, listener);
    }

    /** The same, with a TTL for the pseudowire's label. The node at which it expires answers; 255 is the far end. */
    @Internal
    public Runnable ping(PingRequest request, int labelTtl, Pinger.Listener listener) {
        return vccv.ping(request, labelTtl, listener);
    }

    /** Starts a measurement of loss or delay, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable measure(MeasurementRequest request, MeasurementListener listener) {
        return vccv.measure(request, listener);
    }

    /** Empty until measurement has been configured or asked for. Any thread may ask. */
    public Optional<Measurements> measurements() {
        return vccv.measurements();
    }

    /** Starts a capture, and returns what stops it. */
    public Runnable capture(int count, Duration duration, Capture.Listener listener) {
        return Capture.start(vccv.tap(), count, duration, listener);
    }

    /** Takes the pseudowire out of service for good. The peer's BFD is told; management, which asked for it, is not. */
    public void delete() {
        if (connection != null) {
            stopSignalling();
            attach(null);
            table.write(List.of());
            close(connection());
            connection = null;
            findings.close();
            vccv.close();
            resign(role);
        }
    }

    /** The tunnel that it was last configured with. */
    Tunnel tunnel() {
        return connection().tunnel();
    }

    private void start(Tunnel tunnel) {
        setNegotiation(Negotiation.initial(config()));
        reconnect(tunnel);
        if (config().enabled() && !(config().setup() instanceof Setup.Fixed)) {
            signal = protocols.of(config().setup()).open(this, tunnel);
        }
    }

    /** CC type 3 needs a TTL that ends at the far end, one more than the switching PEs between (RFC 6073 §9.6.2.1). */
    private void setNegotiation(Negotiation next) {
        negotiation = next;
        int points = next.remote().map(offer -> offer.switchingPoints().size()).orElse(0);
        vccv.setSegments(points == 0 ? 0 : points + 1);
    }

    private void stopSignalling() {
        if (signal != null) {
            signal.close();
            signal = null;
        }
    }

    private void reconnect(Tunnel tunnel) {
        Connection old = connection;
        if (old != null) {
            close(old);
            if (old.channel().bfdStatus().isPresent()) {
                // Management hears that the old session has ended, before it hears of the new one.
                publish(old, adopt(old));
            }
        }
        Connection next =
                new Connection(config(), tunnel, negotiation().terms(), role, vccv, counters.frames(), scheduler);
        connection = next;
        if (config().setup() instanceof Setup.StaticL2tp session) {
            protocols.claimSession(session.inbound());
        }
        tunnel.addRider(refresher);
        next.channel().open();
        connected = true;
        refresh();
    }

    private void close(Connection old) {
        connected = false;
        leave(old.tunnel());
        old.channel().close(/* withdrawStatus= */ config().statusRefresh().isEmpty());
    }

    private void moveTo(Tunnel next) {
        if (!tunnel().equals(next)) {
            leave(tunnel());
            connection().moveTo(next);
            next.addRider(refresher);
        }
    }

    private void leave(Tunnel tunnel) {
        tunnel.removeRider(refresher);
        tunnel.setWitness(this, Optional.empty());
    }

    private void attach(@Nullable Circuit circuit) {
        if (attachment != null && !attachment.isOn(circuit)) {
            attachment.detach();
            attachment = null;
        }
        if (attachment != null) {
            attachment.configure(config());
        } else if (circuit != null) {
            attachment = new Attachment(config(), circuit, refresher);
            attachment.attach();
        }
    }

    /** Works the status out again, and acts on it: first the frames, then management, then the peer. */
    private void refresh() {
        if (!connected) {
            return;
        }
        Connection present = connection();
        PseudowireStatus before = adopt(present);
        table.write(entries(present, status()));
        vccv.setStandby(!role.holdsCircuit());
        present.tunnel().setWitness(this, status().bfd());
        publish(present, before);
        tellPeer();
    }

    private void tellPeer() {
        connection().channel().announce(role.toSignal(status().localFaults()), faultsToSignal());
        if (signal != null) {
            signal.faultsChanged();
        }
    }

    /** Derives a new status, makes it visible and tells the role. Returns the status that it replaces. */
    private @Nullable PseudowireStatus adopt(Connection source) {
        unexpectedSource = source.channel().unexpectedSource();
        PseudowireStatus before = status;
        status = new OperationalStatus(
                        config(),
                        negotiation(),
                        source,
                        Optional.ofNullable(attachment).map(Attachment::status),
                        vccv.isPingFailing(),
                        !role.weighsStandby())
                .after(before, scheduler.now());
        if (before != null && !before.isUp() && status().isUp()) {
            vccv.cameUp();
        }
        role.statusChanged(status());
        return before;
    }

    private List<Entry> entries(Connection present, PseudowireStatus next) {
        TableEntries entries = present.entries().orElse(null);
        return entries == null
                ? TableEntries.withoutTerms(next, role.holdsCircuit() ? attachment : null, counters.frames())
                : entries.under(
                        next, attachment, present.channel().unexpectedSource().isPresent(), role);
    }

    /** Shows the customer and management how the status differs from the one before. */
    private void publish(Connection source, @Nullable PseudowireStatus before) {
        PseudowireStatus after = status();
        showCarrier();
        if (before != null) {
            StatusEvents.raise(before, after, !role.weighsStandby(), events);
        }
        findings.follow(after, source.tunnel(), role.isSegment());
    }

    private void showCarrier() {
        if (attachment != null) {
            attachment.follow(status(), role.showsCarrier());
        }
    }

    private Negotiation negotiation() {
        return requireNonNull(negotiation);
    }

    private Connection connection() {
        return requireNonNull(connection);
    }

    /** What the control channel reports. */
    private final class ChannelNews implements VccvEndpoint.Owner {
        @Override
        public String name() {
            return config().name();
        }

        @Override
        public FrameCounters frames() {
            return counters.frames();
        }

        @Override
        public void channelChanged() {
            refresh();
        }

        @Override
        public boolean awaitsPeer() {
            return status().downReason().equals(Optional.of(DownReason.NOT_SIGNALLED));
        }

        @Override
        public void crossConnectionChanged() {
            findings.publish();
        }

        @Override
        public void unsolicited(CcType channel, Optional<CvType> cvType) {
            events.accept(new Event.Unsolicited(status(), channel, cvType, counters.get(Discard.UNSOLICITED_VCCV)));
        }
    }
}
