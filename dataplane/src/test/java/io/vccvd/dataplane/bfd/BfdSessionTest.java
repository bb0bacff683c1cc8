package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BfdSessionTest extends ScriptedPeer {
    /** Runs with the peer repeating its last packet, and returns the gaps between what was sent meanwhile. */
    private List<Double> run(int millis) {
        sent.clear();
        for (int elapsed = 0; elapsed < millis; elapsed += 50) {
            time.advanceMillis(50);
            hear(peer.state, peer.flags & BfdPacket.DEMAND);
        }
        return gaps();
    }

    private List<Double> gaps() {
        return IntStream.range(1, sent.size())
                .mapToObj(i -> sent.get(i).millis() - sent.get(i - 1).millis())
                .toList();
    }

    private static void assertWithin(List<Double> gaps, double least, double most) {
        assertThat(gaps).isNotEmpty().allSatisfy(gap -> assertThat(gap).isBetween(least, most));
    }

    @ParameterizedTest
    @CsvSource({
        "DOWN, ADMIN_DOWN, DOWN", "DOWN, DOWN, INIT", "DOWN, INIT, UP", "DOWN, UP, DOWN",
        "INIT, ADMIN_DOWN, DOWN", "INIT, DOWN, INIT", "INIT, INIT, UP", "INIT, UP, UP",
        "UP, ADMIN_DOWN, DOWN", "UP, DOWN, DOWN", "UP, INIT, UP", "UP, UP, UP",
        "ADMIN_DOWN, DOWN, ADMIN_DOWN", "ADMIN_DOWN, INIT, ADMIN_DOWN"
    })
    void followsTheStateDiagram(BfdState from, BfdState received, BfdState to) {
        switch (from) {
            case ADMIN_DOWN -> session.configure(FAST.withAdminDown(true));
            case DOWN -> {}
            case INIT -> hear(BfdState.DOWN, 0);
            case UP -> comeUp();
        }
        assertThat(status.state()).isEqualTo(from);
        hear(received, 0);
        assertThat(status.state()).isEqualTo(to);
        assertThat(sent.getLast().state()).isEqualTo(to);
    }

    @Test
    void aSilentPeerIsTriedOnceASecond() {
        time.advanceMillis(30_000);
        assertWithin(gaps(), 750, 1000);
        assertThat(sent).allMatch(packet -> packet.desiredMinTx() == 1_000_000 && packet.flags() == 0);
        assertThat(status.defect()).isEqualTo(Defect.NONE);
    }

    @Test
    void comingUpPollsForTheConfiguredRate() {
        hear(BfdState.INIT, 0);
        assertThat(sent.getLast().flags()).isEqualTo(BfdPacket.POLL);
        assertThat(sent.getLast().desiredMinTx()).isEqualTo(100_000);
        hear(BfdState.UP, BfdPacket.FINAL);
        List<Double> gaps = run(10_000);
        assertWithin(gaps, 75, 100);
        assertThat(gaps.stream().map(Math::round).distinct()).as("jitter").hasSizeGreaterThan(2);
        assertThat(sent).allMatch(packet -> packet.flags() == 0);
    }

    @Property(seed = "1")
    void jitterStaysInItsWindow(@ForAll long seed, @ForAll @IntRange(min = 3300) int interval, @ForAll boolean one) {
        long previous = seed >> 8;
        long gap = Jitter.next(previous, interval, one ? 1 : 3, new SplittableRandom(seed)) - previous;
        assertThat(gap).isBetween(interval * 750L, interval * (one ? 900L : 1000L));
    }

    @Test
    void slowerTransmitIntervalWaitsForFinal() {
        comeUp();
        session.configure(new BfdParameters(500_000, 100_000, 3, false));
        assertWithin(run(3000), 75, 100);
        assertThat(sent).allMatch(packet -> packet.flags() == BfdPacket.POLL && packet.desiredMinTx() == 500_000);
        hear(BfdState.UP, BfdPacket.FINAL);
        assertWithin(run(3000), 375, 500);
    }

    @Test
    void shorterDetectionTimeWaitsForFinal() {
        peer.desiredMinTx = 10_000;
        comeUp();
        session.configure(new BfdParameters(100_000, 20_000, 3, false));
        assertThat(status.detectionTime()).isEqualTo(300_000);
        hear(BfdState.UP, BfdPacket.FINAL);
        assertThat(status.detectionTime()).isEqualTo(60_000);
    }

    @Test
    void aLateFinalDoesNotEndTheNextPoll() {
        comeUp();
        session.configure(new BfdParameters(200_000, 100_000, 3, false));
        session.configure(new BfdParameters(900_000, 100_000, 3, false));
        hear(BfdState.UP, BfdPacket.FINAL);
        hear(BfdState.UP, BfdPacket.FINAL);
        assertWithin(run(2000), 150, 200);
        assertThat(sent.getLast().desiredMinTx()).isEqualTo(900_000);
        hear(BfdState.UP, BfdPacket.FINAL);
        assertThat(status.transmitInterval()).isEqualTo(900_000);
    }

    @Test
    void aPollIsAnsweredAtOnceAndNeverWithAPoll() {
        hear(BfdState.INIT, 0);
        sent.clear();
        hear(BfdState.UP, BfdPacket.POLL);
        assertThat(sent).extracting(Sent::flags).containsExactly(BfdPacket.FINAL);
    }

    @Test
    void thePeersMultiplierAppliesWithoutAPoll() {
        comeUp();
        peer.multiplier = 10;
        hear(BfdState.UP, 0);
        time.advanceMillis(999);
        assertThat(status.state()).isEqualTo(BfdState.UP);
        time.advanceMillis(2);
        assertThat(status.state()).isEqualTo(BfdState.DOWN);
    }

    @Test
    void thePeersRequiredIntervalIsHonouredAtOnce() {
        peer.requiredMinRx = 2_000_000;
        comeUp();
        assertWithin(run(10_000), 1500, 2000);
        peer.requiredMinRx = 0;
        hear(BfdState.UP, 0);
        run(10_000);
        assertThat(sent).isEmpty();
        peer.requiredMinRx = 100_000;
        hear(BfdState.UP, 0);
        time.advanceMillis(1);
        assertThat(sent).hasSize(1);
    }

    @Test
    void aPeerInDemandModeGetsOnlyPolls() {
        comeUp();
        hear(BfdState.UP, BfdPacket.DEMAND);
        run(1000);
        assertThat(sent).isEmpty();
        session.configure(new BfdParameters(50_000, 100_000, 3, false));
        run(300);
        assertThat(sent).isNotEmpty().allMatch(packet -> packet.flags() == BfdPacket.POLL);
    }

    @Test
    void expiryIsAReceiveDefectAndForgetsThePeer() {
        peer.requiredMinRx = 0;
        comeUp();
        time.advanceMillis(301);
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.CONTROL_EXPIRY);
        assertThat(status.defect()).isEqualTo(Defect.RECEIVE);
        sent.clear();
        time.advanceMillis(3_600_000);
        assertWithin(gaps(), 750, 1000);
        assertThat(sent).allMatch(packet -> packet.yourDiscriminator() == 0);
        peer.myDiscriminator = 10;
        comeUp();
        assertThat(status.state()).isEqualTo(BfdState.UP);
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.NONE);
    }

    @Test
    void aPeerThatCannotHearIsATransmitDefectUntilItFallsSilentToo() {
        comeUp();
        peer.diagnostic = Diagnostic.CONTROL_EXPIRY;
        hear(BfdState.DOWN, 0);
        run(5000);
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.NEIGHBOR_DOWN);
        assertThat(status.defect()).isEqualTo(Defect.TRANSMIT);
        time.advanceMillis(301);
        assertThat(status.defect()).isEqualTo(Defect.RECEIVE);
    }

    @Test
    void adminDownFromEitherSideIsNoFailure() {
        comeUp();
        hear(BfdState.ADMIN_DOWN, 0);
        assertThat(BfdHistory.EMPTY.after(BfdState.UP, status, 0).failures()).isZero();
        time.advanceMillis(10_000);
        assertThat(status.defect()).isEqualTo(Defect.NONE);
        comeUp();
        session.configure(FAST.withAdminDown(true));
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.ADMIN_DOWN);
        assertThat(BfdHistory.EMPTY.after(BfdState.UP, status, 0).failures()).isZero();
        assertWithin(run(5000), 750, 1000);
    }

    @Test
    void aPacketForAnotherDiscriminatorIsNotOurs() {
        peer.yourDiscriminator = OURS + 1;
        assertThat(session.isFor(peer)).isFalse();
    }
}
