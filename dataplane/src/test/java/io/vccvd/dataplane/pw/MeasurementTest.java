package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.measure.QueryType;
import io.vccvd.dataplane.measure.Results;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RFC 6374 on a pseudowire: the bytes of queries and responses, what is counted, and the budget. */
class MeasurementTest {
    static final String ZERO = "0000000000000000";
    static final String STAMP = "0102030405060708";

    /** Its length, then DFlags and OTF, are to be filled in. */
    static final String LOSS = "0000%04x %s000000 12345640" + STAMP + "0000000000000063" + ZERO.repeat(3);

    static final String DELAY = "0400%04x %s000000 12345640" + STAMP + ZERO.repeat(3);
    private static final String FRAME = "020000000002020000000001 0800" + "00".repeat(46);
    private static final String IN = "003e91ff 1000000";
    private static final String OUT = "003ea1ff 1000000";

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    static PseudowireConfig.Builder blue(boolean reverse, int ccMask) {
        return TestEdge.blue(reverse, ccMask, 1)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()))
                .measurement(MeasurementConfig.RESPONDER);
    }

    /** The wall clock then shows 1.5 s after 1970. */
    @BeforeEach
    void configure() {
        a.configure(blue(false, 1));
        b.configure(blue(true, 1));
        time.advanceMillis(1500);
    }

    private String ask(String channel, String query) {
        a.sent.clear();
        a.receive(IN + channel + query);
        return a.sent.isEmpty() ? "" : a.lastSent();
    }

    private void run(int millis) {
        for (int left = millis; left > 0; left--) {
            time.advanceMillis(1);
            a.carryTo(b);
            b.carryTo(a);
        }
    }

    private Results start(MeasurementRequest request) {
        Results results = new Results();
        a.pseudowire.measure(request, results);
        return results;
    }

    @Test
    void queriesHaveTheFieldsOfSection4() {
        a.fromCustomer(FRAME);
        a.sent.clear();
        start(Results.request(true, LossMode.DIRECT, 1));
        time.advanceMillis(1);
        String sessionAndTime = "[0-9a-f]{6}[048c]0 000000011d[0-9a-f]{6}";
        assertThat(a.sent.stream().map(HexFormat.of()::formatHex).sorted())
                .satisfiesExactly(
                        loss -> assertThat(loss)
                                .matches("(?x)" + OUT + "a 00000034 83000000" + sessionAndTime + "0{15}1 0{48}"),
                        delay -> assertThat(delay)
                                .matches("(?x)" + OUT + "c 0400002c 30000000" + sessionAndTime + "0{48}"));
    }

    @ParameterizedTest
    @CsvSource({"83, 1, 2", "01, 1, 2", "c2, 60, 120"})
    void aLossResponseHasTheFramesButNoOam(String format, long sent, long received) {
        a.fromCustomer(FRAME);
        a.receive("003e91ff 00000000" + FRAME);
        a.receive("003e91ff 00000000" + FRAME);
        ask("c", DELAY.formatted(44, "30"));
        assertThat(ask("a", LOSS.formatted(52, format)))
                .isEqualToIgnoringWhitespace(OUT
                        + "a 08010034 %s000000 12345640 %s %016x %s %016x %016x"
                                .formatted(format, STAMP, sent, ZERO, 0x63, received));
    }

    @ParameterizedTest
    @CsvSource({"30, 333, 000000011dcd6500", "20, 223, 83aa7e8180000000", "10, 133, 000000011dcd6500"})
    void aDelayResponseIsInTheQueriersFormatOrElseInPtp(String asked, String formats, String now) {
        assertThat(ask("c", DELAY.formatted(44, asked)))
                .isEqualToIgnoringWhitespace(
                        OUT + "c 0c01002c" + formats + "00000 12345640" + now + ZERO + STAMP + now);
    }

    @Test
    void aDelayResponseIsSentInTheClassThatIsMeasured() {
        assertThat(ask("c", DELAY.formatted(44, "30").replace("12345640", "12345668")))
                .startsWith("003eabff");
    }

    @Test
    void aCombinedQueryGetsStampsAndCounters() {
        a.fromCustomer(FRAME);
        String query = "0000004c 83000000 12345640" + STAMP + ZERO.repeat(3) + "0000000000000063" + ZERO.repeat(3);
        String now = "000000011dcd6500";
        String response =
                " 0801004c 83330000 12345640" + now + ZERO + STAMP + now + "%016x" + ZERO + "0000000000000063" + ZERO;
        assertThat(ask("d", query)).isEqualToIgnoringWhitespace(OUT + "d" + response.formatted(1));
        assertThat(ask("e", query)).isEqualToIgnoringWhitespace(OUT + "e" + response.formatted(0));
    }

    @ParameterizedTest
    @CsvSource({
        "padding is copied, 0002abcd 0001ef, 01, 0002abcd 0001ef",
        "or left out, 8002abcd, 01, ''",
        "addresses are not returned, 01060001c0000202 82060001c0000202 81060001c0000201, 01, ''",
        "an unknown optional object, c801ff, 01, ''",
        "an unknown mandatory object, 0002abcd 7f00, 17, ''",
        "the shortest interval is asked for, 020400000000, 01, 02040000000a",
        "an interval that is taken, 0204000003e8, 01, ''",
        "an interval of the wrong length, 02020000, 1c, ''",
        "an object that overruns, 0005abcd, 1c, ''",
        "half a header, 00, 1c, ''"
    })
    void tlvsAreObeyed(String what, String asked, String code, String returned) {
        String back = returned.replace(" ", "");
        String response = ask("c", DELAY.formatted(44 + asked.replace(" ", "").length() / 2, "30") + asked);
        assertThat(response.substring(16, 24)).isEqualTo("0c%s%04x", code, 44 + back.length() / 2);
        assertThat(response.substring(104)).isEqualTo(back);
    }

    @ParameterizedTest
    @CsvSource({
        "another version, 10000034 83, 0811",
        "a response out of band, 00010034 83, 0812",
        "an unknown control code, 00070034 83, 0812",
        "the loss of one class, 04000034 83, 0c13",
        "a length beyond the packet, 00000035 83, 081c",
        "a length short of the counters, 00000033 83, 081c",
        "reserved bits, 03000034 b3, 0801"
    })
    void whatCannotBeDoneGetsItsErrorCode(String what, String start, String answer) {
        assertThat(ask("a", start + LOSS.formatted(52, "83").substring(11)).substring(16, 20))
                .isEqualTo(answer);
    }

    @Test
    void ethernetsPaddingIsNoTlv() {
        assertThat(ask("c", DELAY.formatted(44, "30") + "7f7f7f")).contains("0c01002c");
    }

    @Test
    void aLoopbackRequestComesBackUnchangedAndOnlyOnce() {
        String query = DELAY.formatted(46, "30") + "0300";
        assertThat(ask("c", query)).isEqualToIgnoringWhitespace(OUT + "c" + query);
        assertThat(ask("c", query)).isEmpty();
    }

    @Test
    void whatIsNotAnsweredIsCounted() {
        assertThat(ask("c", DELAY.formatted(44, "30").replaceFirst("0400", "0402")))
                .isEmpty();
        assertThat(a.discards()).as("no response was wanted").isEmpty();
        assertThat(ask("a", DELAY.formatted(44, "30"))).isEmpty();
        assertThat(ask("c", DELAY.formatted(44, "30").replaceFirst("0400", "0c01")))
                .isEmpty();
        a.configure(blue(false, 1).enabled(false));
        assertThat(ask("c", DELAY.formatted(44, "30"))).isEmpty();
        assertThat(a.discards()).containsExactly(Discard.MALFORMED, Discard.DISABLED, Discard.UNEXPECTED_REPLY);
    }

    @Test
    void onlyTheConfiguredChannelTypesAreAnswered() {
        a.configure(blue(false, 1)
                .measurement(new MeasurementConfig(Set.of(QueryType.DELAY), Optional.empty(), Optional.empty())));
        assertThat(ask("c", DELAY.formatted(44, "30"))).isNotEmpty();
        assertThat(ask("a", LOSS.formatted(52, "83"))).isEmpty();
        a.configure(TestEdge.blue(false, 1, 1));
        assertThat(ask("c", DELAY.formatted(44, "30"))).isEmpty();
        assertThat(a.pseudowire.counters().get(Discard.UNKNOWN_CHANNEL_TYPE)).isEqualTo(2);
        assertThat(a.pseudowire.measurements().orElseThrow().answered()).isOne();
    }

    @ParameterizedTest
    @CsvSource({"1, 1, true", "2, 1, true", "4, 1, true", "8, 1, false", "1, 0, true"})
    void everyChannelThatHasAHeaderCarriesIt(int ccMask, int cvMask, boolean controlWord) {
        Capabilities types = new Capabilities(ccMask, cvMask);
        a.configure(blue(false, 1).capabilities(types).controlWord(controlWord));
        b.configure(blue(true, 1).capabilities(types).controlWord(controlWord));
        Results results = start(Results.request(true, LossMode.DIRECT, 3));
        run(50);
        IntStream.range(0, 5).forEach(_ -> a.fromCustomer(FRAME));
        a.sent.remove();
        b.fromCustomer(FRAME);
        run(500);
        assertThat(results.totals()).containsExactly(5L, 1L, 1L, 0L);
        assertThat(results.delays).hasSize(3);
        assertThat(results.ends).containsExactly("done");
    }

    @Test
    void aQueryDoesNotReachTheCircuitOfAnEndThatHasNoControlWord() {
        a.configure(blue(false, 2).controlWord(false));
        ask("a", LOSS.formatted(52, "83"));
        ask("c", DELAY.formatted(44, "30"));
        assertThat(a.toCustomer).isEmpty();
        assertThat(a.discards()).containsExactly(Discard.CONTROL_WORD_MISMATCH);
    }

    @Test
    void aMeasurementThatCannotRunSaysWhy() {
        MeasurementRequest request = Results.request(true, null, 9);
        Results running = start(request);
        a.configure(blue(false, 2).controlWord(false));
        assertThat(running.ends).containsExactly("the pseudowire was set up again");
        assertThat(start(request).ends).singleElement().asString().contains("needs a control channel");
        a.configure(blue(false, 1).enabled(false));
        assertThat(start(request).ends).containsExactly("the pseudowire is disabled");
        a.configure(blue(false, 1));
        running = start(request);
        a.pseudowire.delete();
        assertThat(running.ends).containsExactly("the pseudowire was deleted");
        assertThat(start(request).ends).containsExactly("the pseudowire was deleted");
    }

    @Test
    void continuousMeasurementOutlivesAResetAndEndsWithThePseudowire() {
        MeasurementConfig.Delay delay = new MeasurementConfig.Delay(Duration.ofMillis(100), Optional.empty());
        a.configure(blue(false, 1).measurement(new MeasurementConfig(Optional.of(delay), Optional.empty())));
        run(1000);
        a.pseudowire.reset();
        run(1000);
        assertThat(a.pseudowire
                        .measurements()
                        .flatMap(Measurements::delay)
                        .orElseThrow()
                        .samples())
                .isBetween(19L, 21L);
        a.pseudowire.delete();
        time.advanceMillis(20_000);
        assertThat(a.sent).isEmpty();
    }

    @Test
    void queriesAndPingsTogetherStayWithinThePingsShareOfTheBandwidth() {
        a.configure(blue(false, 1)
                .bandwidth(1_000_000)
                .periodicPing(new PeriodicPing(Duration.ofMillis(100), Duration.ofMillis(90), 3)));
        start(new MeasurementRequest(
                true, Optional.of(LossMode.DIRECT), 10_000, Duration.ofMillis(10), Duration.ofSeconds(1)));
        time.advanceMillis(10_000);
        long bits =
                a.sent.stream().mapToLong(packet -> 8L * (packet.length + 56)).sum();
        assertThat(bits / 10).isBetween(15_000L, 23_000L);
        assertThat(a.sent.stream().map(packet -> packet[7]).distinct()).hasSize(3);
    }

    /** They ask for 15,000 queries a second, and the node's budget is 10,000. */
    @Test
    void measurementsThatAreOverTheNodesBudgetCostNoPingItsAnswer() {
        MeasurementConfig.Delay delay = new MeasurementConfig.Delay(Duration.ofMillis(50), Optional.empty());
        for (int label = 2000; label < 2750; label++) {
            a.addAnother(PseudowireConfig.builder("pw" + label, "t", label, new Setup.StaticMpls(label, label))
                    .capabilities(new Capabilities(1, 1))
                    .measurement(new MeasurementConfig(Optional.of(delay), Optional.empty()))
                    .build());
        }
        for (int step = 0; step < 450; step++) {
            time.advanceMillis(2);
            a.receive("003e91ff 10000021" + MplsFuzzTest.ECHO);
        }
        assertThat(a.discards()).isEmpty();
        assertThat(a.sent.size()).isBetween(7000, 10_000);
    }

    @Test
    void responsesComeOutOfThePingsBudget() {
        long answered = IntStream.range(0, 300)
                .filter(_ -> !ask("c", DELAY.formatted(44, "30")).isEmpty())
                .count();
        assertThat(answered).isEqualTo(150);
        IntStream.range(0, 60).forEach(_ -> a.receive("003e91ff 10000021" + MplsFuzzTest.ECHO));
        assertThat(a.pseudowire.counters().get(Discard.RATE_LIMITED))
                .as("a quarter of the burst is left for pings")
                .isEqualTo(150 + 10);
    }

    /** Its peers send 15,000 queries a second, and no pseudowire is over its own limit. */
    @Test
    void queriesThatAreOverTheNodesBudgetCostNoPingItsAnswer() {
        for (int label = 2000; label < 2030; label++) {
            a.addAnother(PseudowireConfig.builder("pw" + label, "t", label, new Setup.StaticMpls(label, label))
                    .capabilities(new Capabilities(1, 1))
                    .measurement(MeasurementConfig.RESPONDER)
                    .build());
        }
        String query = "1ff 1000000c" + DELAY.formatted(44, "30");
        for (int step = 0; step < 150; step++) {
            time.advanceMillis(2);
            IntStream.range(2000, 2030).forEach(label -> a.receive("%05x".formatted(label) + query));
            a.receive("003e91ff 10000021" + MplsFuzzTest.ECHO);
        }
        assertThat(a.pseudowire.counters().get(Discard.RATE_LIMITED)).isZero();
        assertThat(a.sent.size()).isBetween(3500, 4000);
    }

    /** The peer does not know this end's bandwidth, and asks for seven times the answers that it allows. */
    @Test
    void queriesThatAreOverTheBandwidthsShareCostNoPingItsAnswer() {
        a.configure(blue(false, 1).bandwidth(128_000));
        a.sent.clear();
        for (int step = 0; step < 1000; step++) {
            time.advanceMillis(40);
            a.receive(IN + "c" + DELAY.formatted(44, "30"));
            if (step % 25 == 0) {
                a.receive("003e91ff 10000021" + MplsFuzzTest.ECHO);
            }
        }
        assertThat(a.sent.stream().filter(packet -> packet[7] == 0x21)).hasSize(40);
        long bits =
                a.sent.stream().mapToLong(packet -> 8L * (packet.length + 56)).sum();
        assertThat(bits / 40).as("2.25 % of the bandwidth is 2880").isBetween(2500L, 2950L);
    }
}
