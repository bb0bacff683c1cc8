package io.vccvd.dataplane.measure;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.Scheduler;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Delay, and what a session makes of each kind of response. */
class QuerierTest {
    private static final int CODE = 1;
    private static final int FORMATS = 4;
    private static final int SENT = 12;
    private static final int RECEIVED = 36;

    private final TwoPoints net = new TwoPoints();

    /** A query leaves at some moment within a step of the clock, which adds up to a millisecond. */
    private static void assertDelays(Results results, int... millis) {
        assertThat(results.delays).hasSize(millis.length);
        for (int i = 0; i < millis.length; i++) {
            assertThat(results.delays.get(i).twoWay().toNanos() / 1e6).isCloseTo(millis[i] - 0.5, Offset.offset(0.5));
        }
    }

    @Test
    void theTimeSpentInEitherHostIsLeftOutWhateverTheClocksSay() {
        net.a.latency = () -> List.of(5, 25, 10).get(net.a.messages.size() - 1);
        net.a.socketMillis = 4;
        net.b.socketMillis = 30;
        net.b.wallOffset *= 2;
        Results results = net.start(true, null, 3);
        net.run(1000);
        assertDelays(results, 7, 27, 12);
        assertThat(results.delays).allMatch(DelaySample::kernelStamped);
        assertThat(results.delays)
                .allSatisfy(sample -> assertThat(sample.responderTime()).contains(Duration.ofMillis(30)));
        assertThat(results.delays)
                .map(sample -> sample.variation().map(variation -> Math.round(variation.toNanos() / 5e6) * 5))
                .containsExactly(Optional.empty(), Optional.of(20L), Optional.of(15L));
        assertThat(results.ends).containsExactly("done");
    }

    @Test
    void theKernelStampsOnlyWhileSomethingMeasures() {
        assertThat(net.a.stamping).isFalse();
        net.start(true, LossMode.DIRECT, 2);
        assertThat(net.a.stamping).isTrue();
        net.run(1000);
        net.b.point.configure(Optional.empty());
        assertThat(List.of(net.a.stamping, net.b.stamping)).containsOnly(false);
    }

    @Test
    void aStepOfTheQueriersClockChangesNoDelay() {
        net.a.latency = () -> 50;
        Results results = net.start(true, null, 2);
        net.run(20);
        net.a.wallOffset -= TimeUnit.HOURS.toNanos(1);
        net.run(1000);
        assertDelays(results, 52, 52);
    }

    /** A quarter of a second each, across the wrap of NTP's seconds and across a second of PTP. */
    @ParameterizedTest
    @CsvSource({
        "2, ffffffffe0000000, 0000000020000000, 52",
        "3, 0000000135a4e900, 0000000208f0d180, 52",
        "1, 1, 2, 302",
        "0, 0, 0, 302"
    })
    void theRespondersStampsAreReadInItsOwnFormat(int format, String received, String sent, int millis) {
        net.a.latency = () -> 300;
        net.b.rewrite = message -> message.setByte(FORMATS, 0x30 | format)
                .setLong(RECEIVED, Long.parseUnsignedLong(received, 16))
                .setLong(SENT, Long.parseUnsignedLong(sent, 16));
        Results results = net.start(true, null, 1);
        net.run(1000);
        assertDelays(results, millis);
        assertThat(results.delays.getFirst().responderTime().isPresent()).isEqualTo(format >= 2);
    }

    @ParameterizedTest
    @ValueSource(longs = {1L << 32, -1L << 32})
    void stampsThatCannotBeTrueGiveNoSample(long error) {
        net.b.rewrite = message -> message.setLong(SENT, message.getLong(SENT) + error);
        Results results = net.start(true, null, 1);
        net.run(100);
        assertThat(results.delays).isEmpty();
        assertThat(results.misses).singleElement().asString().contains("contradict");
    }

    @Test
    void aNotificationGivesNoSampleAndTheSessionGoesOn() {
        net.b.rewrite = message -> message.setByte(CODE, net.b.messages.size() < 2 ? 3 : 1);
        Results results = net.start(true, LossMode.DIRECT, 3);
        net.run(1000);
        assertThat(results.misses)
                .containsExactlyInAnyOrder(
                        "DELAY 1: the peer answered 0x03, initialization in progress",
                        "LOSS 0: the peer answered 0x03, initialization in progress",
                        "LOSS 1: there are no earlier counts to compare with");
        assertThat(results.delays).hasSize(2);
        assertThat(results.losses).hasSize(2);
    }

    @Test
    void anErrorOrAnInvalidResponseEndsTheMeasurement() {
        Map<Consumer<ByteBuf>, String> faults = Map.of(
                message -> message.setByte(CODE, 0x19), "the peer answered 0x19, administrative block",
                message -> message.setShort(2, 200), "the peer's response is not valid");
        faults.forEach((fault, failure) -> {
            net.a.messages.clear();
            net.b.rewrite = fault;
            Results results = net.start(true, LossMode.DIRECT, 5);
            net.run(1000);
            assertThat(results.ends).containsExactly(failure);
            assertThat(net.a.messages).hasSize(2);
        });
    }

    @Test
    void aResponseThatIsLateOrRepeatedIsNoSample() {
        net.a.latency = () -> net.a.messages.size() == 1 ? 1100 : 2;
        Results results = net.start(true, null, 20);
        net.run(3000);
        assertThat(results.misses).containsExactly("DELAY 1: no response");
        assertThat(results.delays).hasSize(19);
    }

    @Test
    void aResponseThatWaitedOutAStallOfThisProcessIsNotMissed() {
        long[] now = {0};
        Scheduler scheduler = new Scheduler(() -> now[0], new SplittableRandom(1));
        MeasurementNode node = new MeasurementNode(scheduler);
        node.useClock(net.a);
        net.a.socketMillis = 4990;
        MeasurementPoint point = new MeasurementPoint(node, net.a);
        Results results = new Results();
        point.start(Results.request(true, null, 1), results);
        for (long millis : List.of(1L, 5000L)) {
            now[0] = TimeUnit.MILLISECONDS.toNanos(millis);
            scheduler.runTimers(now[0]);
        }
        net.run(2);
        point.receive(0x0C, Unpooled.wrappedBuffer(HexFormat.of().parseHex(net.b.messages.getFirst())));
        assertThat(results.misses).isEmpty();
        assertThat(results.delays).map(DelaySample::twoWay).containsExactly(Duration.ofMillis(9));
    }

    @Test
    void thePeersShortestIntervalIsObeyedAndAcknowledged() {
        net.b.rewrite = message -> {
            if (net.b.messages.isEmpty()) {
                message.setShort(2, 50).writeShort(0x0204).writeInt(400);
            }
        };
        net.start(true, null, 10);
        net.run(1000);
        assertThat(net.a.messages).map(hex -> hex.substring(88)).containsExactly("", "020400000190", "");
    }

    @Test
    void runsAreLimitedAndCanBeCancelled() {
        Results first = new Results();
        Runnable cancel = net.a.point.start(Results.request(true, LossMode.DIRECT, 9), first);
        IntStream.range(0, 7).forEach(_ -> net.start(true, null, 1));
        assertThat(net.start(true, null, 1).ends).containsExactly("too many measurements are running");
        cancel.run();
        cancel.run();
        Results next = net.start(true, null, 1);
        net.run(1000);
        assertThat(first.ends).containsExactly("it was cancelled");
        assertThat(next.delays).hasSize(1);
        assertThat(net.a.messages).hasSize(8);
    }
}
