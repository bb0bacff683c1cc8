package io.vccvd.dataplane.service;

import static io.vccvd.dataplane.service.GroupLab.Kind.MPLS;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.service.GroupConfig.Mode;
import io.vccvd.dataplane.service.GroupLab.End;
import io.vccvd.dataplane.service.GroupStatus.Condition;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A group whose peer is of another make: bytes written out from RFC 6478 §5.1, with the codes of RFC 6870 §11. No BFD runs. */
class GroupPeerTest {
    private static final int ACTIVE = 0;
    private static final int NOT_FORWARDING = 0x01;
    private static final int CIRCUIT_FAULT = 0x06;
    private static final int PSN_FAULT = 0x08;
    private static final int STANDBY = 0x20;
    private static final int REQUEST = 0x40;

    private final GroupLab lab = new GroupLab(MPLS, MPLS);
    private final End a = lab.a;

    private void start(Mode mode, int first, int second) {
        lab.cut(0, true);
        lab.cut(1, true);
        a.bfd = false;
        a.mode = mode;
        a.start();
        peerSays(0, first);
        peerSays(1, second);
        lab.run(15_000);
        a.forget();
    }

    private void peerSays(int member, int status) {
        a.receive(member, "10000027 0000 08 00 096a 0004 %08x".formatted(status));
    }

    /** What has been said since the last call, without the acknowledgements, as the member and the status code. */
    private List<String> said() {
        List<String> said = a.statusSent.stream()
                .filter(message -> message.matches("\\d 1000002700050800096a0004000000.."))
                .map(message -> message.substring(0, 2) + message.substring(message.length() - 2))
                .distinct()
                .toList();
        a.statusSent.clear();
        return said;
    }

    /** The members from which a frame reaches the customer now. */
    private List<Integer> receivesOn() {
        a.received.clear();
        for (int member = 0; member < 2; member++) {
            a.receive(member, "00000000 020000000001 020000000002 88b5 %08x".formatted(member) + "00".repeat(42));
        }
        return a.received;
    }

    private List<Integer> sendsOn() {
        a.framesSentOn.clear();
        a.sendFrame();
        return a.framesSentOn;
    }

    /** RFC 6870 §6.3.1, a, b and e. */
    @Test
    void aRequestMovesNoFramesUntilItIsAcknowledged() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY);
        List<String> result = a.switchover("m1");
        assertThat(said()).containsExactly("1 60");
        assertThat(sendsOn()).containsExactly(0);
        assertThat(result).isEmpty();
        peerSays(1, ACTIVE);
        assertThat(said()).containsExactly("1 00", "0 20");
        assertThat(sendsOn()).containsExactly(1);
        assertThat(result).containsExactly("done");
    }

    /** RFC 6870 §6.3.1, h. */
    @Test
    void aRequestThatIsIgnoredIsWithdrawnAfterThreeSeconds() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY);
        List<String> result = a.switchover("m1");
        lab.run(2990);
        assertThat(result).isEmpty();
        lab.run(20);
        assertThat(result).containsExactly("the peer still holds \"m1\" in standby after 3 s");
        assertThat(said()).containsExactly("1 60", "1 20");
        assertThat(receivesOn()).containsExactly(0);
        assertThat(a.events).isEmpty();
    }

    /** RFC 6870 §6.3.1, g. */
    @Test
    void aRequestEndsWhenItsMemberGoesDown() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY);
        List<String> result = a.switchover("m1");
        peerSays(1, STANDBY | PSN_FAULT);
        assertThat(result).containsExactly("\"m1\" went down");
        assertThat(said()).containsExactly("1 60", "1 20");
    }

    @Test
    void aRequestEndsWhenItsMemberIsTakenOut() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY);
        List<String> result = a.switchover("m1");
        a.group(0);
        assertThat(result).containsExactly("\"m1\" was taken out of the group");
    }

    /** RFC 6870 §6.3.2. */
    @Test
    void aRequestIsHonouredUnlessItsMemberIsDown() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY | PSN_FAULT);
        peerSays(1, STANDBY | PSN_FAULT | REQUEST);
        assertThat(a.active()).isEqualTo("m0");
        said();
        peerSays(1, STANDBY | REQUEST);
        lab.run(102);
        assertThat(said()).endsWith("1 00", "0 20");
        assertThat(sendsOn()).containsExactly(1);
        assertThat(receivesOn()).as("while the peer has yet to move").containsExactly(0, 1);
        peerSays(1, ACTIVE);
        peerSays(0, STANDBY);
        lab.run(55);
        assertThat(receivesOn()).containsExactly(1);
    }

    @Test
    void aSlaveStaysWhenTheStandbyBitExpiresOnAPathThatIsCut() {
        start(Mode.SLAVE, ACTIVE, STANDBY);
        a.receive(1, "10000027 0005 08 00 096a 0004 00000020");
        lab.run(20_000);
        assertThat(a.group.status().members().getLast().remoteStandby()).isFalse();
        assertThat(a.active()).isEqualTo("m0");
    }

    /** RFC 6870 §5.2. */
    @Test
    void aMasterIgnoresThePeersBits() {
        start(Mode.MASTER, STANDBY, STANDBY);
        peerSays(1, REQUEST);
        lab.run(5000);
        assertThat(a.active()).isEqualTo("m0");
        assertThat(sendsOn()).containsExactly(0);
        assertThat(receivesOn()).containsExactly(0);
    }

    @ParameterizedTest
    @EnumSource(names = {"INDEPENDENT", "SLAVE"})
    void aPeerThatBreaksBeforeItMakesCausesOneSwitchover(Mode mode) {
        start(mode, ACTIVE, STANDBY);
        peerSays(0, STANDBY);
        assertThat(sendsOn()).isEmpty();
        lab.run(200);
        peerSays(1, ACTIVE);
        assertThat(sendsOn()).containsExactly(1);
        assertThat(a.switches()).containsExactly("m0 m1 PEER");
        assertThat(a.carriers).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"INDEPENDENT", "SLAVE"})
    void noFramesCrossWhileThePeerHoldsEveryMemberInStandby(Mode mode) {
        start(mode, ACTIVE, STANDBY);
        peerSays(0, STANDBY);
        lab.run(1100);
        assertThat(a.group.status().condition()).isEqualTo(Condition.STANDBY);
        assertThat(a.switches()).containsExactly("m0 none PEER");
        assertThat(sendsOn()).isEmpty();
        assertThat(receivesOn()).isEmpty();
        assertThat(a.carriers).containsExactly(false);
        assertThat(a.edge.totals().get(Discard.NOT_FORWARDING)).isEqualTo(3);
    }

    @Test
    void afterAFailureFramesAreSentOnlyBrieflyOnAMemberThatThePeerKeepsInStandby() {
        start(Mode.INDEPENDENT, ACTIVE, STANDBY);
        peerSays(0, PSN_FAULT);
        assertThat(sendsOn()).containsExactly(1);
        lab.run(2600);
        assertThat(sendsOn()).isEmpty();
        assertThat(a.switches()).containsExactly("m0 m1 FAILURE", "m1 none PEER");
    }

    @Test
    void aMasterLeavesAFarCircuitThatIsDownWhateverItsSlavesSay() {
        start(Mode.MASTER, ACTIVE, STANDBY);
        peerSays(0, CIRCUIT_FAULT);
        lab.run(105);
        assertThat(a.active()).isEqualTo("m1");
    }

    @ParameterizedTest
    @ValueSource(ints = {PSN_FAULT, NOT_FORWARDING})
    void aMemberThatThePeerStopsWhileItIsInStandbyIsTriedAfterAFailure(int failure) {
        start(Mode.INDEPENDENT, ACTIVE, NOT_FORWARDING);
        peerSays(0, failure);
        assertThat(said()).containsExactly("1 00", "0 20");
        peerSays(1, ACTIVE);
        lab.run(105);
        assertThat(a.active()).isEqualTo("m1");
    }

    /** Such a peer may send each frame on every member. */
    @ParameterizedTest
    @EnumSource
    void aPeerThatKnowsNoStandbyBitIsHeardOnOneMemberAtATime(Mode mode) {
        a.revertDelay = Optional.of(Duration.ofSeconds(2));
        start(mode, ACTIVE, ACTIVE);
        assertThat(receivesOn()).containsExactly(0);
        peerSays(0, PSN_FAULT);
        assertThat(receivesOn()).containsExactly(1);
        assertThat(sendsOn()).containsExactly(1);
        peerSays(0, ACTIVE);
        for (int millis = 0; millis < 2200; millis += 10) {
            assertThat(receivesOn()).hasSize(1);
            lab.run(10);
        }
        assertThat(a.switches()).containsExactly("m0 m1 FAILURE", "m1 m0 REVERT");
    }

    /** RFC 6718 §3.2.1: the members end on two PEs, each with its own circuit to the customer. */
    @Test
    void aMemberWhoseFarCircuitIsDownGivesWayToOneWhoseIsUp() {
        start(Mode.INDEPENDENT, ACTIVE, ACTIVE);
        for (int status : List.of(CIRCUIT_FAULT, ACTIVE)) {
            peerSays(0, status);
            lab.run(50);
            peerSays(1, status);
            lab.run(1000);
        }
        assertThat(a.events).as("when both circuits fail together").isEmpty();
        peerSays(0, CIRCUIT_FAULT);
        lab.run(105);
        assertThat(a.switches()).containsExactly("m0 m1 FAILURE");
        assertThat(a.carriers).endsWith(true);
    }
}
