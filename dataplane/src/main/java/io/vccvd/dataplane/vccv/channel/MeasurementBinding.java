package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.FrameCounter;
import io.vccvd.dataplane.measure.MeasuredChannel;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.measure.MeasurementPoint;
import io.vccvd.dataplane.vccv.CcType;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Puts loss and delay measurement (RFC 6374) on a pseudowire's control channel, whichever it has now. The messages are no
 * CV type, so nothing advertises them; but they need a CC type that has an associated channel header.
 */
final class MeasurementBinding implements MeasuredChannel {
    private final VccvEndpoint.Owner owner;
    private final PingPolicer policer;
    private final MeasurementPoint point;
    private @Nullable ChannelSender sender;
    private boolean enabled;

    private boolean inStandby;

    /** The frames that it dropped in earlier times of standby, and its inbound errors when the present one began. */
    private long droppedInStandby;

    private long errorsBeforeStandby;

    /** For any thread to read. */
    private volatile String name = "";

    MeasurementBinding(MeasurementNode node, VccvEndpoint.Owner owner, PingPolicer policer) {
        this.owner = owner;
        this.policer = policer;
        point = new MeasurementPoint(node, this);
    }

    MeasurementPoint point() {
        return point;
    }

    /** Takes the present channel's sender and settings. A pseudowire that is disabled measures nothing. */
    void follow(ChannelSender next, ChannelSettings settings) {
        boolean setUpAgain = sender != null && !sender.equals(next);
        sender = next;
        enabled = settings.enabled();
        name = owner.name();
        point.configure(settings.measurement()
                .map(config -> enabled
                        ? config
                        : new MeasurementConfig(config.answers(), Optional.empty(), Optional.empty())));
        if (setUpAgain) {
            point.restart("the pseudowire was set up again");
        }
    }

    void setStandby(boolean next) {
        droppedInStandby = droppedInStandby();
        errorsBeforeStandby = owner.frames().get(FrameCounter.ERRORS_IN);
        inStandby = next;
    }

    /** A peer may send each frame on every member of a group. The copies that a member in standby drops are no loss. */
    private long droppedInStandby() {
        return droppedInStandby + (inStandby ? owner.frames().get(FrameCounter.ERRORS_IN) - errorsBeforeStandby : 0);
    }

    void close() {
        sender = null;
        point.close("the pseudowire was deleted");
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean isLsp() {
        return false;
    }

    @Override
    public Optional<String> obstacle() {
        if (sender == null) {
            return Optional.of("the pseudowire was deleted");
        }
        ChannelTerms terms = sender.terms();
        if (!terms.mpls()) {
            return Optional.of("loss and delay measurement is for MPLS, and this pseudowire is L2TPv3");
        } else if (!enabled) {
            return Optional.of("the pseudowire is disabled");
        } else if (terms.header().isEmpty()) {
            return Optional.of("the pseudowire has not been signalled");
        }
        // No CC type is selected where the two ends share no CV type. The sender then uses the control word.
        boolean onlyMeasures = terms.selection().channel().isEmpty()
                && terms.controlWord()
                && terms.advertised().and(terms.received()).has(CcType.CONTROL_WORD);
        return terms.sendsAch() || onlyMeasures
                ? Optional.empty()
                : Optional.of("measurement needs a control channel that has a control word, or the CC type gal");
    }

    @Override
    public ByteBuf begin(int channelType, int trafficClass) {
        return requireNonNull(sender).begin(channelType, trafficClass << 5);
    }

    @Override
    public void send(int trafficClass) {
        requireNonNull(sender).sendAmongFrames(trafficClass << 5);
    }

    @Override
    public boolean countsOctets() {
        return true;
    }

    @Override
    public long sent(boolean octets) {
        return owner.frames().get(octets ? FrameCounter.BYTES_OUT : FrameCounter.PACKETS_OUT);
    }

    @Override
    public long received(boolean octets) {
        return octets
                ? owner.frames().get(FrameCounter.BYTES_IN)
                : owner.frames().get(FrameCounter.PACKETS_IN) + droppedInStandby();
    }

    @Override
    public long readyToQueryAt() {
        return policer.readyToMeasureAt();
    }

    @Override
    public void queried(int bytes) {
        policer.sent(bytes);
    }

    @Override
    public boolean admitsResponse(int bytes) {
        return policer.admitMeasurement(bytes);
    }
}
