package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.Results;
import io.vccvd.dataplane.time.VirtualTime;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Stream;

/** The queries and responses of RFC 6374, given to an end that both answers and asks. */
class MeasurementFuzzTest extends FuzzTarget {
    private static final int INFERRED = 1;

    /** Makes a step the response to the newest query of its type, which no fuzzer could guess. */
    private static final int MATCHED = 8;

    @Override
    protected Stream<Script> seeds() {
        String loss = MeasurementTest.LOSS.formatted(52, "83");
        String counts = "08010034 83000000 00000000" + MeasurementTest.ZERO + "%016x".repeat(4);
        String times = "0c010032 33300000 00000000" + MeasurementTest.STAMP.repeat(4) + "020400000014";
        return Stream.of(
                Script.of(0, Step.hex(0, loss), Step.hex(1, loss)),
                Script.of(0, Step.hex(2, MeasurementTest.DELAY.formatted(58, "20") + "0002abcd 020400000000 8002abcd")),
                Script.of(0, Step.hex(2, MeasurementTest.DELAY.formatted(46, "30") + "0300")),
                Script.of(0, Step.hex(3, MeasurementTest.LOSS.formatted(76, "83") + MeasurementTest.ZERO.repeat(3))),
                Script.of(0, Step.hex(MATCHED | 2, times)),
                Script.of(
                        0,
                        Step.hex(0x70 | MATCHED, counts.formatted(1, 0, 0, 0)),
                        Step.hex(0x70 | MATCHED, counts.formatted(9, 0, 0, 0)),
                        Step.hex(0x70 | MATCHED, counts.formatted(9, 0, 0, 0))),
                Script.of(
                        INFERRED,
                        Step.hex(0x70 | MATCHED | 1, counts.formatted(1, 0, 0, 1)),
                        Step.hex(0x70 | MATCHED | 1, counts.formatted(2, 0, 0, 2))));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        pe.configure(MeasurementTest.blue(false, 1));
        Results results = new Results();
        pe.pseudowire.measure(
                Results.request(true, script.has(INFERRED) ? LossMode.INFERRED : LossMode.DIRECT, 20), results);
        Map<Integer, byte[]> queries = new HashMap<>();
        time.advanceMillis(1);
        boolean accepted = false;
        for (Step step : script.steps()) {
            pe.sent.forEach(query -> queries.put((int) query[7], query));
            pe.sent.clear();
            int type = 10 + (step.control() & 7) % 5;
            byte[] message = step.bytes();
            if (step.has(MATCHED) && queries.containsKey(type) && message.length >= 44) {
                System.arraycopy(queries.get(type), 16, message, 8, 4);
                System.arraycopy(queries.get(type), 20, message, type == 12 ? 28 : 12, 8);
            }
            Outcome outcome = Outcome.of(
                    pe,
                    () -> pe.receive("003e91ff 100000%02x".formatted(type)
                            + HexFormat.of().formatHex(message)));
            assertThat(outcome.accepted() + outcome.discarded()).isOne();
            assertThat(outcome.answers())
                    .as("no amplification")
                    .hasSizeLessThan(2)
                    .allMatch(answer -> answer.length <= 8 + message.length && (message[0] & 8) == 0);
            accepted = outcome.accepted() == 1;
            pe.sent.clear();
            time.advanceMillis(step.pauseMillis());
        }
        pe.pseudowire.delete();
        assertThat(results.ends).hasSize(1);
        assertThat(results.delays).noneMatch(sample -> sample.twoWay().isNegative());
        assertThat(results.totals()).allMatch(total -> total >= 0);
        assertThat(pe.toCustomer).isEmpty();
        return accepted;
    }
}
