package io.vccvd.dataplane.service;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.GroupConfig.Mode;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.CvType;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a group knows of one of its pseudowires, and of what the peer has said on it. */
final class Member {
    /** How long the rest of the peer's news of one event is waited for. */
    private static final long NEWS_TIME = MILLISECONDS.toNanos(100);

    private static final long NEVER = Long.MAX_VALUE;

    private String name = "";
    private int rank;

    /** Null before the pseudowire is configured, and once it has left the group. */
    private @Nullable PseudowireStatus status;

    private boolean sound;
    private boolean statusChannel;
    private Faults remote = Faults.NONE;
    private long soundSince = NEVER;
    private long outdoneSince = NEVER;
    private boolean hasBeenUsable;
    private boolean usable;
    private long usableSince;
    private boolean peerStandby;
    private long peerStandbySince;
    private boolean heardStandby;
    private boolean peerRequests;
    private boolean invited;
    private boolean awaited;
    private boolean revertible = true;
    private long noRevertBefore = Long.MIN_VALUE;

    Member(Pseudowire pseudowire) {
        take(pseudowire.isConfigured() ? pseudowire.status() : null);
    }

    /** Takes its name, and its place in the order of precedence. A new place lifts a bar on reverting to it. */
    void place(String newName, int newRank) {
        revertible |= rank != newRank;
        name = newName;
        rank = newRank;
    }

    /** Takes the pseudowire's status. {@link #observe} then works out what follows from it. */
    void take(@Nullable PseudowireStatus next) {
        status = next;
        sound = next != null && next.downReason().orElse(DownReason.REMOTE_STANDBY) == DownReason.REMOTE_STANDBY;
        remote = next == null ? Faults.NONE : next.remoteFaults();
        statusChannel = next != null && hasStatusChannel(next);
    }

    private static boolean hasStatusChannel(PseudowireStatus status) {
        if (status.config().setup() instanceof Setup.Fixed numbers) {
            return numbers.isMpls() && status.config().statusRefresh().isPresent();
        }
        Optional<Terms> terms = status.negotiation().terms();
        return terms.isEmpty() || terms.get().statusSignalled();
    }

    /**
     * Notes what has changed since the last call.
     *
     * @param all the group's members
     * @param mode this end's
     */
    void observe(List<Member> all, Mode mode, Deadlines time) {
        long now = time.now();
        boolean wasUsable = usable;
        boolean outdone = isOutdone(all, mode, time);
        usable = hasRecovered(time) && !outdone;
        hasBeenUsable |= usable;
        if (usable && !wasUsable) {
            usableSince = now;
            revertible = true;
            noRevertBefore = Long.MIN_VALUE;
        }
        boolean standby = remote.has(Faults.Fault.STANDBY);
        boolean requests = usable && remote.requestsSwitchover();
        // A master has no need of the request bit, and L2TP has none: both ask by taking a member out of standby.
        boolean activated = usable
                && wasUsable
                && peerStandby
                && !standby
                && (!hasRequestBit() || (mode == Mode.SLAVE && !standbyMayHaveExpired()));
        invited = usable && (requests || !standby) && (invited || activated || (requests && !peerRequests));
        if (standby && !peerStandby) {
            peerStandbySince = now;
        }
        peerStandby = standby;
        heardStandby |= standby;
        peerRequests = requests;
    }

    /** A status message expires when its path is cut, and without BFD nothing tells that from an activation. */
    private boolean standbyMayHaveExpired() {
        PseudowireStatus present = requireNonNull(status);
        return present.config().setup() instanceof Setup.Fixed && present.bfd().isEmpty();
    }

    /** When BFD comes up again, the peer's status from just before may be on its way, and take the member down once more. */
    private boolean hasRecovered(Deadlines time) {
        soundSince = sound ? Math.min(soundSince, time.now()) : NEVER;
        return sound
                && (!statusChannel
                        || !hasBeenUsable
                        || soundSince <= usableSince
                        || time.hasCome(soundSince + NEWS_TIME));
    }

    /** Whether a circuit is lacking at either of its ends, while another member has one there. */
    private boolean isOutdone(List<Member> all, Mode mode, Deadlines time) {
        boolean here = false;
        boolean there = false;
        for (Member other : all) {
            here |= !hasBeenUsable && other.hasCircuit() && !hasCircuit();
            there |= remote.inCircuit() && other.reachesFarCircuit(mode);
        }
        // A peer with one circuit tells of its fault, and of the repair, on each member in turn.
        outdoneSince = there ? Math.min(outdoneSince, time.now()) : NEVER;
        return here || (there && time.hasCome(outdoneSince + NEWS_TIME));
    }

    /** A running pseudowire that joins the group is given the circuit a moment later, and is not chosen until then. */
    private boolean hasCircuit() {
        return status != null && status.circuit().isPresent();
    }

    private boolean reachesFarCircuit(Mode mode) {
        if (!sound || remote.inCircuit() || (mode != Mode.MASTER && remote.has(Faults.Fault.STANDBY))) {
            return false;
        }
        // The silence of a member that could not tell of a fault proves nothing.
        return statusChannel
                || requireNonNull(status)
                        .selection()
                        .bfd()
                        .filter(CvType::signalsStatus)
                        .isPresent();
    }

    String name() {
        return name;
    }

    boolean isPreferredTo(Member other) {
        return rank < other.rank;
    }

    boolean isUsable() {
        return usable;
    }

    long usableSince() {
        return usableSince;
    }

    /** Whether it would carry frames, which by default it does even while BFD is down. */
    boolean canForward() {
        return status != null && status.forwarding();
    }

    /** Whether an operator at this end has disabled it, or has taken it out of the group. */
    boolean isWithdrawn() {
        return status == null || !status.config().enabled();
    }

    /** Whether it is down, and neither signalling nor a BFD session that both ends run will have told the peer so. */
    boolean mayHaveFailedUnseen() {
        if (sound || status == null || !(status.config().setup() instanceof Setup.Fixed)) {
            return false;
        }
        return status.selection().bfd().isEmpty() || isProvenByBfd();
    }

    /** Whether it is down only because the peer says "not forwarding", as one that takes our standby bit for a fault may. */
    boolean isOnlyIdleAtPeer() {
        return status != null
                && status.downReason().orElse(null) == DownReason.REMOTE_FAULT
                && remote.withoutRedundancy().mask() == 1 << Faults.Fault.NOT_FORWARDING.ordinal();
    }

    boolean isProvenByBfd() {
        return status != null && status.bfd().isPresent() && status.bfd().get().state() == BfdState.UP;
    }

    /** Whether it keeps its labels while the peer's LDP restarts (RFC 3478), so that no bit can be sent for now. */
    boolean isStale() {
        return status != null
                && status.negotiation().terms().isPresent()
                && !status.negotiation().detail().isEmpty();
    }

    boolean hasStatusChannel() {
        return statusChannel;
    }

    boolean hasRequestBit() {
        return status != null && status.config().setup().isMpls();
    }

    /** Whether it is usable, and the peer says by its status channel that it is active there. */
    boolean isActiveAtPeer() {
        return usable && statusChannel && !peerStandby;
    }

    /** Whether it is usable, but the two ends cannot tell each other whether they use it. */
    boolean isMute() {
        return usable && !statusChannel && !peerStandby;
    }

    boolean isStandbyAtPeer() {
        return peerStandby;
    }

    long standbyAtPeerSince() {
        return peerStandbySince;
    }

    /** Whether the peer has ever set the standby bit on it, and so is known to send on one member at a time. */
    boolean peerKnowsStandby() {
        return heardStandby;
    }

    /** Whether the peer has asked for a switchover to it, and this end has yet to honour or decline that. */
    boolean isInvited() {
        return invited;
    }

    boolean isRequestedByPeer() {
        return peerRequests;
    }

    void clearInvitation() {
        invited = false;
    }

    /** Whether this end has the higher address on it, and so prevails when both make a request (RFC 6870 §6.3.1). */
    boolean prevails() {
        TunnelConfig tunnel = requireNonNull(status).tunnel();
        return Arrays.compareUnsigned(
                        tunnel.localAddress().getAddress(),
                        tunnel.remoteAddress().getAddress())
                > 0;
    }

    /** Whether a new group is still to take it as soon as it comes up, whatever the revert delay. */
    boolean isAwaited() {
        return awaited;
    }

    void setAwaited(boolean value) {
        awaited = value;
    }

    boolean isRevertible() {
        return revertible;
    }

    /** Frames do not return to it until it has failed and recovered. */
    void barRevert() {
        revertible = false;
        awaited = false;
    }

    void postponeRevert(long until) {
        noRevertBefore = until;
        awaited = false;
    }

    long revertAt(long delay) {
        return Math.max(usableSince + delay, noRevertBefore);
    }

    GroupStatus.Member status(boolean standby) {
        return new GroupStatus.Member(name, usable, standby, peerStandby, statusChannel);
    }
}
