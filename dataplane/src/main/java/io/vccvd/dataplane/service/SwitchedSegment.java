package io.vccvd.dataplane.service;

import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.forward.ExpiredBfd;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Overhead;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Segment;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.Discard;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One side of a switch. Its frames go to the other side's peer, and its own peer is told the other side's parameters and
 * status. Each side reads only the other's last status, and asks it to follow when its own has changed.
 */
final class SwitchedSegment implements Segment {
    /** Where the segment's OAM ends. */
    private enum Oam {
        /** At the far ends, unless its TTL ends here: both segments are MPLS. */
        END_TO_END,
        /** Here (RFC 6073 §9.2). */
        PER_SEGMENT
    }

    private final Pseudowire pseudowire;
    private final ExpiredBfd expiredBfd;
    private @Nullable SwitchedSegment other;

    /** Null before the first, and after the end. */
    private @Nullable PseudowireStatus status;

    /** What the present control channel was selected for. Null if that was before the pseudowire became a segment. */
    private volatile @Nullable Oam selectedFor;

    private boolean renegotiation;
    private boolean withheld;

    SwitchedSegment(Pseudowire pseudowire, Scheduler scheduler) {
        this.pseudowire = pseudowire;
        expiredBfd = new ExpiredBfd(scheduler);
    }

    void joinTo(@Nullable SwitchedSegment next) {
        other = next;
        if (equals(pseudowire.role())) {
            pseudowire.vccv().switchTo(next == null ? null : next.pseudowire.vccv());
            pseudowire.followRole();
        }
    }

    /** Acts on the other side's status. A control channel that was selected for another part needs a new set-up. */
    void follow() {
        if (!pseudowire.isConfigured() || !equals(pseudowire.role())) {
            return;
        }
        if (selectedFor == oam()) {
            pseudowire.followRole();
        } else {
            pseudowire.reset();
        }
    }

    /** Makes the pseudowire an end again, unless it has another role by now. */
    void leave() {
        pseudowire.resign(this);
    }

    private Oam oam() {
        PseudowireStatus beyond = beyond();
        return pseudowire.config().setup().isMpls()
                        && (beyond == null || beyond.config().setup().isMpls())
                ? Oam.END_TO_END
                : Oam.PER_SEGMENT;
    }

    private @Nullable PseudowireStatus beyond() {
        return other == null ? null : other.status;
    }

    @Override
    public void statusChanged(PseudowireStatus next) {
        status = next;
        if (other != null) {
            other.follow();
        }
    }

    @Override
    public void ended() {
        status = null;
        pseudowire.vccv().switchTo(null);
        if (other != null) {
            other.pseudowire.followRole();
        }
    }

    @Override
    public boolean isSegment() {
        return true;
    }

    /** Standby is a matter between the far ends, whose BFD must still cross (RFC 6870 §5.1). */
    @Override
    public boolean weighsStandby() {
        return true;
    }

    /** A switching PE answers pings, and has no session of its own with a peer whose session is with the far end. */
    @Override
    public Selection select(Selection agreed) {
        selectedFor = oam();
        if (selectedFor == Oam.PER_SEGMENT) {
            return agreed;
        }
        Set<CvType> pings = EnumSet.of(CvType.ICMP_PING, CvType.LSP_PING);
        pings.retainAll(agreed.cvTypes());
        return pings.isEmpty() ? Selection.NONE : new Selection(agreed.channel(), pings);
    }

    @Override
    public Faults toSignal(Faults own) {
        // A peer that has been given way to cannot see that a static segment beyond has not given way too.
        boolean mismatch = status != null && status.downReason().equals(Optional.of(DownReason.CONTROL_WORD_MISMATCH));
        boolean echo = other != null && other.isOnlyWithheld();
        return Relay.status(own.with(Faults.Fault.NOT_FORWARDING, mismatch), beyond(), echo, pseudowire.config());
    }

    /** Whether all that it lacks is the label that was withdrawn for the other peer's fault. */
    private boolean isOnlyWithheld() {
        return withheld && status != null && status.downReason().equals(Optional.of(DownReason.NOT_SIGNALLED));
    }

    @Override
    public boolean isToldOfFault() {
        PseudowireStatus beyond = beyond();
        return beyond != null && beyond.remoteFaults().inPseudowire();
    }

    @Override
    public void setWithheld(boolean now) {
        if (withheld != now) {
            withheld = now;
            if (other != null) {
                other.follow();
            }
        }
    }

    @Override
    public boolean passesOam() {
        return selectedFor == Oam.END_TO_END;
    }

    @Override
    public Action.OnPseudowire inbound(Action.OnPseudowire alone) {
        SwitchedSegment next = other;
        PseudowireStatus beyond = beyond();
        boolean endToEnd = oam() == Oam.END_TO_END;
        if (status != null && status.forwarding() && next != null && beyond != null && takesFrames(beyond)) {
            Action.Send send = next.pseudowire.sender().orElse(null);
            if (send != null && !endToEnd) {
                return new Action.Reframe(
                        asAgreed(send, beyond), next.pseudowire.counters().frames());
            } else if (send != null
                    && send.header() instanceof PwHeader.Mpls labels
                    && labels.controlWord() == hasControlWord(status)) {
                // Nothing says what a static segment's peer expects, unless that segment has settings of its own.
                boolean known = beyond.config().setup() instanceof Setup.Ldp
                        || beyond.config().loadBalancing().flowLabel().isUsed();
                boolean removes = known && !labels.spreading().label();
                return new Action.Switch(labels, next.pseudowire.counters().frames(), expiredBfd, removes);
            }
        }
        Discard reason = pseudowire.config().enabled() ? Discard.NOT_FORWARDING : Discard.DISABLED;
        return endToEnd ? new Action.Stranded(reason) : new Action.Drop(reason);
    }

    private static boolean hasControlWord(PseudowireStatus segment) {
        return segment.negotiation()
                .terms()
                .filter(terms -> terms.receivesControlWord())
                .isPresent();
    }

    /** An L2TP peer that says that its circuit is not active must be sent no frames (RFC 3931 §5.4.5). */
    private static boolean takesFrames(PseudowireStatus segment) {
        return segment.forwarding()
                && !(segment.config().setup() instanceof Setup.L2tp
                        && segment.remoteFaults().has(Faults.Fault.CIRCUIT_TRANSMIT));
    }

    /** Gives a frame the MTU and the VLAN ID (RFC 4448 §4.3) that a segment's peer has signalled. */
    private static Action.Send asAgreed(Action.Send send, PseudowireStatus segment) {
        int vlan = segment.negotiation()
                .terms()
                .map(terms -> terms.requests().vlan().orElse(CircuitPort.NO_VLAN))
                .orElse(CircuitPort.NO_VLAN);
        return new Action.Send(send.header(), send.tag(), vlan, Overhead.mtuOf(segment), send.numbers());
    }

    @Override
    public Optional<FarEnd> farEnd() {
        return Optional.ofNullable(beyond()).flatMap(beyond -> Relay.farEnd(beyond, pseudowire.config()));
    }

    @Override
    public boolean isOnPath(List<SwitchingPoint> path) {
        return Stream.of(status, beyond())
                .flatMap(Stream::ofNullable)
                .map(segment -> Optional.of(segment.tunnel().localAddress()))
                .anyMatch(ours -> path.stream().anyMatch(point -> point.local().equals(ours)));
    }

    @Override
    public boolean isCutOff() {
        PseudowireStatus beyond = beyond();
        return beyond != null
                && (!beyond.config().enabled()
                        || beyond.localFaults().has(Faults.Fault.PSN_RECEIVE)
                        || beyond.localFaults().has(Faults.Fault.PSN_TRANSMIT));
    }

    @Override
    public void passOnRenegotiation() {
        if (other != null) {
            other.renegotiation = true;
            other.follow();
        }
    }

    @Override
    public boolean takeRenegotiation() {
        boolean asked = renegotiation;
        renegotiation = false;
        return asked;
    }
}
