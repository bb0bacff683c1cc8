package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.service.TestChain.Kind.LDP;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC_L2TP;
import static io.vccvd.dataplane.tp.TracedChain.by;
import static io.vccvd.dataplane.tp.TracedChain.nodeId;
import static io.vccvd.dataplane.tp.TracedChain.threeStatic;
import static io.vccvd.dataplane.vccv.CvType.ICMP_PING;
import static io.vccvd.dataplane.vccv.CvType.LSP_PING;
import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.PeriodicPing;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.service.TestChain;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TracedChain.Channel;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.channel.HopProbe;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.NodeId;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Pings across switching PEs (RFC 6073 §9.6). */
class MultiSegmentPingTest {
    private static final int FAR_END = 255;

    /** An echo request in IP from 192.0.2.1, with the FEC 128 of the first segment, written out from RFC 8029 §3. */
    private static final String REQUEST = "45000054 00000000 0111 7897 c0000201 7f000001 c001 0daf 0040 0000"
            + "0001 0001 01 04 00 00 cafef00d 00000007 1111111122222222 0000000000000000"
            + "0001 0014 000a 000e c0000201 c0000202 0000000a 0005 0000";

    private static List<String> thrice(String probe) {
        return nCopies(3, probe);
    }

    private static void assertNothingIsCrossed(TracedChain network) {
        assertThat(network.ends())
                .allSatisfy(
                        end -> assertThat(end.pseudowire.findings().crossing()).isEmpty());
    }

    @Test
    void aSwitchingPeAnswersWithCodeEightAndTheNextSegmentsFec() {
        TestChain chain = threeStatic(Channel.CONTROL_WORD).start().chain;
        chain.a(1).receive(TestChain.bytes("00064101 10000021" + REQUEST));
        assertThat(chain.a(1).sent.getLast().hex())
                .startsWith("000c8101" + "10000021")
                .contains("0001 0000 02 04 08 01 cafef00d 00000007 1111111122222222".replace(" ", ""))
                .endsWith("0001 0014 000a 000e c0000202 c0000203 0000000b 0005 0000".replace(" ", ""));
    }

    @Test
    void aSwitchingPeRevealsNothingToARequestForAnotherSegment() {
        TestChain chain = threeStatic(Channel.CONTROL_WORD).start().chain;
        chain.a(1).receive(TestChain.bytes("00064101 10000021" + REQUEST.replace("0000000a 0005", "00000063 0005")));
        assertThat(chain.a(1).sent.getLast().hex()).contains("0001000002040401").doesNotContain("c0000203");
    }

    @Test
    void aRequestFromBeyondTheNeighbourIsAnsweredInBandWhateverItAsks() {
        TestChain chain = threeStatic(Channel.CONTROL_WORD).start().chain;
        String overPlainIp = REQUEST.replace("0001 0001 01 04", "0001 0001 01 02");
        for (String labelTtl : List.of("01", "02")) {
            chain.a(1).sent.clear();
            chain.a(1).receive(TestChain.bytes("000641" + labelTtl + "10000021" + overPlainIp));
            chain.deliver();
            assertThat(chain.a(1).sent).hasSize(labelTtl.equals("01") ? 0 : 1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anOrdinaryPingReachesTheFarEndFromEitherSide(Channel channel) {
        for (TestChain.Kind[] kinds :
                new TestChain.Kind[][] {{STATIC, STATIC, STATIC}, {LDP, LDP, LDP}, {LDP, STATIC, LDP}, {STATIC, LDP}}) {
            TracedChain network = new TracedChain(channel, TracedChain.PINGS, kinds).start();
            for (End from : List.of(network.chain.first(), network.chain.last())) {
                assertThat(network.ping(from, ICMP_PING, FAR_END))
                        .as("%s", List.of(kinds))
                        .isEqualTo(thrice("SUCCESS 0"));
                assertThat(network.ping(from, LSP_PING, FAR_END))
                        .as("%s", List.of(kinds))
                        .isEqualTo(thrice("SUCCESS 3"));
                assertThat(from.pseudowire.vccv().farEnd().map(HopProbe.Answer::labelTtl))
                        .contains(kinds.length);
            }
            assertNothingIsCrossed(network);
            assertThat(network.leaked()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aTtlChoosesTheNodeThatAnswers(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        assertThat(IntStream.of(1, 2, 3, 9).mapToObj(ttl -> network.ping(network.chain.first(), LSP_PING, ttl)))
                .containsExactly(thrice("SUCCESS 8"), thrice("SUCCESS 8"), thrice("SUCCESS 3"), thrice("SUCCESS 3"));
        assertThat(network.leaked()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aSwitchingPePingsEitherWayAndKeepsTheReplies(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        assertThat(network.ping(network.chain.z(1), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        assertThat(network.ping(network.chain.a(1), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        assertThat(network.ping(network.chain.z(1), LSP_PING, 1)).isEqualTo(thrice("SUCCESS 8"));
        assertThat(network.chain.first().discards(Discard.UNEXPECTED_REPLY)).isZero();
        assertThat(network.ping(network.chain.z(1), ICMP_PING, FAR_END))
                .containsExactly("a switching PE can ping only with lsp-ping");
    }

    @ParameterizedTest
    @EnumSource
    void noPingPassesWhileAnySegmentIsCut(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        for (End cut : network.ends()) {
            cut.cut = true;
            for (CvType type : List.of(LSP_PING, ICMP_PING)) {
                assertThat(network.ping(network.chain.first(), type, FAR_END)).isEqualTo(thrice("TIMEOUT 0"));
            }
            cut.cut = false;
            assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        }
        assertNothingIsCrossed(network);
    }

    @ParameterizedTest
    @EnumSource
    void aPeriodicPingFailsAndRecoversWithTheLastSegment(Channel channel) {
        TracedChain network = threeStatic(channel);
        End first = network.chain.first();
        first.config.periodicPing(new PeriodicPing(Duration.ofMillis(100), Duration.ofMillis(100), 3));
        network.start();
        assertThat(first.pseudowire.isVerified()).isTrue();
        network.chain.z(2).cut = true;
        network.chain.run(3000);
        assertThat(first.status().downReason()).contains(DownReason.PING_LOSS);
        network.chain.z(2).cut = false;
        network.chain.run(2000);
        assertThat(first.pseudowire.isVerified()).isTrue();
        assertThat(network.leaked()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aFarEndWithAnotherPwIdFailsThePing(Channel channel) {
        TracedChain network = threeStatic(channel).start();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        network.renumber(network.chain.last(), 99, 102, 202);
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("ERROR 4"));
        assertThat(network.chain.first().pseudowire.vccv().farEnd()).isEmpty();
    }

    @Test
    void aLabelThatLeadsToAnotherPseudowireIsStillFoundCrossed() {
        TracedChain network = threeStatic(Channel.CONTROL_WORD).start();
        End last = network.chain.last();
        new Pseudowire(network.chain.nodes.getLast().edge)
                .configure(
                        PseudowireConfig.builder("other", "t2", 77, new Setup.StaticMpls(777, 202))
                                .capabilities(new Capabilities(0x01, TracedChain.PINGS))
                                .build(),
                        last.tunnel,
                        null);
        network.renumber(network.chain.z(2), 12, 202, 777);
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("ERROR 10"));
        network.chain.run(15_000);
        assertThat(network.chain.first().pseudowire.findings().crossing().map(Findings.Crossing::kind))
                .contains(Findings.Crossing.Kind.AT_THE_PEER);
        network.renumber(network.chain.z(2), 12, 202, 102);
        network.chain.run(5000);
        assertThat(network.chain.first().pseudowire.findings().crossing()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aNameThatOnlyTheEndsHaveIsCheckedAtTheFarEnd(Channel channel) {
        TracedChain network = threeStatic(channel);
        NodeId near = new NodeId(0, nodeId(0));
        NodeId far = new NodeId(0, nodeId(3));
        network.chain.first().config.identity(new Identity.MplsTp(1, near, 5, far, 6, false));
        network.chain.last().config.identity(new Identity.MplsTp(1, far, 6, near, 5, false));
        network.start();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        assertThat(network.ping(network.chain.first(), LSP_PING, 1)).isEqualTo(thrice("SUCCESS 8"));
        assertThat(Stream.of(Method.values()))
                .allMatch(method -> network.trace(0, by(method)).result().succeeded());
        network.chain.last().config.identity(new Identity.MplsTp(2, far, 6, near, 5, false));
        network.chain.last().apply();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("ERROR 4"));
        assertThat(network.trace(0, by(Method.ECHO)).result().succeeded()).isFalse();
    }

    @Test
    void icmpThatEndsAtASwitchingPeIsNotAnsweredAndIsNoSignOfALoop() {
        TracedChain network = new TracedChain(Channel.TTL, ICMP_PING.bit(), STATIC, STATIC).start();
        assertThat(network.ping(network.chain.first(), ICMP_PING, FAR_END)).isEqualTo(thrice("TIMEOUT 0"));
        assertThat(network.chain.a(1).discards(Discard.BAD_TTL)).isEqualTo(3);
        assertThat(network.chain.a(1).discards(Discard.TTL_EXPIRED)).isZero();
    }

    @Test
    void aSegmentThatIsDisabledDrawsCodeNine() {
        TracedChain network = threeStatic(Channel.TTL);
        network.chain.z(2).config.enabled(false);
        network.start();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("ERROR 9"));
    }

    @Test
    void aSwitchingPeAnswersOnTheCcTypeThatTheEndsUse() {
        TracedChain network = threeStatic(Channel.TTL);
        network.ends().subList(1, 5).forEach(end -> end.config.capabilities(new Capabilities(0x0E, TracedChain.PINGS)));
        network.start();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        assertThat(network.trace(0, by(Method.ONE_PASS)).result().succeeded()).isTrue();
    }

    @Test
    void theSwitchToL2tpIsTheFarEndOfAPing() {
        TracedChain network =
                new TracedChain(Channel.CONTROL_WORD, TracedChain.PINGS, STATIC, STATIC, STATIC_L2TP).start();
        assertThat(network.ping(network.chain.first(), LSP_PING, FAR_END)).isEqualTo(thrice("SUCCESS 3"));
        assertThat(network.trace(0, by(Method.ONE_PASS)).segments()).hasSize(2);
        assertThat(network.ping(network.chain.last(), ICMP_PING, 1))
                .containsExactly("a TTL is for MPLS; L2TPv3 has none");
    }
}
