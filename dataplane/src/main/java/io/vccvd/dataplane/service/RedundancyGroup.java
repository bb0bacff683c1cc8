package io.vccvd.dataplane.service;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.service.GroupStatus.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A redundancy group from its creation to its deletion. Whenever a member's status changes, it has the {@link Chooser} decide,
 * and gives each member its duties, all within the same call.
 *
 * <p>One member at most is sent the circuit's frames. Frames are taken from a second only for the moment of a planned
 * switchover, and only from a peer that is known to send on one at a time. So none is duplicated or returned.
 *
 * <p>Any thread may read the status. The other methods are the engine's.
 */
public final class RedundancyGroup implements Service<GroupConfig> {
    /** How long frames are still taken from a member after the peer has put it in standby: a status overtakes frames. */
    private static final long IN_FLIGHT_TIME = MILLISECONDS.toNanos(50);

    /** How long at most frames are still taken from a member that this end has left, while the peer has yet to. */
    private static final long DRAIN_TIME = MILLISECONDS.toNanos(250);

    /** A peer may put one member in standby before it activates the next. For this long that is not yet an outage. */
    private static final long GAP_TIME = MILLISECONDS.toNanos(1000);

    private final Deadlines time;
    private final Chooser chooser;
    private final GroupReporter reporter;
    private final Runnable updater = this::update;

    /** The results of switchovers, which are told once the status shows them. */
    private final List<Runnable> results = new ArrayList<>();

    private @Nullable GroupConfig config;
    private List<Seat> seats = List.of();
    private List<Member> members = List.of();

    /** The seats of the pseudowires that the present change takes out of the group. */
    private List<Seat> leaving = List.of();

    private @Nullable Member chosen;

    /** The member that was chosen before, while frames are still taken from it. */
    private @Nullable Member draining;

    private boolean retired;

    /** {@code events} is called on the engine's thread, which it must not block. */
    public RedundancyGroup(ProviderEdge edge, Consumer<GroupEvent> events) {
        time = new Deadlines(edge.scheduler(), updater);
        chooser = new Chooser(time);
        reporter = new GroupReporter(events);
    }

    public GroupStatus status() {
        return reporter.status();
    }

    @Internal
    @Override
    public void configure(GroupConfig next, List<Pseudowire> pseudowires) {
        List<Seat> before = seats;
        config = next;
        seats = pseudowires.stream().map(this::seatOf).toList();
        members = seats.stream().map(Seat::member).toList();
        leaving = before.stream().filter(seat -> !seats.contains(seat)).toList();
        leaving.forEach(Seat::leave);
        for (int rank = 0; rank < members.size(); rank++) {
            members.get(rank).place(next.members().get(rank).pseudowire(), rank);
        }
        chooser.configure(next, members);
        // The duties come before the seats are taken, so that a pseudowire that carries frames never stops.
        update();
        seats.forEach(Seat::occupy);
    }

    @Internal
    @Override
    public void finishChange() {
        leaving.forEach(Seat::vacate);
        leaving = List.of();
    }

    @Internal
    @Override
    public void retire() {
        retired = true;
        time.clear();
        chooser.abandon("the group was deleted");
        tellResults();
    }

    @Internal
    @Override
    public void delete() {
        retire();
        seats.forEach(Seat::vacate);
    }

    /** Starts a manual switchover. The result is empty once the frames have moved, or says why they have not. */
    @Internal
    public void switchover(Optional<String> to, Consumer<Optional<String>> result) {
        if (retired || config == null) {
            result.accept(Optional.of("the group does not exist"));
        } else {
            chooser.switchTo(to, outcome -> results.add(() -> result.accept(outcome)));
            update();
        }
    }

    private Seat seatOf(Pseudowire pseudowire) {
        return seats.stream()
                .filter(seat -> seat.isFor(pseudowire))
                .findAny()
                .orElseGet(() -> new Seat(pseudowire, updater));
    }

    private void update() {
        if (retired) {
            return;
        }
        time.clear();
        chooser.decide();
        Member choice = requireNonNull(chooser.choice());
        drain(choice);
        boolean sends = chooser.maySend(choice);
        boolean held = !sends
                && chooser.isWorking()
                && time.hasCome(Math.max(choice.standbyAtPeerSince(), chooser.chosenAt()) + GAP_TIME);
        assignDuties(choice, sends, held);
        boolean active = chooser.isWorking() && (sends || (!held && reporter.isActive(choice)));
        List<GroupStatus.Member> shown = new ArrayList<>(members.size());
        for (Member member : members) {
            shown.add(member.status(!member.equals(choice)));
        }
        reporter.report(
                requireNonNull(config),
                active ? choice : null,
                active ? protection(choice) : held ? Condition.STANDBY : Condition.DOWN,
                held ? SwitchoverCause.PEER : chooser.cause(),
                shown,
                time.now());
        tellResults();
    }

    /** Keeps the former choice open for the frames that the peer sent before it moved too. */
    private void drain(Member choice) {
        if (!choice.equals(chosen)) {
            draining = choice.peerKnowsStandby() ? chosen : null;
            chosen = choice;
        }
        if (draining != null
                && (!(draining.isUsable() || draining.isWithdrawn())
                        || time.hasCome(chooser.chosenAt() + DRAIN_TIME)
                        || hasRunDry(draining))) {
            draining = null;
        }
    }

    private boolean hasRunDry(Member member) {
        return member.isStandbyAtPeer() && time.hasCome(member.standbyAtPeerSince() + IN_FLIGHT_TIME);
    }

    /** The choice goes first, so that the carrier never drops and the peer is never left with no active member. */
    private void assignDuties(Member choice, boolean sends, boolean held) {
        seats.get(members.indexOf(choice))
                .assign(Seat.HOLD_CIRCUIT
                        | Seat.SAY_ACTIVE
                        | (chooser.mustFetchPeer(choice) ? Seat.SAY_REQUEST : 0)
                        | (sends ? Seat.SEND : 0)
                        | (sends || !hasRunDry(choice) ? Seat.RECEIVE : 0)
                        | (held ? 0 : Seat.SHOW_CARRIER));
        for (Seat seat : seats) {
            if (!seat.member().equals(choice)) {
                seat.assign(dutiesInStandby(seat.member()));
            }
        }
        for (Seat seat : leaving) {
            seat.assign(dutiesInStandby(seat.member()));
        }
    }

    private int dutiesInStandby(Member member) {
        int duties = member.equals(draining) || chooser.expectsFramesOn(member) ? Seat.RECEIVE : 0;
        if (chooser.isRequested(member)) {
            duties |= member.hasRequestBit() ? Seat.SAY_REQUEST : Seat.SAY_ACTIVE;
        }
        return duties;
    }

    private Condition protection(Member active) {
        for (Member member : members) {
            if (member.isUsable() && !member.equals(active)) {
                return Condition.PROTECTED;
            }
        }
        return Condition.UNPROTECTED;
    }

    private void tellResults() {
        while (!results.isEmpty()) {
            results.removeFirst().run();
        }
    }
}
