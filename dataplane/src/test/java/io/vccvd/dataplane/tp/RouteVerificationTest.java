package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.tp.TestNetwork.address;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceRequest.Operation;
import io.vccvd.dataplane.tp.TraceResult.Finding;
import io.vccvd.dataplane.tp.TraceResult.Outcome;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** draft-boutros-mpls-tp-cv-01. The bytes are written out from its figures. */
class RouteVerificationTest {
    private static final String SOURCE = "0001 0008 0001 0004 c0000201";
    private static final String DESTINATION = "0002 0008 0001 0004 c0000205";
    private static final String LSPI = "0003 0018 00000000 c0000201 0001 0001 00000000 c0000205 000b 0000";
    private static final String TO_REQUESTER = "0002 0008 0001 0004 c0000201";

    /** Label 201 with a TTL of 1, the GAL, and the channel type 32760. */
    private static final String TO_2 = "000c9c01 0000dd01 10007ff8";

    private final TestNetwork network = new TestNetwork();

    private static TraceRequest request(Method method, Operation operation, Encapsulation encapsulation, int target) {
        return new TraceRequest(
                Optional.of(method), operation, encapsulation, Optional.of(address(target)), Duration.ofSeconds(1));
    }

    private static String message(String typeAndOperation, String codes, String... tlvs) {
        String all = String.join("", tlvs).replace(" ", "");
        return "01%s00%s%04xcafef00d00000007%s".formatted(typeAndOperation, codes, all.length() / 2, all);
    }

    private static String record(int node, int upstream, int downstream) {
        return "7ff8 0010 %08x %08x 0001 0004 c00002%02x".formatted(upstream, downstream, node);
    }

    private static String from(int node) {
        return "0001 0008 0001 0004 c00002%02x".formatted(node);
    }

    private String lastTo1() {
        return network.carried.reversed().stream()
                .filter(packet -> packet.to() == 1)
                .findFirst()
                .orElseThrow()
                .hex();
    }

    private List<String> ttls() {
        return network.carried.stream()
                .map(packet -> packet.from() + ">" + packet.to() + ":"
                        + Integer.parseInt(packet.hex().substring(6, 8), 16))
                .toList();
    }

    private long messages() {
        return network.carried.stream()
                .map(packet -> packet.hex().substring(8))
                .distinct()
                .count();
    }

    private void assertFails(Cause cause, int node) {
        TraceResult result = network.trace(1, TraceRequest.DEFAULT);
        assertThat(result.finding())
                .isEqualTo(Finding.failure(
                        Optional.of(address(node)), cause, 0, cause == Cause.UNKNOWN_TLV ? List.of(99) : List.of()));
        assertThat(result.fellBack()).isFalse();
    }

    /** Changes what crosses one link. */
    private void tamper(int from, int to, UnaryOperator<String> change) {
        network.links = packet -> Optional.of(
                packet.from() == from && packet.to() == to
                        ? new TestNetwork.Packet(from, to, change.apply(packet.hex()))
                        : packet);
    }

    @Test
    void eachHopAppendsItsRecordAndTheReplyHasThemAll() {
        network.inject(1, 2, TO_2 + message("0001", "0000", SOURCE, DESTINATION, LSPI));

        assertThat(network.carried.get(1).hex())
                .isEqualTo("0012ec010000dd0110007ff8"
                        + message("0001", "0000", SOURCE, DESTINATION, LSPI, record(2, 201, 203)));
        assertThat(lastTo1())
                .isEqualTo("00066cfc0000dd0110007ff8"
                        + message(
                                "0101",
                                "0000",
                                from(5),
                                TO_REQUESTER,
                                LSPI,
                                record(2, 201, 203),
                                record(3, 302, 304),
                                record(4, 403, 405),
                                record(5, 504, 0)));
        assertThat(ttls())
                .containsExactly("1>2:1", "2>3:1", "3>4:1", "4>5:1", "5>4:255", "4>3:254", "3>2:253", "2>1:252");
    }

    @Test
    void onePassTakesFiveMessagesWhereHopByHopTakesEight() {
        List<Hop> route = network.trace(1, TraceRequest.DEFAULT).hops();
        assertThat(messages()).isEqualTo(5);
        network.carried.clear();
        assertThat(network.trace(1, request(Method.HOP_BY_HOP, Operation.RECORD, Encapsulation.NON_IP, 5))
                        .hops())
                .isEqualTo(route);
        assertThat(messages()).isEqualTo(8);
    }

    @ParameterizedTest
    @EnumSource(Encapsulation.class)
    void everyOperationReachesEveryNodeFromEitherEnd(Encapsulation encapsulation) {
        network.setKey("sesame");
        for (Operation operation : Operation.values()) {
            for (int target = 2; target <= 5; target++) {
                TraceResult result = network.trace(1, request(Method.ONE_PASS, operation, encapsulation, target));
                assertThat(result.succeeded() && !result.fellBack())
                        .as("%s", result)
                        .isTrue();
                assertThat(result.hops()).hasSize(operation == Operation.VERIFY ? 0 : target - 1);
            }
        }
        assertThat(network.trace(5, request(Method.ONE_PASS, Operation.RECORD, encapsulation, 3))
                        .hops())
                .containsExactly(Hop.recorded(address(4), 405, 403), Hop.recorded(address(3), 304, 302));
        IntStream.rangeClosed(1, 5)
                .forEach(node -> assertThat(network.node(node).discards()).isEmpty());
    }

    @Test
    void operationZeroIsRelayedUnchangedAndOperationTwoComesBackWithATtlOfOne() {
        String verify = message("0000", "0000", SOURCE, DESTINATION, LSPI);
        network.inject(1, 2, TO_2 + verify);
        assertThat(network.carried.get(3).hex()).endsWith("7ff8" + verify);
        assertThat(lastTo1()).endsWith("7ff8" + message("0100", "0000", from(5), TO_REQUESTER, LSPI));

        network.carried.clear();
        network.inject(1, 2, TO_2 + message("0002", "0000", SOURCE, DESTINATION, LSPI));
        assertThat(ttls()).hasSize(8).allMatch(hop -> hop.endsWith(":1"));
    }

    @Test
    void cause1AnotherLspHasTheLabel() {
        network.node(3)
                .set(
                        "east",
                        TestNetwork.lsp(2),
                        network.node(3).leg(2),
                        network.node(3).leg(4));
        assertFails(Cause.LSP_NOT_FOUND, 3);
    }

    @Test
    void cause1ReachesTheRequesterWhenOnlyOneDirectionIsCrossed() {
        network.node(4).set("west", TestNetwork.lsp(2), network.node(4).leg(3, 777, 778), Optional.empty());
        network.node(3).setTowardZ(network.node(3).leg(4, 304, 777));
        assertFails(Cause.LSP_NOT_FOUND, 4);
    }

    @ParameterizedTest
    @CsvSource({
        "7ff801000100, 7ff802000100",
        "7ff801000100, 7ff801000300",
        "7ff801000100, 7ff801070100",
        "00030018, 00030019",
        "0002000800010004, 0002000800030004",
        "0002000800010004, 0001000800010004",
        "7ff8001000, 7ff8001001"
    })
    void cause2TheRequestIsMalformed(String good, String bad) {
        tamper(2, 3, hex -> hex.replace(good, bad));
        assertFails(Cause.MALFORMED, 3);
    }

    @Test
    void cause3ReturnsTheUnknownTlvAndNoRecord() {
        network.inject(
                1, 2, TO_2 + message("0001", "0000", SOURCE, DESTINATION, "0063 0003 abcdef", LSPI, record(9, 16, 17)));
        assertThat(lastTo1())
                .isEqualTo("00066cff0000dd0110007ff8"
                        + message("0101", "0103", from(2), TO_REQUESTER, LSPI, "0063 0003 abcdef"));

        tamper(3, 4, hex -> hex.replaceFirst("7ff80010", "00630010"));
        assertFails(Cause.UNKNOWN_TLV, 4);
    }

    @ParameterizedTest
    @CsvSource({"sesame, other", "sesame,", ", other"})
    void cause4TheKeysDiffer(@Nullable String others, @Nullable String third) {
        Optional.ofNullable(others).ifPresent(network::setKey);
        network.node(3).settings(true, Optional.ofNullable(third));
        assertFails(Cause.AUTHENTICATION_FAILED, 3);
    }

    @Test
    void theAuthenticationTlvIsLastAndCoversAllBeforeIt() throws GeneralSecurityException {
        network.setKey("sesame");
        network.trace(1, TraceRequest.DEFAULT);
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec("sesame".getBytes(UTF_8), "HmacSHA256"));
        assertThat(network.carried).hasSize(8).allSatisfy(packet -> {
            String signed = packet.hex().substring(24, packet.hex().length() - 72);
            assertThat(packet.hex())
                    .endsWith("7ff90020"
                            + HexFormat.of()
                                    .formatHex(mac.doFinal(HexFormat.of().parseHex(signed))));
            assertThat(Integer.parseInt(signed.substring(12, 16), 16)).isEqualTo(signed.length() / 2 - 16 + 36);
        });
    }

    @Test
    void aForgedReplyIsNotBelieved() {
        network.setKey("sesame");
        tamper(2, 1, hex -> hex.replace("c0000203", "c0000209"));
        assertThat(network.trace(1, TraceRequest.DEFAULT).succeeded()).isFalse();
        assertThat(network.node(1).discards()).contains(Discard.CONTROL_AUTHENTICATION);
    }

    @ParameterizedTest
    @CsvSource({
        "304, 0, DOWNSTREAM_NOT_SET_UP, 3",
        "0, 403, UPSTREAM_NOT_SET_UP, 3",
        "0, 0, NEITHER_DIRECTION_SET_UP, 3",
        "304, 999, DOWNSTREAM_NOT_SET_UP, 4"
    })
    void causes5To7ALabelIsMissingOrWrong(int in, int out, Cause cause, int node) {
        network.node(3).setTowardZ(network.node(3).leg(4, in, out));
        assertFails(cause, node);
    }

    @Test
    void cause8TheReplyComesBackThroughANodeThatIsNotInIt() {
        // The request skips node 3.

        network.node(4).tunnel(2);
        network.links = packet -> Optional.of(
                packet.from() == 2 && packet.to() == 3
                        ? new TestNetwork.Packet(2, 4, "00193" + packet.hex().substring(5))
                        : packet);

        assertThat(network.trace(1, request(Method.ONE_PASS, Operation.RECORD_AND_CHECK, Encapsulation.NON_IP, 5))
                        .finding())
                .isEqualTo(Finding.failure(Optional.of(address(3)), Cause.RECORD_MISSING, 0, List.of()));
        assertThat(lastTo1()).doesNotContain("7ff80010");
    }

    @Test
    void aTargetThatIsNotOnTheLspIsAnsweredByItsEnd() {
        assertThat(network.trace(1, request(Method.ONE_PASS, Operation.RECORD, Encapsulation.NON_IP, 9))
                        .finding())
                .isEqualTo(Finding.failure(Optional.of(address(5)), Cause.DOWNSTREAM_NOT_SET_UP, 0, List.of()));
    }

    @ParameterizedTest
    @CsvSource({"RECORD, TOO_BIG", "VERIFY, TTL_EXPIRED"})
    void aRequestDiesInALoopWhoseMembersAreThenNamed(Operation operation, Discard end) {
        network.node(2).tunnel(4);
        network.node(4).setTowardZ(network.node(4).leg(2, 405, 201));

        TraceResult result = network.trace(1, request(Method.ONE_PASS, operation, Encapsulation.NON_IP, 5));

        assertThat(result.finding().outcome()).isEqualTo(Outcome.LOOP);
        assertThat(result.finding().loop()).containsExactly(address(2), address(3), address(4));
        assertThat(IntStream.of(2, 3, 4).boxed().flatMap(node -> network.node(node).discards().stream()))
                .containsExactly(end);
        assertThat(network.carried).allMatch(packet -> packet.hex().length() <= 2 * 1500);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5})
    void aNodeWithTheFunctionOffCountsItAndIsNamed(int node) {
        network.node(node).settings(false, Optional.empty());

        TraceResult result = network.trace(1, TraceRequest.DEFAULT);

        assertThat(result.finding()).isEqualTo(Finding.of(Outcome.SILENT_HOP, Optional.of(address(node))));
        assertThat(result.fellBack()).isTrue();
        assertThat(result.hops()).hasSize(4);
        assertThat(network.node(node).lsp("east").counters().get(Discard.VERIFICATION_DISABLED))
                .isEqualTo(3);
    }

    @Test
    void aHopThatAnswersNothingKeepsItsPlace() {
        network.links = packet -> Optional.of(packet)
                .filter(_ -> !(packet.to() == 3 && packet.hex().startsWith("01", 6)));

        TraceResult result = network.trace(1, TraceRequest.DEFAULT);

        assertThat(result.finding()).isEqualTo(Finding.of(Outcome.SILENT_HOP, Optional.empty()));
        assertThat(result.hops())
                .extracting(Hop::answer)
                .containsExactly(Hop.Answer.ANSWERED, Hop.Answer.SILENT, Hop.Answer.ANSWERED, Hop.Answer.ANSWERED);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void aCutIsReportedAfterTheLastNodeThatAnswers(int last) {
        network.links = packet -> Optional.of(packet).filter(_ -> packet.to() <= last);

        TraceResult result = network.trace(1, TraceRequest.DEFAULT);

        assertThat(result.finding())
                .isEqualTo(Finding.of(Outcome.BROKEN, Optional.of(address(last)).filter(_ -> last > 1)));
        assertThat(result.hops()).hasSize(last - 1);
    }

    @Test
    void aScheduleReportsEachResultAndAChangedRouteOnce() {
        TestNetwork.Node first = network.node(1);
        first.set(new LspConfig(
                "east",
                TestNetwork.EAST,
                Optional.empty(),
                first.leg(2),
                Optional.empty(),
                Optional.of(new LspConfig.Schedule(Duration.ofSeconds(1), TraceRequest.DEFAULT))));
        network.run(2000);
        network.node(2).setTowardZ(network.node(2).leg(4));
        network.node(4)
                .set(
                        "east",
                        TestNetwork.EAST,
                        network.node(4).leg(2),
                        network.node(4).leg(5));
        network.run(2020);

        assertThat(first.traces).allMatch(result -> result.scheduled() && result.succeeded());
        assertThat(first.traces).extracting(TraceResult::routeChanged).containsExactly(false, false, true, false);
        first.lsp("east").delete();
        network.run(3000);
        assertThat(first.traces).hasSize(4);
    }

    @Test
    void oneLostRequestBlamesNobody() {
        AtomicInteger toThird = new AtomicInteger();
        network.links = packet -> Optional.of(packet).filter(_ -> packet.to() != 3 || toThird.incrementAndGet() > 1);
        assertThat(network.trace(1, request(Method.HOP_BY_HOP, Operation.RECORD, Encapsulation.NON_IP, 5))
                        .succeeded())
                .isTrue();
    }

    @Test
    void aTunnelWithoutItsTransportLabelCarriesNothingAndIsReported() {
        network.node(3).tunnel(4).setLearnedLabels(Optional.empty());
        network.inject(1, 2, "000c90ff 003e81ff 00000000");
        assertFails(Cause.DOWNSTREAM_NOT_SET_UP, 3);
        assertThat(network.carried).noneMatch(packet -> packet.to() == 4);
    }

    @Test
    void aFailureReplyInALoopSoonDies() {
        network.node(4).tunnel(2);
        network.node(2)
                .set(
                        "east",
                        TestNetwork.EAST,
                        network.node(2).leg(4, 201, 405),
                        network.node(2).leg(3));
        network.inject(5, 4, "00195cff 0000dd01 10007ff8" + message("0101", "0105", from(5), TO_REQUESTER, LSPI));
        assertThat(network.carried).hasSizeBetween(255, 500);
    }

    @Test
    void aMipWithTheFarEndsNodeIdIsNotTheFarEnd() {
        network.node(3)
                .labelSwitch
                .configure(new MplsTpConfig(
                        new NodeId(7, address(5)), 1500, true, MplsTpConfig.CHANNEL_TYPE, Optional.empty()));
        for (Method method : Method.values()) {
            TraceResult result = network.trace(1, request(method, Operation.RECORD, Encapsulation.NON_IP, 5));
            assertThat(result.succeeded()).as("%s", result).isTrue();
            assertThat(result.hops()).hasSize(4);
        }
    }

    @Test
    void anEchoTraceInBetweenHidesNoChangeOfLabel() {
        network.trace(1, TraceRequest.DEFAULT);
        network.node(3).setTowardZ(network.node(3).leg(4, 333, 403));
        network.node(4)
                .set(
                        "east",
                        TestNetwork.EAST,
                        network.node(4).leg(3, 403, 333),
                        network.node(4).leg(5));
        network.trace(1, request(Method.ECHO, Operation.RECORD, Encapsulation.NON_IP, 5));
        assertThat(network.trace(1, TraceRequest.DEFAULT).routeChanged()).isTrue();
    }

    @Test
    void eachRequestOfATraceHasTheNextId() {
        network.trace(1, request(Method.HOP_BY_HOP, Operation.RECORD, Encapsulation.NON_IP, 5));
        assertThat(network.carried.stream()
                        .filter(packet -> packet.from() == 1)
                        .map(packet -> Integer.parseInt(packet.hex().substring(48, 56), 16)))
                .containsExactly(1, 2, 3, 4);
    }

    @Test
    void recordsInANegativeReplyAreIgnored() {
        tamper(2, 1, hex -> hex.replace("7ff8010101000000", "7ff8010101000105"));
        TraceResult result = network.trace(1, TraceRequest.DEFAULT);
        assertThat(result.finding().cause()).isEqualTo(Cause.DOWNSTREAM_NOT_SET_UP);
        assertThat(result.hops()).isEmpty();
    }

    @Test
    void aStrangerIsNotHeard() {
        network.inject(4, 2, TO_2 + message("0001", "0000", SOURCE, DESTINATION, LSPI));
        assertThat(network.carried).hasSize(1);
        assertThat(network.node(2).discards()).containsExactly(Discard.WRONG_SOURCE);
    }

    @Property(seed = "1", tries = 200)
    void aMessageReadsBackAsItWasWritten(
            @ForAll boolean reply,
            @ForAll int handle,
            @ForAll int id,
            @ForAll @Size(max = 20) List<@IntRange(min = 0, max = 0xFFFFF) Integer> labels,
            @ForAll boolean keyed) {
        Message message = Message.request(Operation.RECORD, handle, id, TestNetwork.EAST, address(5));
        for (int label : labels) {
            message = message.plus(
                    Tlv.record(label % 2 == 0 ? address(3) : InetAddress.ofLiteral("2001:db8::3"), label, 0));
        }
        message = reply ? message.answer(address(5), Cause.NONE) : message;
        Optional<String> key = Optional.of("key").filter(_ -> keyed);
        ByteBuf bytes = Unpooled.buffer();
        message.write(bytes, key);
        assertThat(Message.read(bytes.writeZero(labels.size()), key))
                .contains(new Message.Received(message, true, true));
    }
}
