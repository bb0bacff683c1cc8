package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.measure.MeasurementListener;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One pseudowire's end of VCCV, for the pseudowire's whole life. It has one {@link ControlChannel} at a time, and keeps
 * what must outlive each: rate limits, captures, authentication's sequence numbers, and what pings have found.
 */
public final class VccvEndpoint {
    /** The pseudowire. It is called on the engine's thread, and never for a packet that brings no news. */
    public interface Owner {
        /** What another pseudowire's cross-connection calls this one. */
        String name();

        /** What direct loss measurement counts. */
        FrameCounters frames();

        /** BFD's state, the periodic ping's verdict or the peer's faults may have changed. */
        void channelChanged();

        /** Whether signalling runs, and the peer has yet to offer the pseudowire. */
        boolean awaitsPeer();

        /** What {@link #crossConnections} reports may have changed. */
        void crossConnectionChanged();

        /**
         * VCCV arrived that was not advertised. These calls are rate-limited.
         *
         * @param cvType empty if it is the channel that was not advertised
         */
        void unsolicited(CcType channel, Optional<CvType> cvType);
    }

    private final ChannelFactory factory;
    private final MeasurementNode measurementNode;
    private final RandomGenerator unpredictable;
    private final Lasting lasting;
    private final PingMonitor periodicPing;
    private @Nullable Authenticator authenticator;
    private volatile @Nullable ControlChannel channel;

    /** Made when it is first needed. Any thread may read it. */
    private volatile @Nullable MeasurementBinding measurement;

    private boolean inStandby;

    /** At a switching PE, the endpoint of the other segment. */
    private volatile @Nullable VccvEndpoint other;

    private int segments;
    private volatile Optional<HopProbe.Answer> farEnd = Optional.empty();

    /** The parts that each channel of an endpoint is given, and hands on to the next. */
    record Lasting(
            OamCounters counters,
            Policers policers,
            OamTap tap,
            CrossConnectionDetector crossConnections,
            Owner owner,
            VccvEndpoint endpoint) {}

    VccvEndpoint(
            ChannelFactory factory,
            MeasurementNode measurementNode,
            Scheduler scheduler,
            RandomGenerator unpredictable,
            OamCounters counters,
            Policers policers,
            Owner owner) {
        this.factory = factory;
        this.measurementNode = measurementNode;
        this.unpredictable = unpredictable;
        lasting = new Lasting(
                counters,
                policers,
                new OamTap(scheduler),
                new CrossConnectionDetector(scheduler, this::ping, owner),
                owner,
                this);
        periodicPing = new PingMonitor(scheduler, owner);
    }

    /** Makes the next channel, which sends nothing until it is opened. The one before must have been closed. */
    public ControlChannel newChannel(ChannelTerms terms, ChannelSettings settings) {
        lasting.counters().forgetRefusal();
        lasting.crossConnections().forgetIntruders();
        authenticate(settings);
        channel = factory.newChannel(terms, settings, authenticator, lasting, periodicPing);
        followMeasurement(settings);
        channel.setSegments(segments);
        forgetPath();
        return channel;
    }

    /** Makes this a segment that the node switches to another or, with null, one that ends here. */
    public void switchTo(@Nullable VccvEndpoint next) {
        other = next;
    }

    /** Says how many segments signalling has shown toward the far end, or 0. It is the TTL of CC type 3. */
    public void setSegments(int count) {
        segments = count;
        if (channel != null) {
            channel.setSegments(count);
        }
    }

    /** Its present channel, for a trace. Empty once it is deleted. */
    public Optional<Segment> segment() {
        return Optional.ofNullable(channel).map(ControlChannel::segment);
    }

    /** The far end's answer to the last ping that had to follow several segments to it. Any thread may ask. */
    public Optional<HopProbe.Answer> farEnd() {
        return farEnd;
    }

    void setFarEnd(Optional<HopProbe.Answer> found) {
        farEnd = found;
    }

    /** What pings and traces have found does not hold for other labels or names. */
    void forgetPath() {
        farEnd = Optional.empty();
        tellRouteMessages(/* deleted= */ false);
    }

    boolean hasSignalledSwitches() {
        return segments > 1;
    }

    /** Whether the node switches it to another MPLS segment. Any thread may ask. */
    public boolean isSwitched() {
        return onward().isPresent();
    }

    Optional<Segment> onward() {
        VccvEndpoint next = other;
        return next == null ? Optional.empty() : next.segment().filter(Segment::isMpls);
    }

    boolean awaitsPeer() {
        return lasting.owner().awaitsPeer();
    }

    OamCounters counters() {
        return lasting.counters();
    }

    @Nullable
    RouteMessages routeMessages() {
        return factory.routeMessages();
    }

    private void tellRouteMessages(boolean deleted) {
        RouteMessages messages = routeMessages();
        if (messages != null) {
            messages.changed(this, deleted);
        }
    }

    /** Applies new settings to the present channel, without setting it up again. */
    public void configure(ChannelSettings settings) {
        authenticate(settings);
        requireNonNull(channel).configure(settings, authenticator);
        followMeasurement(settings);
    }

    /** Keeps pings under 5 % of the pseudowire's bandwidth, in bits a second. */
    public void setBandwidth(OptionalLong bandwidth) {
        lasting.policers().pings().setBandwidth(bandwidth);
    }

    /** Starts a ping, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable ping(PingRequest request, Pinger.Listener listener) {
        return ping(request, LabelEntry.MAX_TTL, listener);
    }

    /** The same, with a TTL for the pseudowire's label. */
    public Runnable ping(PingRequest request, int labelTtl, Pinger.Listener listener) {
        if (channel == null) {
            listener.ended(Optional.of("the pseudowire was deleted"));
            return () -> {};
        }
        return channel.ping(request, labelTtl, listener);
    }

    /** Starts a measurement of loss or delay, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable measure(MeasurementRequest request, MeasurementListener listener) {
        return bindMeasurement().point().start(request, listener);
    }

    /** Empty until measurement has been configured or asked for. Any thread may ask. */
    public Optional<Measurements> measurements() {
        return Optional.ofNullable(measurement).map(MeasurementBinding::point);
    }

    /** Takes a message of RFC 6374, and returns why it was discarded, or null. */
    @Nullable
    Discard receiveMeasurement(int channelType, ByteBuf message) {
        MeasurementBinding binding = measurement;
        return binding == null ? Discard.UNKNOWN_CHANNEL_TYPE : binding.point().receive(channelType, message);
    }

    /** Says whether the pseudowire is a member of a redundancy group that another member serves. */
    public void setStandby(boolean next) {
        inStandby = next;
        MeasurementBinding binding = measurement;
        if (binding != null) {
            binding.setStandby(next);
        }
    }

    /** Hears that the pseudowire has come up. */
    public void cameUp() {
        Optional.ofNullable(measurement).ifPresent(binding -> binding.point().resume());
    }

    private void followMeasurement(ChannelSettings settings) {
        if (measurement != null || settings.measurement().isPresent()) {
            var _ = bindMeasurement();
        }
    }

    private MeasurementBinding bindMeasurement() {
        MeasurementBinding binding = measurement;
        if (binding == null) {
            binding = new MeasurementBinding(
                    measurementNode, lasting.owner(), lasting.policers().pings());
            binding.setStandby(inStandby);
            measurement = binding;
        }
        if (channel != null) {
            channel.carry(binding);
        }
        return binding;
    }

    /** Whether the periodic ping has lost as many probes in a row as its threshold, and has had no reply since. */
    public boolean isPingFailing() {
        return periodicPing.isFailing();
    }

    /** Whether the latest reply to the periodic ping that runs now came in band. Any thread may ask. */
    public boolean isPingAnswered() {
        return periodicPing.isAnswered();
    }

    public CrossConnectionDetector crossConnections() {
        return lasting.crossConnections();
    }

    public OamTap tap() {
        return lasting.tap();
    }

    /** For a pseudowire that is deleted, once its channel has been closed. */
    public void close() {
        channel = null;
        Optional.ofNullable(measurement).ifPresent(MeasurementBinding::close);
        tellRouteMessages(/* deleted= */ true);
        lasting.tap().stopAll();
        lasting.crossConnections().close();
    }

    /** The sequence numbers outlive a session, so that the peer need not wait to forget them. */
    private void authenticate(ChannelSettings settings) {
        authenticator = Authenticator.following(authenticator, settings.authentication(), unpredictable);
    }
}
