package io.vccvd.dataplane.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Loss, as the querier works it out from what a faulty channel and a changing peer give it. */
class LossTest {
    private static final int DFLAGS = 4;
    private static final int PEER_SENT = 20;
    private static final int PEER_RECEIVED = 44;

    private final TwoPoints net = new TwoPoints();

    private void traffic(int millis) {
        net.run(millis, () -> {
            net.a.sendFrames(10, 2);
            net.b.sendFrames(3, 2);
        });
    }

    @Property(tries = 40, seed = "1")
    void directLossIsExactThoughMessagesAreLostAndRefused(@ForAll long seed) {
        Random random = new Random(seed);
        TwoPoints path = new TwoPoints();
        Results results = path.start(false, LossMode.DIRECT, 40);
        path.run(10);
        path.a.latency = () -> random.nextInt(5) == 0 ? TwoPoints.LOST : 2;
        path.b.latency = path.a.latency;
        long[] lost = new long[2];
        path.run(3000, () -> {
            path.b.overBudget = random.nextInt(10) == 0;
            for (int way = 0; way < 2; way++) {
                int frames = random.nextInt(20);
                boolean loses = random.nextInt(100) == 0;
                lost[way] += loses ? frames : 0;
                (way == 0 ? path.a : path.b).sendFrames(frames, loses ? TwoPoints.LOST : 2);
            }
        });
        path.a.latency = () -> 2;
        path.b.latency = () -> 2;
        path.b.overBudget = false;
        path.run(3000);
        assertThat(results.totals()).containsExactly(path.a.framesSent, lost[0], path.b.framesSent, lost[1]);
        assertThat(results.ends).containsExactly("done");
    }

    /** A message now and then takes another path, and arrives well before the frames, or after the next message. */
    @Property(tries = 40, seed = "1")
    void messagesThatOvertakeFramesOrEachOtherAreNoLoss(@ForAll long seed) {
        Random random = new Random(seed);
        TwoPoints path = new TwoPoints();
        for (TwoPoints.End end : List.of(path.a, path.b)) {
            end.latency = () -> end.messages.size() % 4 == 0 ? 1 + random.nextInt(160) : 30;
        }
        Results results = path.start(false, LossMode.DIRECT, 30);
        path.run(5000, () -> {
            path.a.sendFrames(random.nextInt(20), 30);
            path.b.sendFrames(random.nextInt(20), 30);
        });
        assertThat(results.losses).hasSizeGreaterThan(15);
        assertThat(results.lost()).containsExactly(0L, 0L);
    }

    /** Frames take 2 to 11 ms, ten in each millisecond, so up to 100 are out of order around any message. */
    @Property(tries = 20, seed = "1")
    void constantReorderingNeverAddsUpAndARealLossStillShows(@ForAll long seed) {
        Random random = new Random(seed);
        TwoPoints path = new TwoPoints();
        Results results = path.start(false, LossMode.DIRECT, 200);
        Runnable spread = () -> path.a.sendFrames(10, 2 + random.nextInt(10));
        path.run(10);
        path.run(3000, spread);
        long early = results.lost().getFirst();
        assertThat(early).as("before the reordering is known").isLessThan(100);
        path.run(12_000, spread);
        assertThat(results.lost().getFirst()).isEqualTo(early);
        path.a.sendFrames(1000, TwoPoints.LOST);
        path.run(1000, spread);
        assertThat(results.lost().getFirst()).isBetween(800L, 1000L);
        path.run(5000);
        assertThat(results.lost().getFirst())
                .as("exact, once the channel is idle")
                .isEqualTo(1000);
    }

    @Test
    void aLossInTheLastIntervalIsConfirmedByOneMoreQuery() {
        Results results = net.start(false, LossMode.DIRECT, 1);
        traffic(50);
        net.a.sendFrames(7, TwoPoints.LOST);
        traffic(500);
        assertThat(results.losses).hasSize(1);
        assertThat(results.lost()).containsExactly(7L, 0L);
        assertThat(net.a.messages).hasSize(3);
        assertThat(results.ends).containsExactly("done");
    }

    @Test
    void aLossThatCannotBeConfirmedIsSaidToBeSo() {
        Results results = net.start(false, LossMode.DIRECT, 1);
        net.a.latency = () -> net.a.messages.size() > 2 ? TwoPoints.LOST : 2;
        traffic(50);
        net.a.sendFrames(7, TwoPoints.LOST);
        traffic(5000);
        assertThat(results.losses).isEmpty();
        assertThat(results.misses).containsExactly("LOSS 1: packets seemed lost, but no later response confirmed it");
        assertThat(net.a.messages).hasSize(5);
        assertThat(results.ends).containsExactly("done");
    }

    @Test
    void duplicatesDoNotHideLaterLossesForEver() {
        Results results = net.start(false, LossMode.DIRECT, 60);
        traffic(250);
        net.b.framesReceived += 5000;
        traffic(4000);
        net.a.sendFrames(7, TwoPoints.LOST);
        traffic(500);
        assertThat(results.lost()).containsExactly(7L, 0L);
    }

    private void makePeerNarrow() {
        net.b.rewrite =
                message -> message.setByte(DFLAGS, 3).setInt(PEER_SENT, 0).setInt(PEER_RECEIVED, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void countersOfEitherSizeMayWrap(boolean narrow) {
        if (narrow) {
            makePeerNarrow();
        }
        net.b.framesSent = narrow ? (1L << 32) - 1000 : Long.MAX_VALUE - 1000;
        net.b.framesReceived = narrow ? (1L << 32) - 3000 : -3000;
        net.a.framesSent = 5L << 32;
        Results results = net.start(false, LossMode.DIRECT, 12);
        net.run(10);
        traffic(300);
        net.b.sendFrames(5, TwoPoints.LOST);
        traffic(500);
        net.run(1000);
        assertThat(results.totals()).containsExactly(8000L, 0L, 2405L, 5L);
        assertThat(results.misses).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"true, 1000000", "true, 3000000000", "false, 1000000"})
    void countersThatAreResetWithoutNoticeAreNoLoss(boolean narrow, long before) {
        if (narrow) {
            makePeerNarrow();
        }
        net.b.framesSent = before;
        net.b.framesReceived = before;
        Results results = net.start(false, LossMode.DIRECT, 10);
        traffic(350);
        net.b.framesSent = 0;
        net.b.framesReceived = 0;
        traffic(300);
        net.a.sendFrames(4, TwoPoints.LOST);
        traffic(1000);
        assertThat(results.misses).containsExactly("LOSS 4: the peer's counters were reset");
        assertThat(results.lost()).containsExactly(4L, 0L);
    }

    /** The peer's new counts pass its old ones before the next query, so only the peer can tell. */
    @ParameterizedTest
    @EnumSource(LossMode.class)
    void aPeerThatRestartsSaysSo(LossMode mode) {
        Results results = net.start(false, mode, 10);
        traffic(10);
        net.run(200);
        net.b.restart();
        traffic(2000);
        assertThat(results.misses).first().isEqualTo("LOSS 3: the peer answered 0x04, data reset occurred");
        assertThat(results.losses).hasSize(8);
        assertThat(results.lost()).containsExactly(0L, 0L);
    }

    @Test
    void narrowCountersAreNotComparedAcrossALongSilence() {
        makePeerNarrow();
        Results results = net.start(false, LossMode.DIRECT, 1500);
        net.run(50);
        net.a.latency = () -> TwoPoints.LOST;
        net.time.advanceMillis(145_000);
        net.a.latency = () -> 2;
        net.run(200);
        assertThat(results.misses).anyMatch(miss -> miss.contains("32-bit counters may have wrapped"));
    }

    @Test
    void inferredLossCountsItsOwnMessagesInEachDirection() {
        net.a.latency = () -> Set.of(3, 4, 9).contains(net.a.messages.size()) ? TwoPoints.LOST : 2;
        net.b.latency = () -> net.b.messages.size() == 10 ? TwoPoints.LOST : 2;
        Results results = net.start(false, LossMode.INFERRED, 20);
        net.run(4000);
        assertThat(results.totals()).containsExactly(20L, 3L, 17L, 1L);
    }

    @Test
    void aQueryThatIsOverThePeersBudgetIsNoInferredLoss() {
        Results results = net.start(false, LossMode.INFERRED, 10);
        net.run(250);
        net.b.overBudget = true;
        net.run(300);
        net.b.overBudget = false;
        net.run(2000);
        assertThat(results.totals()).containsExactly(10L, 0L, 7L, 0L);
    }

    @Test
    void queriesThatThePeerWasToldNotToAnswerAreNoInferredLoss() {
        Results results = net.start(false, LossMode.INFERRED, 10);
        net.run(250);
        net.b.point.configure(Optional.empty());
        net.run(300);
        net.b.point.configure(Optional.of(MeasurementConfig.RESPONDER));
        net.run(2000);
        assertThat(results.losses).hasSize(5);
        assertThat(results.lost()).containsExactly(0L, 0L);
    }

    @Test
    void aPeerThatCountsOtherTestMessagesIsNoInferredLoss() {
        net.b.rewrite = message -> message.setLong(PEER_SENT, 0).setLong(PEER_RECEIVED, 0);
        Results results = net.start(false, LossMode.INFERRED, 5);
        net.run(2000);
        assertThat(results.losses).isEmpty();
        assertThat(results.misses).hasSize(5).allMatch(miss -> miss.endsWith("use direct loss"));
    }

    /** A frame a second takes a path that is slower than that of the messages by over two intervals. */
    @Test
    void sparseFramesThatAreLateByWholeIntervalsDoNotAddUpToALoss() {
        Results results = net.start(false, LossMode.DIRECT, 250);
        for (int second = 0; second < 20; second++) {
            net.run(1000);
            net.a.sendFrames(1, 290);
        }
        net.run(1000);
        assertThat(results.lost().getFirst()).as("before the lateness is known").isEqualTo(1);
        net.a.sendFrames(7, TwoPoints.LOST);
        net.run(1000);
        assertThat(results.lost().getFirst()).isEqualTo(8);
    }
}
