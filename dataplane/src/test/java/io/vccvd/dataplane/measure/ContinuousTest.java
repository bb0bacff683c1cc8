package io.vccvd.dataplane.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Measurement that runs all the time: its totals, its thresholds and its troubles. */
class ContinuousTest implements MeasurementWatcher {
    private static final Duration INTERVAL = Duration.ofMillis(100);

    private final TwoPoints net = new TwoPoints();
    private final List<String> changes = new ArrayList<>();

    @BeforeEach
    void watch() {
        net.a.node.watch(this);
    }

    @Override
    public void changed(Measurements source, Metric metric) {
        Optional<String> state = metric == Metric.DELAY
                ? source.delay().map(now -> now.trouble().orElse(now.exceeded() ? "over" : "within"))
                : source.loss().map(now -> now.trouble().orElse(now.exceeded() ? "over" : "within"));
        changes.add(state.orElse("off"));
    }

    private void measureDelay(Duration interval, Optional<Duration> threshold) {
        net.a.point.configure(Optional.of(new MeasurementConfig(
                Optional.of(new MeasurementConfig.Delay(interval, threshold)), Optional.empty())));
    }

    private void measureLoss(Duration interval, int threshold) {
        net.a.point.configure(Optional.of(new MeasurementConfig(
                Optional.empty(),
                Optional.of(new MeasurementConfig.Loss(interval, OptionalInt.of(threshold), LossMode.DIRECT)))));
    }

    /** Gives each of the next queries a long delay (L) or a short one (s). */
    private void delays(String pattern) {
        for (int kind : pattern.chars().toArray()) {
            net.a.latency = () -> kind == 'L' ? 30 : 2;
            long samples = net.a.point.delay().orElseThrow().samples();
            for (int left = 500; net.a.point.delay().orElseThrow().samples() == samples; left--) {
                assertThat(left).isPositive();
                net.run(1);
            }
        }
    }

    @Test
    void theDelayThresholdNeedsThreeInARowToRaiseAndFiveToClear() {
        measureDelay(INTERVAL, Optional.of(Duration.ofMillis(20)));
        delays("sLLsLLsLL");
        assertThat(changes).containsExactly("within");
        delays("L");
        assertThat(changes).containsExactly("within", "over");
        delays("ssssLssss");
        assertThat(changes).containsExactly("within", "over");
        delays("s");
        assertThat(changes).containsExactly("within", "over", "within");
    }

    @Test
    void removingTheThresholdOrTheMeasurementClears() {
        measureDelay(INTERVAL, Optional.of(Duration.ofMillis(20)));
        delays("LLL");
        measureDelay(INTERVAL, Optional.empty());
        assertThat(net.a.point.delay().orElseThrow().samples()).isEqualTo(3);
        net.a.point.configure(Optional.empty());
        net.run(1000);
        assertThat(changes).containsExactly("within", "over", "within", "off");
        assertThat(net.a.messages).hasSize(3);
        assertThat(net.a.stamping).isFalse();
    }

    @Test
    void theLossThresholdIsJudgedOverTenIntervals() {
        Runnable traffic = () -> net.b.sendFrames(100, 2);
        measureLoss(INTERVAL, 1000);
        net.run(2000, traffic);
        net.b.sendFrames(90, TwoPoints.LOST);
        net.run(500, traffic);
        assertThat(net.a.point.loss().orElseThrow().recentInbound()).isBetween(880, 910);
        assertThat(changes).containsExactly("within");
        net.b.sendFrames(30, TwoPoints.LOST);
        net.run(500, traffic);
        assertThat(changes).containsExactly("within", "over");
        net.run(1000, traffic);
        assertThat(changes).containsExactly("within", "over", "within");
        LossStatus status = net.a.point.loss().orElseThrow();
        assertThat(List.of(status.lostOutbound(), status.lostInbound())).containsExactly(0L, 120L);
    }

    @Test
    void aSilentPeerIsTroubleAndIsAskedOnceASecondAndWhatWasLostMeanwhileIsCounted() {
        measureLoss(INTERVAL, 0);
        net.run(500);
        net.a.latency = () -> TwoPoints.LOST;
        net.a.sendFrames(500, TwoPoints.LOST);
        net.a.messages.clear();
        net.run(10_000);
        assertThat(changes).containsExactly("within", "no response");
        assertThat(net.a.messages).hasSizeBetween(18, 20);
        net.a.latency = () -> 2;
        net.run(1300);
        assertThat(changes).containsExactly("within", "no response", "over");
        assertThat(net.a.point.loss().orElseThrow().lostOutbound()).isEqualTo(500);
        net.run(5000);
        assertThat(changes).containsExactly("within", "no response", "over", "within");
    }

    @Test
    void afterAnErrorANewSessionStartsTenSecondsLater() {
        net.b.rewrite = message -> message.setByte(1, net.b.messages.isEmpty() ? 0x1A : 1);
        measureDelay(INTERVAL, Optional.empty());
        net.run(9000);
        assertThat(net.a.messages).hasSize(1);
        net.run(2000);
        assertThat(changes).containsExactly("within", "the peer answered 0x1a, resource unavailable", "within");
        assertThat(net.a.messages.stream().map(hex -> hex.substring(16, 24)).distinct())
                .hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"03, 4", "83, 1"})
    void aPeerWith32BitCountersIsAskedEveryMinuteAtLeast(String dataFlags, int queries) {
        net.b.rewrite = message -> message.setByte(4, Integer.parseInt(dataFlags, 16));
        measureLoss(Duration.ofHours(1), 0);
        net.run(200_000);
        assertThat(net.a.messages).hasSize(queries);
    }

    @Test
    void aLossInTheFirstIntervalsIsJudgedAsItWouldBeLater() {
        Runnable traffic = () -> net.b.sendFrames(100, 2);
        measureLoss(INTERVAL, 1000);
        net.run(110, traffic);
        net.b.sendFrames(90, TwoPoints.LOST);
        net.run(2000, traffic);
        assertThat(net.a.point.loss().orElseThrow().lostInbound()).isEqualTo(90);
        assertThat(changes).containsExactly("within");
    }

    @Test
    void aHeavyLossInTheFirstIntervalsIsNotKeptWaiting() {
        measureLoss(INTERVAL, 1000);
        net.run(400, () -> {
            net.b.sendFrames(98, 2);
            net.b.sendFrames(2, TwoPoints.LOST);
        });
        assertThat(changes).containsExactly("within", "over");
    }

    @Test
    void aBudgetThatNeverHasRoomIsTrouble() {
        measureDelay(INTERVAL, Optional.empty());
        net.run(500);
        net.a.overBudget = true;
        net.run(59_000);
        assertThat(changes).containsExactly("within");
        net.run(2000);
        net.a.overBudget = false;
        net.run(11_000);
        assertThat(changes).containsExactly("within", "the pings' rate limit has left no room for a query", "within");
    }

    @Test
    void aQueryThatIsOverTheBudgetWaitsForSecondsHoweverLongItsInterval() {
        net.a.overBudget = true;
        measureDelay(Duration.ofHours(1), Optional.empty());
        net.run(10_000);
        net.a.overBudget = false;
        net.run(5010);
        assertThat(net.a.messages).hasSize(1);
    }

    /** A suspended host stamps nothing, so every response that was on its way seems to have taken that long. */
    @Test
    void aLongStallOfTheQuerierIsNoDelay() {
        net.b.latency = () -> 60;
        measureDelay(Duration.ofMillis(10), Optional.of(Duration.ofMillis(100)));
        net.run(500);
        net.stall(11_000);
        net.run(500);
        assertThat(changes).doesNotContain("over");
    }
}
