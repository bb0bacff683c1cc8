package io.vccvd.dataplane.service;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.vccvd.dataplane.service.GroupConfig.Mode;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rules by which one end of a redundancy group chooses a member, and comes to agree with the other (RFC 6870 §5, §6.3).
 *
 * <p>This end says that its choice is active, and that the other members are in standby. It leaves its choice when that
 * fails, when the peer asks for another or holds it in standby, and to revert. Members with no status channel are called
 * <i>mute</i>. The peer's choice among those cannot be known, so both ends take the most preferred.
 */
final class Chooser {
    /** How long the peer has to acknowledge a request (RFC 6870 §6.3.1). */
    private static final long REQUEST_TIME = SECONDS.toNanos(3);

    /** How long after a request that was not acknowledged the next try to revert is made. */
    private static final long RETRY_TIME = SECONDS.toNanos(30);

    /** How long the peer has to follow a move. It covers the two quick repeats of a status message (RFC 6478 §5.3). */
    private static final long LEAD_TIME = MILLISECONDS.toNanos(2500);

    /** Longer than any round trip. Two ends that follow each other at once would change places for ever. */
    private static final long SETTLE_TIME = SECONDS.toNanos(1);

    /** How long after its first member has come up a new group still takes a preferred one at once. */
    private static final long START_TIME = SECONDS.toNanos(10);

    /** How a move stands to the peer. */
    private enum Move {
        /** The choice has failed, so the peer is about to move too. */
        FLEE,
        /** The peer is to follow. */
        LEAD,
        /** The peer is there already, or nothing is known of it. */
        FOLLOW
    }

    private record Request(Member target, SwitchoverCause cause, long expiry, Consumer<Optional<String>> result) {}

    private final Deadlines time;
    private Mode mode = Mode.INDEPENDENT;
    private Optional<Duration> revertDelay = Optional.empty();
    private List<Member> members = List.of();

    private @Nullable Member choice;
    private long chosenAt;
    private SwitchoverCause cause = SwitchoverCause.START;

    /** False while no member is usable, and the choice is only the best that is left. */
    private boolean working;

    private long startEnds = Long.MAX_VALUE;

    /** Until then, frames are sent on the choice although the peer still says that it is in standby. */
    private long expectPeerUntil = Long.MIN_VALUE;

    /** The earliest times at which to follow the peer to a more preferred member, and to a less preferred one. */
    private long followUpAt;

    private long followDownAt;
    private @Nullable Request request;

    /** The member that was left only because the peer called a second one active, until the peer leaves it too. */
    private @Nullable Member leftBehind;

    Chooser(Deadlines time) {
        this.time = time;
    }

    /** Takes the members in the order of their precedence. */
    void configure(GroupConfig config, List<Member> next) {
        if (config.mode() != mode) {
            abandon("the group's mode was changed");
        } else if (request != null && !next.contains(request.target())) {
            abandon("\"" + request.target().name() + "\" was taken out of the group");
        }
        mode = config.mode();
        revertDelay = config.revertDelay();
        members = next;
        if (choice == null) {
            observe();
            members.forEach(member -> member.setAwaited(!member.isUsable()));
        }
    }

    /** Null only before the first decision. */
    @Nullable
    Member choice() {
        return choice;
    }

    long chosenAt() {
        return chosenAt;
    }

    /** Why the choice was made, or why it no longer works. */
    SwitchoverCause cause() {
        return cause;
    }

    boolean isWorking() {
        return working;
    }

    /** Whether the peer lets frames be sent on the choice, or is about to. */
    boolean maySend(Member chosen) {
        return mode == Mode.MASTER || !chosen.isStandbyAtPeer() || !time.hasCome(expectPeerUntil);
    }

    /** Whether the peer is being asked to move to a member. */
    boolean isRequested(Member member) {
        return request != null && request.target().equals(member);
    }

    /** Whether to request the choice itself, because the peer may still be using a member that has failed (RFC 6870 §6.3). */
    boolean mustFetchPeer(Member chosen) {
        if (working && mode != Mode.SLAVE && chosen.isStandbyAtPeer() && chosen.hasRequestBit()) {
            for (Member member : members) {
                if (member.mayHaveFailedUnseen() && !member.isStandbyAtPeer()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether the peer may start sending on a member at any moment, and none of those frames should be lost. */
    boolean expectsFramesOn(Member member) {
        return request != null && isRequested(member) && request.cause() != SwitchoverCause.START;
    }

    /** Applies the rules to what is known now. */
    void decide() {
        observe();
        if (request != null && !request.target().isUsable()) {
            abandon("\"" + request.target().name() + "\" went down");
        }
        if (choice == null || !working || !choice.isUsable()) {
            chooseAfresh();
        }
        if (choice != null && working && mode != Mode.MASTER) {
            awaitAcknowledgement();
            answerInvitations(choice);
            followPeer(choice);
        }
        if (choice != null && working && request == null) {
            revert(choice);
        }
    }

    /** Starts a manual switchover. The result is empty once it is done, or says why it is not. */
    void switchTo(Optional<String> name, Consumer<Optional<String>> result) {
        Member target = null;
        for (Member member : members.reversed()) {
            if (name.isPresent()
                    ? member.name().equals(name.get())
                    : member.isUsable() && !member.equals(choice) && (target == null || canTellPeerOf(member))) {
                target = member;
            }
        }
        if (mode == Mode.SLAVE) {
            result.accept(Optional.of("this end is the slave: ask for the switchover at the master"));
        } else if (target == null) {
            result.accept(Optional.of(
                    name.map(given -> "\"" + given + "\" is not a member").orElse("no other member is usable")));
        } else if (!target.isUsable()) {
            result.accept(Optional.of("\"" + target.name() + "\" is not usable"));
        } else if (!target.equals(choice) && isPeerRestarting(target)) {
            result.accept(Optional.of("the peer's LDP is restarting, so the peer would not follow: try again later"));
        } else if (!target.equals(choice) && !canTellPeerOf(target)) {
            result.accept(Optional.of("\"" + target.name() + "\" has no status channel, so the peer would not follow: "
                    + "change the precedences at both ends, or disable the active member"));
        } else {
            abandon("another switchover was asked for");
            seek(target, SwitchoverCause.MANUAL, result);
        }
    }

    /** Gives up any request that is waiting for the peer. */
    void abandon(String reason) {
        Request old = request;
        request = null;
        if (old != null) {
            old.result().accept(Optional.of(reason));
        }
    }

    private void observe() {
        for (Member member : members) {
            member.observe(members, mode, time);
            if (time.now() > startEnds) {
                member.setAwaited(false);
            }
            if (mode == Mode.MASTER || member.equals(choice)) {
                member.clearInvitation();
            }
        }
        if (choice != null && !members.contains(choice)) {
            choice.observe(members, mode, time);
        }
    }

    private void chooseAfresh() {
        // Even a master, when it takes over pseudowires that are running, begins with the one that is in use.
        boolean heedPeer = (mode != Mode.MASTER || choice == null) && activeAtPeer() != null;
        Member best = null;
        for (Member member : members) {
            if (best == null && member.isUsable() && !(heedPeer && member.isStandbyAtPeer())) {
                best = member;
            }
        }
        SwitchoverCause loss =
                choice != null && choice.isWithdrawn() ? SwitchoverCause.CONFIGURATION : SwitchoverCause.FAILURE;
        if (best == null) {
            choice = lastResort();
            working = false;
            cause = loss;
        } else if (working) {
            move(best, loss, Move.FLEE);
        } else {
            move(best, startEnds == Long.MAX_VALUE ? SwitchoverCause.START : SwitchoverCause.RECOVERY, Move.FOLLOW);
            startEnds = Math.min(startEnds, time.now() + START_TIME);
        }
    }

    /** With no usable member, frames go on as they would on a lone pseudowire whose BFD is down. */
    private Member lastResort() {
        if (choice == null || working || !choice.isOnlyIdleAtPeer()) {
            for (Member member : members) {
                // Such a member may come up as soon as this end takes it out of standby.
                if (member.isOnlyIdleAtPeer() && !member.equals(choice)) {
                    return member;
                }
            }
        }
        if (choice != null && choice.canForward()) {
            return choice;
        }
        for (Member member : members) {
            if (member.canForward()) {
                return member;
            }
        }
        return choice != null && members.contains(choice) ? choice : members.getFirst();
    }

    /** RFC 6870 §6.3.1, e and h. */
    private void awaitAcknowledgement() {
        if (request == null) {
            return;
        }
        Member target = request.target();
        if (!target.isStandbyAtPeer()) {
            move(target, request.cause(), Move.FOLLOW);
        } else if (time.hasCome(request.expiry())) {
            target.postponeRevert(time.now() + RETRY_TIME);
            abandon("the peer still holds \"" + target.name() + "\" in standby after 3 s");
        }
    }

    /** RFC 6870 §6.3.2, and §6.3.1, d. */
    private void answerInvitations(Member present) {
        for (Member member : members) {
            if (!member.isInvited() || member.equals(present)) {
                continue;
            }
            Member rival = request == null || isRequested(member) ? null : request.target();
            if (rival != null && (rival.isPreferredTo(member) ? rival : member).prevails()) {
                member.clearInvitation();
            } else if (!member.isRequestedByPeer() && member.hasRequestBit() && present.isActiveAtPeer()) {
                // A master that is moving puts the old member in standby next. One that has only dropped a member does
                // not.
                member.clearInvitation();
            } else if (member.isRequestedByPeer() || mayFollow(present, member)) {
                if (present.isPreferredTo(member)) {
                    barRevertsFrom(member);
                }
                move(member, causeOfFollowing(present, member), member.isStandbyAtPeer() ? Move.LEAD : Move.FOLLOW);
                leftBehind = member.isRequestedByPeer() ? null : present;
                return;
            }
        }
    }

    private void followPeer(Member present) {
        if (present.isActiveAtPeer()) {
            expectPeerUntil = Long.MIN_VALUE;
            followUpAt = Long.MIN_VALUE;
            followDownAt = Math.min(followDownAt, chosenAt + SETTLE_TIME);
            returnIfPeerStayed();
            return;
        }
        Member theirs = activeAtPeer();
        if (present.isMute()) {
            // A peer that knows no standby bit calls every member active. And what a peer said before a failure is
            // stale.
            if (theirs == null
                    || !(mode == Mode.SLAVE || theirs.peerKnowsStandby())
                    || !time.hasCome(theirs.usableSince() + LEAD_TIME)) {
                return;
            }
        } else if (theirs == null && request == null) {
            theirs = firstMute();
        }
        if (theirs != null && mayFollow(present, theirs)) {
            if (present.isMute()) {
                present.barRevert();
            }
            present.postponeRevert(
                    time.now() + revertDelay.orElse(Duration.ZERO).toNanos());
            move(theirs, causeOfFollowing(present, theirs), Move.FOLLOW);
        }
    }

    /** A member also comes out of standby when the peer takes it out of its group, and then it leads nowhere. */
    private void returnIfPeerStayed() {
        if (leftBehind == null || !leftBehind.isActiveAtPeer() || !leftBehind.isProvenByBfd()) {
            leftBehind = null;
        } else if (time.hasCome(chosenAt + LEAD_TIME)) {
            move(leftBehind, SwitchoverCause.PEER, Move.FOLLOW);
        }
    }

    private boolean mayFollow(Member present, Member target) {
        return mode == Mode.SLAVE || time.hasCome(target.isPreferredTo(present) ? followUpAt : followDownAt);
    }

    /** If this end was about to make the same move, the peer has only been quicker. */
    private SwitchoverCause causeOfFollowing(Member present, Member target) {
        if (!target.isPreferredTo(present)) {
            return SwitchoverCause.PEER;
        } else if (target.isAwaited()) {
            return SwitchoverCause.START;
        }
        return revertDelay.isPresent()
                        && target.isRevertible()
                        && target.revertAt(revertDelay.get().toNanos()) < time.now() + SETTLE_TIME
                ? SwitchoverCause.REVERT
                : SwitchoverCause.PEER;
    }

    private void revert(Member present) {
        for (Member member : members) {
            if (!member.isPreferredTo(present)) {
                return;
            }
            if (member.isUsable() && isTimeToRevert(present, member)) {
                seek(member, member.isAwaited() ? SwitchoverCause.START : SwitchoverCause.REVERT, _ -> {});
                return;
            }
        }
    }

    private boolean isTimeToRevert(Member present, Member target) {
        long delay = revertDelay.orElse(Duration.ZERO).toNanos();
        if (present.isMute() && target.isMute()) {
            // The peer may not have seen so short a failure, or may have seen the two come up in the other order.
            return target.usableSince() < chosenAt + LEAD_TIME || time.hasCome(target.usableSince() + delay);
        }
        if (mode == Mode.SLAVE ? !target.isActiveAtPeer() : !canTellPeerOf(target)) {
            return false;
        }
        return target.isAwaited()
                || (revertDelay.isPresent() && target.isRevertible() && time.hasCome(target.revertAt(delay)));
    }

    /** A peer that sees every member with a status channel in standby goes to the first mute one. */
    private boolean canTellPeerOf(Member target) {
        if (isPeerRestarting(target)) {
            return false;
        }
        return target.hasStatusChannel() || (choice != null && choice.hasStatusChannel() && target.equals(firstMute()));
    }

    private boolean isPeerRestarting(Member target) {
        return target.isStale() || (choice != null && choice.isStale());
    }

    /** Moves to a member while the present one still works: at once, or when the peer has agreed. */
    private void seek(Member target, SwitchoverCause why, Consumer<Optional<String>> result) {
        request = new Request(target, why, time.now() + REQUEST_TIME, result);
        if (mode != Mode.INDEPENDENT || !target.isStandbyAtPeer()) {
            move(target, why, Move.LEAD);
        } else {
            awaitAcknowledgement();
        }
    }

    private void move(Member target, SwitchoverCause why, Move kind) {
        Request granted = isRequested(target) ? request : null;
        if (granted == null) {
            abandon("the group moved to another member meanwhile");
        }
        request = null;
        leftBehind = null;
        choice = target;
        chosenAt = time.now();
        cause = granted == null || kind == Move.FLEE ? why : granted.cause();
        working = true;
        target.setAwaited(false);
        target.clearInvitation();
        expectPeerUntil = kind == Move.FOLLOW ? Long.MIN_VALUE : chosenAt + LEAD_TIME;
        followUpAt = kind == Move.LEAD ? chosenAt + LEAD_TIME : Long.MIN_VALUE;
        followDownAt = kind == Move.FOLLOW ? chosenAt + SETTLE_TIME : followUpAt;
        if (granted != null) {
            if (granted.cause() == SwitchoverCause.MANUAL) {
                barRevertsFrom(target);
            }
            granted.result().accept(Optional.empty());
        }
    }

    /** An operator's choice, at either end, holds against the revert delay. */
    private void barRevertsFrom(Member chosen) {
        for (Member member : members) {
            if (member.isPreferredTo(chosen)) {
                member.barRevert();
            }
        }
    }

    private @Nullable Member activeAtPeer() {
        for (Member member : members) {
            if (member.isActiveAtPeer()) {
                return member;
            }
        }
        return null;
    }

    private @Nullable Member firstMute() {
        for (Member member : members) {
            if (member.isMute()) {
                return member;
            }
        }
        return null;
    }
}
