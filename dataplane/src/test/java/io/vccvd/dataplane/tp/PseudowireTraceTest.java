package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.service.TestChain.Kind.LDP;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static io.vccvd.dataplane.tp.PseudowireRoute.Verdict.BROKEN;
import static io.vccvd.dataplane.tp.PseudowireRoute.Verdict.UNKNOWN;
import static io.vccvd.dataplane.tp.PseudowireRoute.Verdict.WORKS;
import static io.vccvd.dataplane.tp.TracedChain.by;
import static io.vccvd.dataplane.tp.TracedChain.nodeId;
import static io.vccvd.dataplane.tp.TracedChain.threeStatic;
import static io.vccvd.dataplane.vccv.CvType.LSP_PING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.PseudowireRoute.Verdict;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceRequest.Operation;
import io.vccvd.dataplane.tp.TraceResult.Outcome;
import io.vccvd.dataplane.tp.TracedChain.Channel;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Traces of pseudowires, by echo (RFC 6073 §9.6.2.5) and by route verification (draft-boutros-mpls-tp-cv-01). */
class PseudowireTraceTest {
    private static List<Verdict> verdicts(PseudowireRoute route) {
        return route.segments().stream().map(PseudowireRoute.Part::verdict).toList();
    }

    private static List<String> names(PseudowireRoute route) {
        return route.segments().stream()
                .map(part -> part.name().orElse("?") + " " + host(part.from()) + ">" + host(part.to()))
                .toList();
    }

    private static String host(Optional<InetAddress> address) {
        return address.map(known -> String.valueOf(known.getAddress()[3])).orElse("?");
    }

    private static TraceRequest onePass(Operation operation, Encapsulation form, Optional<InetAddress> target) {
        return new TraceRequest(Optional.of(Method.ONE_PASS), operation, form, target, Duration.ofMillis(200));
    }

    @ParameterizedTest
    @EnumSource
    void everyMethodNamesEverySegmentFromEitherEnd(Channel channel) {
        TracedChain network = new TracedChain(channel, TracedChain.PINGS, LDP, STATIC, LDP).start();
        for (Method method : Method.values()) {
            PseudowireRoute forward = network.trace(0, by(method));
            assertThat(forward.result().succeeded()).as("%s", forward).isTrue();
            assertThat(forward.result().fellBack()).isFalse();
            assertThat(verdicts(forward)).containsExactly(WORKS, WORKS, WORKS);
            assertThat(names(forward)).containsExactly("PW ID 10 1>2", "PW ID 11 2>3", "PW ID 12 3>4");
            assertThat(names(network.trace(3, by(method))))
                    .containsExactly("PW ID 12 4>3", "PW ID 11 3>2", "PW ID 10 2>1");
        }
        assertThat(network.published).noneMatch(route -> route.result().routeChanged());
        assertThat(network.leaked()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void eachCutIsNamedWhicheverDirectionIsCutAndWhicheverEndTraces(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        for (int end = 0; end < 6; end++) {
            network.ends().get(end).cut = true;
            for (Method method : Method.values()) {
                for (int from : List.of(0, 3)) {
                    int number = from == 0 ? end / 2 + 1 : 3 - end / 2;
                    PseudowireRoute route = network.trace(from, by(method));
                    assertThat(route.result().finding().outcome()).isEqualTo(Outcome.BROKEN);
                    assertThat(verdicts(route)).hasSize(number).endsWith(BROKEN).doesNotContain(UNKNOWN);
                    assertThat(route.first(BROKEN)).hasValue(number);
                    assertThat(route.segments().getLast().name()).contains("PW ID " + (10 + end / 2));
                }
            }
            network.ends().get(end).cut = false;
        }
        assertThat(network.leaked()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void theFaultsThatATunnelsFailureSpreadsBlameNoOtherSegment(Method method) {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        network.chain.z(2).tunnel.setUp(false);
        network.chain.run(2000);
        assertThat(network.chain.first().status().downReason()).contains(DownReason.REMOTE_FAULT);
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(WORKS, WORKS, BROKEN);
    }

    @ParameterizedTest
    @EnumSource
    void flowLabelsThatOnlyTheEndsKnowOfHideNoSegment(Method method) {
        TracedChain network = threeStatic(Channel.CONTROL_WORD);
        Stream.of(network.chain.first(), network.chain.last())
                .forEach(end -> end.config.loadBalancing(
                        new LoadBalancing(new FlowLabel(true, true), LoadBalancing.SourcePort.FIXED, true)));
        network.start();
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(WORKS, WORKS, WORKS);
        assertThat(network.ping(network.chain.first(), LSP_PING, 255)).containsOnly("SUCCESS 3");
        network.chain.z(2).config.enabled(false);
        network.chain.z(2).apply();
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(WORKS, WORKS, BROKEN);
    }

    @ParameterizedTest
    @EnumSource
    void aSingleSegmentIsVerified(Channel channel) {
        TracedChain network = new TracedChain(channel, TracedChain.PINGS, STATIC).start();
        assertThat(network.trace(0, by(Method.ONE_PASS)).result().hops())
                .containsExactly(Hop.recorded(nodeId(1), 100, 0));
        network.renumber(network.chain.last(), 99, 100, 200);
        PseudowireRoute route = network.trace(0, by(Method.ONE_PASS));
        assertThat(route.result().finding().cause()).isEqualTo(Cause.LSP_NOT_FOUND);
        assertThat(verdicts(route)).containsExactly(BROKEN);
    }

    @Test
    void onePassTakesOneRequestOnEachSegmentAndRecordsEachNodesLabels() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        network.ends().forEach(end -> end.sent.clear());
        PseudowireRoute route = network.trace(0, onePass(Operation.RECORD, Encapsulation.NON_IP, Optional.empty()));
        assertThat(route.result().hops())
                .containsExactly(
                        Hop.recorded(nodeId(1), 100, 201),
                        Hop.recorded(nodeId(2), 101, 202),
                        Hop.recorded(nodeId(3), 102, 0));
        assertThat(network.ends()).allSatisfy(end -> assertThat(end.sent).hasSize(1));
        String relayed = "00065d01 10007ff8 01000100 0000005c .{8} 00000001"
                + "0001 0008 00010004 0a000001  0002 0008 00010004 ffffffff"
                + "7ffa 0014 000a000e c0000202 c0000203 0000000b 00050000"
                + "7ff8 0010 00000064 000000c9 00010004 0a000002"
                + "7ffb 0014 000a000e c0000202 c0000203 0000000b 00050000";
        assertThat(network.chain.z(1).sent.getFirst().hex()).matches(relayed.replace(" ", ""));
    }

    @ParameterizedTest
    @EnumSource
    void everyOperationReachesEveryNode(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        IntStream.range(0, 4).forEach(node -> network.verifies(node, true, Optional.of("sesame")));
        for (Encapsulation form :
                channel == Channel.TTL ? List.of(Encapsulation.IP) : List.of(Encapsulation.values())) {
            for (Operation operation : Operation.values()) {
                for (int target = 1; target < 4; target++) {
                    TraceResult result = network.trace(0, onePass(operation, form, Optional.of(nodeId(target))))
                            .result();
                    assertThat(result.succeeded() && !result.fellBack())
                            .as("%s", result)
                            .isTrue();
                    assertThat(result.hops()).hasSize(operation == Operation.VERIFY ? 0 : target);
                }
            }
        }
        assertThat(network.leaked()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aSegmentThatIsDisabledOrMisnamedIsTheOneThatIsBlamed(Method method) {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        network.chain.z(2).config.enabled(false);
        network.chain.z(2).apply();
        PseudowireRoute route = network.trace(0, by(method));
        assertThat(verdicts(route)).containsExactly(WORKS, WORKS, BROKEN);
        assertThat(names(route)).endsWith("PW ID 12 3>4");
        network.renumber(network.chain.a(2), 99, 101, 201);
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(WORKS, BROKEN);
    }

    @ParameterizedTest
    @EnumSource
    void aSegmentThatOnlyWaitsForOneFurtherOnIsNotBlamed(Method method) {
        TracedChain network = new TracedChain(Channel.CONTROL_WORD, TracedChain.PINGS, STATIC, LDP, LDP);
        network.chain.last().config.enabled(false);
        network.start();
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(WORKS, UNKNOWN);
    }

    @ParameterizedTest
    @EnumSource
    void aSwitchingPeThatAnswersNothingIsUnknownAndNeverBlamed(Method method) {
        TracedChain network = threeStatic(Channel.CONTROL_WORD);
        network.chain.a(1).config.capabilities(Capabilities.NONE);
        network.start();
        PseudowireRoute route = network.trace(0, by(method));
        assertThat(route.result().finding().outcome()).isEqualTo(Outcome.SILENT_HOP);
        assertThat(verdicts(route)).containsExactly(UNKNOWN, WORKS, WORKS);
        assertThat(names(route)).containsExactly("PW ID 10 1>2", "? 2>3", "PW ID 12 3>4");
        network.chain.z(1).cut = true;
        assertThat(verdicts(network.trace(0, by(method)))).containsExactly(UNKNOWN);
    }

    @ParameterizedTest
    @CsvSource({"CONTROL_WORD, 1", "CONTROL_WORD, 4", "TTL, 4"})
    void aFarEndWithoutLspPingIsUnknownIfItAnswersIcmpOrBfd(Channel channel, int cvTypes) {
        TracedChain network = new TracedChain(channel, cvTypes | LSP_PING.bit(), STATIC, STATIC);
        network.chain.last().config.capabilities(new Capabilities(channel.mask, cvTypes));
        network.start();
        assertThat(verdicts(network.trace(0, by(Method.ECHO)))).containsExactly(WORKS, UNKNOWN);
        assertThat(network.leaked()).isZero();
    }

    @Test
    void aNodeWithVerificationOffOrAnotherKeyIsNamedAndNoSegmentIsBlamed() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        network.verifies(2, false, Optional.empty());
        PseudowireRoute route = network.trace(0, by(Method.ONE_PASS));
        assertThat(route.result().finding().outcome()).isEqualTo(Outcome.SILENT_HOP);
        assertThat(route.result().hops().get(1).answer()).isEqualTo(Hop.Answer.ECHO_ONLY);
        assertThat(verdicts(route)).containsExactly(WORKS, WORKS, WORKS);
        assertThat(network.chain.a(2).discards(Discard.VERIFICATION_DISABLED)).isPositive();
        network.verifies(2, true, Optional.of("sesame"));
        route = network.trace(0, by(Method.ONE_PASS));
        assertThat(route.result().finding().cause()).isEqualTo(Cause.AUTHENTICATION_FAILED);
        assertThat(route.result().finding().node()).contains(nodeId(2));
        assertThat(verdicts(route)).containsExactly(WORKS, UNKNOWN);
    }

    @Test
    void aTargetThatIsNotOnThePathBlamesNothing() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        PseudowireRoute route = network.trace(0, onePass(Operation.RECORD, Encapsulation.IP, Optional.of(nodeId(9))));
        assertThat(route.result().finding().outcome()).isEqualTo(Outcome.FAILURE);
        assertThat(verdicts(route)).containsExactly(WORKS, WORKS, WORKS);
    }

    @Test
    void aSwitchingPeTracesByEchoAlone() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        assertThat(names(network.trace(1, by(Method.ECHO)))).containsExactly("PW ID 11 2>3", "PW ID 12 3>4");
        assertThatThrownBy(() -> network.trace(1, by(Method.ONE_PASS))).hasMessageContaining("use the method echo");
    }

    @ParameterizedTest
    @EnumSource
    void aScheduleRepeatsItTellsOfAnotherRouteAndEndsWithThePseudowire(Method method) {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        Pseudowire first = network.chain.first().pseudowire;
        network.tracesOf(0).schedule(first, Optional.of(new LspConfig.Schedule(Duration.ofSeconds(1), by(method))));
        network.chain.run(3000);
        network.renumber(network.chain.z(2), 99, 202, 102);
        network.renumber(network.chain.last(), 99, 102, 202);
        network.chain.run(4000);
        assertThat(network.published)
                .hasSizeBetween(5, 7)
                .allMatch(route -> route.result().scheduled())
                .filteredOn(route -> route.result().routeChanged())
                .hasSize(1);
        first.delete();
        network.published.clear();
        network.chain.run(3000);
        assertThat(network.published).isEmpty();
        assertThat(network.tracesOf(0).lastTrace(first)).isEmpty();
    }

    @Test
    void aTraceEndsWhenItsPseudowireIsSetUpAgain() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        network.chain.z(1).cut = true;
        Scheduler scheduler = network.chain.time.scheduler;
        for (Method method : Method.values()) {
            scheduler.actionTimer(network.chain.first().pseudowire::reset).set(scheduler.now() + 100_000_000);
            assertThatThrownBy(() -> network.trace(0, by(method))).hasMessageContaining("set up again");
        }
        network.chain.run(5000);
        assertThat(network.published).isEmpty();
    }
}
