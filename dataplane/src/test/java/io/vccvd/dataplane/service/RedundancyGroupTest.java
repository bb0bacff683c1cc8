package io.vccvd.dataplane.service;

import static io.vccvd.dataplane.service.GroupLab.Kind.L2TP;
import static io.vccvd.dataplane.service.GroupLab.Kind.MPLS;
import static io.vccvd.dataplane.service.GroupLab.Kind.MUTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.service.GroupConfig.Mode;
import io.vccvd.dataplane.service.GroupLab.End;
import io.vccvd.dataplane.service.GroupLab.Kind;
import io.vccvd.dataplane.service.GroupStatus.Condition;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A group with another of ours at its far end. Paths take 2 ms, and BFD runs at 10 ms × 3. */
class RedundancyGroupTest {
    private GroupLab lab;
    private End a;
    private End b;

    private void build(Kind... kinds) {
        lab = new GroupLab(kinds);
        a = lab.a;
        b = lab.b;
    }

    private void start() {
        a.start();
        b.start();
        settle();
        assertActive("m0");
    }

    private void start(Mode mode, Kind... kinds) {
        build(kinds);
        a.mode = mode;
        b.mode = mode == Mode.MASTER ? Mode.SLAVE : mode;
        start();
    }

    private void settle() {
        lab.run(15_000);
        a.forget();
        b.forget();
    }

    private void assertActive(String member) {
        assertThat(List.of(a.active(), b.active())).containsOnly(member);
    }

    /** Each frame stands for a millisecond. */
    private void assertLostAtMost(int frames) {
        lab.run(10);
        for (End end : List.of(a, b)) {
            assertThat(end.received).doesNotHaveDuplicates();
            assertThat(end.framesSent - end.received.size()).as("frames lost").isBetween(0, frames);
            assertThat(end.carriers).as("changes of the carrier").isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "INDEPENDENT, MPLS, MPLS, true, true",
        "INDEPENDENT, MPLS, MPLS, true, false",
        "INDEPENDENT, L2TP, L2TP, false, true",
        "INDEPENDENT, MUTE, MUTE, true, false",
        "INDEPENDENT, MPLS, MUTE, true, true",
        "INDEPENDENT, LDP, LDP, true, false",
        "MASTER, LDP, LDP, true, true",
        "MASTER, MPLS, MPLS, true, true",
        "MASTER, L2TP, MPLS, true, false",
        "MASTER, MUTE, L2TP, false, true"
    })
    void aSilentCutLosesUnderFiftyMilliseconds(Mode mode, Kind first, Kind second, boolean fromA, boolean fromB) {
        start(mode, first, second);
        a.cut[0] = fromA;
        b.cut[0] = fromB;
        lab.runWithFrames(200);
        assertLostAtMost(40);
        assertActive("m1");
        for (End end : List.of(a, b)) {
            assertThat(end.switches()).singleElement().isIn("m0 m1 FAILURE", "m0 m1 PEER");
            assertThat(end.group.status().switchovers()).isEqualTo(1);
            assertThat(end.group.status().condition()).isEqualTo(Condition.UNPROTECTED);
        }
    }

    /** A master does not wait for its slave, and LDP or L2TP tells the slave up to a millisecond later. */
    @ParameterizedTest
    @CsvSource({
        "INDEPENDENT, MPLS, 0",
        "INDEPENDENT, L2TP, 0",
        "MASTER, MPLS, 0",
        "MASTER, L2TP, 3",
        "INDEPENDENT, LDP, 0",
        "MASTER, LDP, 3"
    })
    void manualSwitchoversLoseNextToNothingAndDisturbNoMember(Mode mode, Kind kind, int lost) {
        start(mode, kind, kind, kind);
        for (String member : List.of("m2", "m1", "m0")) {
            lab.runWithFrames(10);
            List<String> result = a.switchover(member);
            lab.runWithFrames(1200);
            assertThat(result).containsExactly("done");
            assertActive(member);
        }
        assertLostAtMost(lost);
        assertThat(a.switches()).containsExactly("m0 m2 MANUAL", "m2 m1 MANUAL", "m1 m0 MANUAL");
        assertThat(b.switches()).containsExactly("m0 m2 PEER", "m2 m1 PEER", "m1 m0 PEER");
        assertThat(a.pseudowireEvents).isEmpty();
        assertThat(b.pseudowireEvents).isEmpty();
        assertThat(a.pseudowires).allMatch(member -> member.status().isUp());
    }

    /** The standby bit cannot reach the peer on the member that has failed (RFC 6870 §6.3). */
    @ParameterizedTest
    @CsvSource({"INDEPENDENT, true", "INDEPENDENT, false", "MASTER, false"})
    void aFailureThatOnlyOneEndSeesMovesBoth(Mode mode, boolean slowBfd) {
        build(MPLS, MPLS);
        lab.bfdMillis = 1000;
        a.bfd = slowBfd;
        b.bfd = slowBfd;
        a.mode = mode;
        b.mode = mode == Mode.MASTER ? Mode.SLAVE : mode;
        start();
        lab.cut(0, true);
        a.tunnels.getFirst().setUp(false);
        lab.runWithFrames(100);
        assertActive("m1");
        assertLostAtMost(4);
        assertThat(b.pseudowires.getLast().status().remoteFaults().mask()).isZero();
    }

    @Test
    void aSwitchoverThatCannotWorkIsRefusedWithTheReason() {
        start(Mode.MASTER, MUTE, MUTE, MPLS);
        lab.cut(2, true);
        lab.run(100);
        assertThat(b.switchover("m1").getFirst()).contains("this end is the slave");
        assertThat(a.switchover("m7")).containsExactly("\"m7\" is not a member");
        assertThat(a.switchover("m2")).containsExactly("\"m2\" is not usable");
        assertThat(a.switchover("").getFirst()).startsWith("\"m1\" has no status channel");
        assertThat(a.switchover("m0")).containsExactly("done");
        lab.cut(1, true);
        lab.run(100);
        assertThat(a.switchover("")).containsExactly("no other member is usable");
        assertThat(a.switches()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"MPLS", "L2TP", "LDP"})
    void ofTwoRequestsThatCrossTheHigherAddressPrevails(Kind kind) {
        start(Mode.INDEPENDENT, kind, kind, kind);
        List<String> lower = a.switchover("m1");
        List<String> higher = b.switchover("m2");
        lab.runWithFrames(100);
        assertActive("m2");
        assertThat(higher).containsExactly("done");
        assertThat(lower).containsExactly("the group moved to another member meanwhile");
        assertLostAtMost(0);
    }

    @ParameterizedTest
    @CsvSource({"MPLS, MPLS", "L2TP, L2TP", "LDP, LDP", "MPLS, MUTE", "MUTE, MPLS"})
    void withoutARevertDelayFramesStay(Kind first, Kind second) {
        start(Mode.INDEPENDENT, first, second);
        lab.cut(0, true);
        lab.run(5000);
        lab.cut(0, false);
        lab.run(60_000);
        assertActive("m1");
        assertThat(a.switches()).hasSize(1);
        assertThat(a.group.status().condition()).isEqualTo(Condition.PROTECTED);
    }

    @ParameterizedTest
    @CsvSource({"INDEPENDENT, MPLS, 0", "MASTER, MPLS, 0", "INDEPENDENT, MUTE, 10"})
    void framesReturnOnceThePreferredMemberHasBeenUpForTheDelay(Mode mode, Kind kind, int lost) {
        build(kind, kind);
        a.mode = mode;
        b.mode = mode == Mode.MASTER ? Mode.SLAVE : mode;
        a.revertDelay = Optional.of(Duration.ofSeconds(10));
        b.revertDelay = a.revertDelay;
        start();
        for (int flap = 0; flap < 2; flap++) {
            lab.cut(0, true);
            lab.run(3000);
            lab.cut(0, false);
            lab.run(9900);
            assertActive("m1");
        }
        lab.runWithFrames(2500);
        assertActive("m0");
        assertLostAtMost(lost);
        assertThat(a.switches()).hasSize(2).last().isEqualTo("m1 m0 REVERT");
    }

    /** The peer's BFD packet brings the member up here, just before its status message says that it is still down there. */
    @ParameterizedTest
    @ValueSource(ints = {2000, 2300, 2600, 2900})
    void aMemberThatRecoversCausesOneRevertEvenWithNoDelay(int outage) {
        build(MPLS, MPLS);
        a.revertDelay = Optional.of(Duration.ZERO);
        b.revertDelay = a.revertDelay;
        start();
        lab.cut(0, true);
        lab.run(outage);
        a.forget();
        b.forget();
        lab.cut(0, false);
        lab.runWithFrames(1500);
        assertLostAtMost(0);
        for (End end : List.of(a, b)) {
            assertThat(end.switches()).containsExactly("m1 m0 REVERT");
            assertThat(end.events).hasSize(2);
        }
    }

    @Test
    void aManualSwitchoverHoldsAgainstTheRevertDelayOfBothEnds() {
        build(MPLS, MPLS);
        a.revertDelay = Optional.of(Duration.ofSeconds(1));
        b.revertDelay = a.revertDelay;
        start();
        a.switchover("");
        lab.run(60_000);
        assertActive("m1");
        a.pseudowires.getFirst().reset();
        lab.run(5000);
        assertActive("m0");
    }

    @ParameterizedTest
    @EnumSource
    void aNewGroupEndsOnItsPreferredMemberAndCountsNoSwitchover(Kind kind) {
        build(kind, kind);
        lab.cut(0, true);
        a.start();
        b.start();
        lab.run(2900);
        assertActive("m1");
        lab.cut(0, false);
        lab.run(10_000);
        assertActive("m0");
        for (End end : List.of(a, b)) {
            assertThat(end.switches()).containsExactly("none m1 START", "m1 m0 START");
            assertThat(end.group.status().switchovers()).isZero();
        }
    }

    @Test
    void losingProtectionAndLosingTheLastMemberAreDifferentEvents() {
        start(Mode.INDEPENDENT, MPLS, MPLS);
        for (int member : List.of(1, 0)) {
            lab.cut(member, true);
            lab.run(1000);
        }
        lab.cut(1, false);
        lab.run(5000);
        assertThat(a.events)
                .filteredOn(GroupEvent.ConditionChanged.class::isInstance)
                .extracting(event -> event.status().condition())
                .containsExactly(Condition.UNPROTECTED, Condition.DOWN, Condition.UNPROTECTED);
        assertThat(a.switches()).containsExactly("m0 none FAILURE", "none m1 RECOVERY");
        assertThat(a.group.status().lastSwitchover().orElseThrow().from()).contains("m0");
        assertThat(a.group.status().switchovers()).isEqualTo(1);
    }

    @Test
    void withNoUsableMemberFramesGoOnUnlessAFailureIsToStopThem() {
        start(Mode.INDEPENDENT, MPLS, MPLS);
        b.cut[0] = true;
        lab.cut(1, true);
        lab.run(1000);
        assertActive("none");
        a.sendFrame();
        assertThat(a.framesSentOn).hasSize(1);
        assertThat(a.carriers).isEmpty();
        a.configure(0, a.config(0).stopOnFailure(true));
        a.configure(1, a.config(1).stopOnFailure(true));
        a.sendFrame();
        assertThat(a.framesSentOn).hasSize(1);
        assertThat(a.carriers).containsExactly(false);
    }

    @Test
    void theCarrierStaysAlthoughTheFailedMemberStopsForwarding() {
        start(Mode.INDEPENDENT, MPLS, MPLS);
        a.configure(0, a.config(0).stopOnFailure(true));
        lab.cut(0, true);
        lab.runWithFrames(200);
        assertLostAtMost(40);
    }

    /** RFC 6870 §7.1. */
    @Test
    void aFaultOfTheCircuitIsToldOnEveryMemberAndMovesNothing() {
        start(Mode.INDEPENDENT, MPLS, L2TP, MUTE);
        a.circuit.setState(InterfaceState.ABSENT);
        lab.run(5000);
        assertThat(b.pseudowires.subList(0, 2))
                .allMatch(member -> member.status().remoteFaults().inCircuit());
        assertThat(b.carriers).containsExactly(false);
        assertThat(b.events).isEmpty();
    }

    @Test
    void aRunningPseudowireJoinsAndLeavesAGroupWithoutLosingAFrame() {
        build(MPLS, MPLS, L2TP);
        a.configure(0, a.config(0));
        b.configure(0, b.config(0));
        settle();
        for (int[] members : List.of(new int[] {0, 1}, new int[] {0, 1, 2}, new int[] {0, 2}, new int[] {0})) {
            for (End end : List.of(a, b)) {
                end.group(members);
                lab.runWithFrames(1500);
            }
        }
        for (End end : List.of(a, b)) {
            end.group.delete();
            lab.runWithFrames(100);
            assertThat(end.pseudowires.getFirst().status().bfdHistory().ups()).isEqualTo(1);
        }
        assertLostAtMost(0);
    }

    @Test
    void aCircuitThatTheMembersLoseAndGainInTurnMovesNothing() {
        start(Mode.INDEPENDENT, MPLS, MPLS);
        a.switchover("m1");
        settle();
        for (int member : List.of(1, 0)) {
            a.pseudowires.get(member).configure(a.config(member).build(), a.tunnels.get(member), null);
        }
        a.start();
        lab.run(1000);
        assertThat(a.events).isEmpty();
    }

    /** It goes on as a lone pseudowire, which is not in standby. L2TP cannot tell that from a request at first. */
    @ParameterizedTest
    @CsvSource({"MASTER, MPLS, 0", "MASTER, LDP, 0", "MASTER, L2TP, 2", "INDEPENDENT, L2TP, 2"})
    void aMemberThatThePeerTakesOutOfItsGroupDoesNotKeepTheFrames(Mode mode, Kind kind, int switchovers) {
        start(mode, kind, kind);
        a.group.configure(
                new GroupConfig("g", mode, Optional.empty(), List.of(new GroupConfig.Member("m0", 0))),
                a.pseudowires.subList(0, 1));
        a.pseudowires.get(1).configure(a.config(1).build(), a.tunnels.get(1), null);
        a.group.finishChange();
        lab.run(3000);
        assertActive("m0");
        assertThat(b.switches()).hasSize(switchovers);
    }

    @Test
    void aSwitchoverIsRefusedWhileThePeersLdpRestarts() {
        start(Mode.MASTER, Kind.LDP, Kind.LDP);
        Negotiation now = a.pseudowires.getLast().status().negotiation();
        a.pseudowires
                .getLast()
                .negotiated(new Negotiation(
                        now.terms(), now.obstacle(), "stale", now.inbound(), now.remote(), now.remoteFaults()));
        assertThat(a.switchover("m1").getFirst()).startsWith("the peer's LDP is restarting");
    }

    @Test
    void removingTheActiveMemberIsASwitchover() {
        start(Mode.INDEPENDENT, MPLS, MPLS);
        lab.runWithFrames(10);
        a.group(1);
        lab.runWithFrames(100);
        assertActive("m1");
        assertThat(a.switches()).containsExactly("m0 m1 CONFIGURATION");
        assertLostAtMost(4);
    }

    @ParameterizedTest
    @EnumSource(names = {"INDEPENDENT", "MASTER"})
    void aGroupThatReplacesAnotherKeepsTheActiveMember(Mode mode) {
        start(mode, MPLS, MPLS);
        a.switchover("m1");
        settle();
        RedundancyGroup old = a.group;
        old.retire();
        a.group = new RedundancyGroup(a.edge, a.events::add);
        a.start();
        old.delete();
        lab.runWithFrames(2000);
        assertActive("m1");
        assertThat(a.statusSent).isEmpty();
        assertLostAtMost(0);
    }
}
