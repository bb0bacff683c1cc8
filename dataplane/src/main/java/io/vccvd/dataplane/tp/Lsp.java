package io.vccvd.dataplane.tp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.forward.ForwardingTable;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementListener;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.measure.MeasurementPoint;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.Discriminators;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An LSP from its creation to its deletion.
 *
 * <p>Any thread may read the status, the last trace and the counters. The other methods are the engine's.
 */
public final class Lsp {
    /** The reasons for which an LSP discards. */
    public static final Set<Discard> DISCARDS = Collections.unmodifiableSet(EnumSet.of(
            Discard.MALFORMED,
            Discard.WRONG_SOURCE,
            Discard.BAD_TTL,
            Discard.BAD_CHECKSUM,
            Discard.WRONG_TRANSPORT_LABEL,
            Discard.UNKNOWN_CHANNEL_TYPE,
            Discard.UNKNOWN_PAYLOAD,
            Discard.BFD_NOT_SELECTED,
            Discard.BFD_INVALID,
            Discard.BFD_WRONG_DISCRIMINATOR,
            Discard.BFD_AUTHENTICATION,
            Discard.RATE_LIMITED,
            Discard.UNEXPECTED_REPLY,
            Discard.SEND_FAILED,
            Discard.TOO_BIG,
            Discard.CONTROL_AUTHENTICATION,
            Discard.MIS_CONNECTIVITY,
            Discard.TTL_EXPIRED,
            Discard.LSP_INCOMPLETE,
            Discard.VERIFICATION_DISABLED));

    private static final int MESSAGES_PER_SECOND = 1000;
    private static final int MESSAGE_BURST = 200;

    private final LocalNode node;
    private final OamReceiver oam;
    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final Discriminators discriminators;
    private final LspListener listener;
    private final ForwardingTable.Writer table;
    private final Counters counters;
    private final Requests requests;
    private final Carrier carrier;
    private final MeasurementNode measurementNode;

    /** For all OAM but BFD. */
    private final RateLimit policer = RateLimit.perSecond(MESSAGES_PER_SECOND, MESSAGE_BURST);

    private final Runnable refresher = this::refresh;
    private @Nullable LspConfig config;
    private LspConfig.Role role = LspConfig.Role.TRANSIT;
    private List<Side> sides = List.of();
    private @Nullable LspSession session;

    /** It outlives a session, so that the peer accepts the next one's sequence numbers at once. */
    private @Nullable Authenticator authenticator;

    private boolean configuring;
    private volatile @Nullable LspStatus status;

    /** Made when it is first needed. */
    private volatile @Nullable MeasurementPoint measurement;

    public Lsp(LabelSwitch shared) {
        ProviderEdge edge = shared.edge();
        node = shared.node();
        oam = shared.oam();
        scheduler = shared.scheduler();
        unpredictable = shared.unpredictable();
        listener = shared.listeners();
        discriminators = edge.vccv().discriminators();
        measurementNode = edge.vccv().measurement();
        table = edge.table().newWriter();
        counters = new Counters(
                edge.totals(),
                () -> Optional.ofNullable(status)
                        .map(now -> new Offender.Owner(true, now.config().name())));
        carrier = new Carrier(counters.frames());
        requests = new Requests(this, node, scheduler, unpredictable, listener, counters.discards());
    }

    public LspStatus status() {
        return requireNonNull(status, "the LSP has not been configured");
    }

    /** OAM that starts or ends here counts as VCCV. Packets are those that are swapped, or are a pseudowire's. */
    public Counters counters() {
        return counters;
    }

    public Optional<TraceResult> lastTrace() {
        return requests.lastTrace();
    }

    /** When a BFD packet was last dropped, on the engine's clock. */
    public OptionalLong lastBfdDrop() {
        return counters.oam().lastBfdDrop();
    }

    /** The link of the tunnels that ride this LSP. */
    public Link link() {
        return carrier;
    }

    /** Keeps a tunnel that has {@link #link} supplied with its labels and its state. */
    public void carry(Tunnel tunnel) {
        carrier.add(tunnel);
    }

    public void drop(Tunnel tunnel) {
        carrier.remove(tunnel);
    }

    /** Applies a configuration. The BFD session outlives a change of labels or tunnels, but not one of identifiers. */
    public void configure(LspConfig next, Optional<Tunnel> towardA, Optional<Tunnel> towardZ) {
        LspConfig.Role nextRole = next.roleOf(node.id());
        boolean same = config != null && config.isSameAs(role, next, nextRole);
        if (!same || next.monitoring().isEmpty()) {
            stopSession();
        }
        if (!same) {
            requests.forget("the LSP was given other identifiers");
        }
        boolean otherLegs = config != null
                && !(config.towardA().equals(next.towardA()) && config.towardZ().equals(next.towardZ()));
        if (otherLegs) {
            requests.forgetSuccess();
        }
        configuring = true;
        config = next;
        role = nextRole;
        replaceSides(Stream.of(
                        next.towardA()
                                .filter(_ -> role != LspConfig.Role.A_END)
                                .map(leg -> new Side(this, towardA.orElseThrow(), leg, next.id(), node, oam)),
                        next.towardZ()
                                .filter(_ -> role != LspConfig.Role.Z_END)
                                .map(leg -> new Side(
                                        this,
                                        towardZ.orElseThrow(),
                                        leg,
                                        next.id().reversed(),
                                        node,
                                        oam)))
                .flatMap(Optional::stream)
                .toList());
        next.monitoring().filter(_ -> isEnd()).ifPresent(this::monitor);
        requests.schedule(next.schedule().filter(_ -> isEnd()));
        configuring = false;
        refresh();
        if (!same || otherLegs) {
            Optional.ofNullable(measurement)
                    .ifPresent(point -> point.restart("the LSP was given other identifiers or labels"));
        }
    }

    /** Takes the LSP out of service for good, and tells the peer's BFD. */
    public void delete() {
        stopSession();
        requests.forget("the LSP was deleted");
        Optional.ofNullable(measurement).ifPresent(point -> point.close("the LSP was deleted"));
        replaceSides(List.of());
        table.write(List.of());
        carrier.setFirstHop(null);
        config = null;
    }

    /** Starts a trace, and returns what stops it. */
    public Runnable trace(TraceRequest request, TraceResult.Listener listener) {
        return requests.trace(request, listener);
    }

    /** Starts a ping (RFC 6426) of the node at which a TTL expires, or else of the far end. Returns what stops it. */
    public Runnable ping(PingRequest request, Encapsulation encapsulation, int ttl, Pinger.Listener listener) {
        return requests.ping(request, encapsulation, ttl, listener);
    }

    /** Says what this end answers and measures from now on (RFC 6374). */
    public void configureMeasurement(Optional<MeasurementConfig> settings) {
        if (config != null && (measurement != null || settings.isPresent())) {
            measurementPoint().configure(settings);
        }
    }

    /** Starts a measurement of loss or delay, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable measure(MeasurementRequest request, MeasurementListener results) {
        return measurementPoint().start(request, results);
    }

    /** Empty until measurement has been configured or asked for. Any thread may ask. */
    public Optional<Measurements> measurements() {
        return Optional.ofNullable(measurement);
    }

    @Nullable
    Discard receiveMeasurement(int channelType, ByteBuf message) {
        MeasurementPoint point = measurement;
        return point == null || !isEnd() ? Discard.UNKNOWN_CHANNEL_TYPE : point.receive(channelType, message);
    }

    private MeasurementPoint measurementPoint() {
        MeasurementPoint point = measurement;
        if (point == null) {
            point = new MeasurementPoint(
                    measurementNode, new LspMeasurement(this, carrier.countTraffic(), oam, scheduler));
            measurement = point;
        }
        return point;
    }

    boolean isEnd() {
        return role != LspConfig.Role.TRANSIT;
    }

    /** The one side of a MEP. */
    @Nullable
    Side end() {
        return isEnd() && !sides.isEmpty() ? sides.getFirst() : null;
    }

    Requests requests() {
        return requests;
    }

    /** Whether a message other than BFD may be processed now. */
    boolean admitsMessage(long now) {
        return policer.take(now);
    }

    /** Whether a measurement's query would leave room for pings. */
    boolean hasRoomToSpare(long now) {
        return policer.allowsSparing(now);
    }

    @Nullable
    Discard receiveBfd(int channelType, ByteBuf message, BfdPacket packet) {
        if (session == null) {
            return isEnd() ? Discard.BFD_NOT_SELECTED : Discard.TTL_EXPIRED;
        }
        counters.oam().count(OamCounter.BFD_IN);
        Discard fault = session.receive(channelType, message, packet);
        if (fault != null) {
            counters.oam().countBfdDrop(scheduler.now());
        }
        return fault;
    }

    /** Works the status out again, writes the forwarding table, and tells the listeners and the tunnels that ride it. */
    void refresh() {
        if (config == null || configuring) {
            return;
        }
        Optional<String> unexpectedSource = session == null ? Optional.empty() : session.unexpectedSource();
        table.write(LspEntries.of(sides, carrier, unexpectedSource.isPresent(), counters.frames()));
        long now = scheduler.now();
        Optional<LspStatus> before = Optional.ofNullable(status);
        Optional<BfdStatus> bfd = session == null ? Optional.empty() : session.status();
        sides.forEach(side -> side.tunnel().setWitness(this, bfd));
        Optional<DownReason> reason = downReason(bfd);
        BfdHistory history = before.map(LspStatus::bfdHistory).orElse(BfdHistory.EMPTY);
        Optional<BfdState> earlier = BfdStatus.earlierState(before.flatMap(LspStatus::bfd), bfd);
        LspStatus after = new LspStatus(
                config,
                role,
                reason,
                before.map(LspStatus::createdAt).orElse(now),
                before.filter(old -> old.isUp() == reason.isEmpty())
                        .map(LspStatus::changedAt)
                        .orElse(now),
                bfd,
                earlier.map(state -> history.after(state, bfd.orElseThrow(), now))
                        .orElse(history),
                unexpectedSource);
        if (after.isUp() && before.filter(LspStatus::isUp).isEmpty()) {
            Optional.ofNullable(measurement).ifPresent(MeasurementPoint::resume);
        }
        status = after;
        if (!before.equals(Optional.of(after))) {
            listener.changed(this, before, after);
        }
        carrier.follow(after, end());
    }

    private Optional<DownReason> downReason(Optional<BfdStatus> bfd) {
        if (sides.size() < (isEnd() ? 1 : 2) || !sides.stream().allMatch(side -> side.sends() && side.receives())) {
            return Optional.of(DownReason.LSP_INCOMPLETE);
        }
        return sides.stream().allMatch(side -> side.tunnel().isUp())
                ? bfd.flatMap(DownReason::of)
                        .or(() -> Optional.of(DownReason.TUNNEL_DOWN)
                                .filter(_ -> sides.stream()
                                        .anyMatch(side -> side.tunnel().fault().isPresent())))
                : Optional.of(DownReason.TUNNEL_DOWN);
    }

    private void replaceSides(List<Side> next) {
        for (Side side : sides) {
            node.remove(side);
            side.tunnel().unwatch(refresher);
            side.tunnel().setWitness(this, Optional.empty());
        }
        sides = next;
        for (Side side : sides) {
            side.setOnward(sides.stream()
                    .filter(other -> !other.equals(side))
                    .findAny()
                    .orElse(null));
            node.add(side);
            side.tunnel().watch(refresher);
        }
    }

    private void monitor(LspConfig.Monitoring settings) {
        authenticator = Authenticator.following(authenticator, settings.authentication(), unpredictable);
        if (session == null) {
            LspId id = requireNonNull(config).id();
            session = new LspSession(
                    this,
                    role == LspConfig.Role.A_END ? id : id.reversed(),
                    settings.bfd(),
                    authenticator,
                    discriminators,
                    scheduler);
            session.start();
        } else {
            session.configure(settings.bfd(), authenticator);
        }
    }

    private void stopSession() {
        if (session != null) {
            session.stop();
            session = null;
        }
    }
}
