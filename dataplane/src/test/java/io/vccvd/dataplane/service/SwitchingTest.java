package io.vccvd.dataplane.service;

import static io.vccvd.dataplane.service.TestChain.FRAME;
import static io.vccvd.dataplane.service.TestChain.Kind.L2TP;
import static io.vccvd.dataplane.service.TestChain.Kind.LDP;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC_L2TP;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Interworking;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.service.TestChain.Kind;
import io.vccvd.dataplane.service.TestChain.Sent;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Frames, OAM and status across switching PEs (RFC 6073). */
class SwitchingTest {
    /** Down, with a transmit interval of a second. */
    static final String BFD = "20400318 00000001 00000000 000f4240 000f4240 00000000";

    static Stream<List<Kind>> mplsMixes() {
        return IntStream.range(0, 8)
                .mapToObj(bits -> IntStream.range(0, 3)
                        .mapToObj(n -> (bits >> n & 1) == 0 ? STATIC : LDP)
                        .toList());
    }

    static Stream<List<Kind>> allMixes() {
        return Stream.concat(
                mplsMixes(),
                Stream.of(
                        List.of(STATIC, L2TP),
                        List.of(LDP, L2TP),
                        List.of(L2TP, LDP, LDP),
                        List.of(LDP, L2TP, STATIC)));
    }

    private static Optional<BfdState> bfd(End end) {
        return end.status().bfd().map(BfdStatus::state);
    }

    private static String hex(String spaced) {
        return spaced.replace(" ", "");
    }

    private static void assertCarries(TestChain chain) {
        assertThat(chain.first().status().downReason()).isEmpty();
        assertThat(chain.last().status().downReason()).isEmpty();
        assertThat(chain.carry(chain.first())).containsExactly(FRAME);
        assertThat(chain.carry(chain.last())).containsExactly(FRAME);
    }

    /** What the node 1 sends on when a packet reaches it from the first. */
    private static List<Sent> through(TestChain chain, String packet) {
        chain.z(1).sent.clear();
        chain.a(1).receive(TestChain.bytes(packet));
        return List.copyOf(chain.z(1).sent);
    }

    @ParameterizedTest
    @MethodSource("allMixes")
    void framesAndTheCircuitsStatusCrossEveryMix(List<Kind> kinds) {
        TestChain chain = new TestChain(kinds).start();
        assertCarries(chain);

        chain.nodes.getFirst().setCircuit(false);
        chain.run(200);
        assertThat(chain.last().status().remoteFaults()).isEqualTo(new Faults(0x06));
        assertThat(chain.first().status().remoteFaults()).as("it is not echoed").isEqualTo(Faults.NONE);

        chain.nodes.getFirst().setCircuit(true);
        chain.nodes.getLast().setCircuit(false);
        chain.run(200);
        assertThat(chain.last().status().remoteFaults()).isEqualTo(Faults.NONE);
        assertThat(chain.first().status().remoteFaults()).isEqualTo(new Faults(0x06));
    }

    @ParameterizedTest
    @MethodSource("mplsMixes")
    void bfdRunsFromEndToEndOnEachChannel(List<Kind> kinds) {
        for (String channel : List.of("1 true", "4 true", "4 false", "8 false")) {
            Capabilities vccv = new Capabilities(channel.charAt(0) - '0', 0x04);
            TestChain chain = new TestChain(kinds)
                    .all(end -> end.capabilities(vccv).controlWord(channel.endsWith("true")))
                    .start();
            assertThat(bfd(chain.first())).as(channel).contains(BfdState.UP);
            assertThat(chain.first().status().bfd().orElseThrow().remoteDiscriminator())
                    .isEqualTo(chain.last().status().bfd().orElseThrow().localDiscriminator());
            assertThat(bfd(chain.a(1))).isEmpty();
            assertThat(chain.z(2).sent).as("the band").allMatch(Sent::control);
            assertThat(chain.a(1).discards(Discard.RATE_LIMITED) + chain.a(1).discards(Discard.TTL_EXPIRED))
                    .isZero();
            assertCarries(chain);

            chain.z(1).cut = true;
            chain.run(500);
            assertThat(chain.last().status().downReason()).contains(DownReason.RECEIVE_DEFECT);
            assertThat(chain.first().status().downReason()).contains(DownReason.TRANSMIT_DEFECT);

            chain.z(1).cut = false;
            assertCarries(chain.run(5000));
        }
    }

    @Test
    void typeThreeIsSentWithATtlThatEndsAtTheFarEnd() {
        TestChain chain = new TestChain(LDP, LDP, LDP)
                .all(end -> end.capabilities(new Capabilities(0x04, 0x04)).controlWord(false))
                .start();

        assertThat(Stream.of(chain.first(), chain.z(1), chain.z(2)))
                .map(end -> end.sent.getLast().hex().substring(6, 8))
                .containsExactly("03", "02", "01");
    }

    @Test
    void theLabelIsSwappedAndAllBelowItStays() {
        TestChain chain = new TestChain(STATIC, STATIC).start();

        assertThat(through(chain, "00064740 0a00beef" + FRAME))
                .containsExactly(new Sent(hex("0006573f 0a00beef" + FRAME), false));
        assertThat(chain.a(1).pseudowire.counters().get(Counter.BYTES_IN)).isEqualTo(60);
        assertThat(chain.z(1).pseudowire.counters().get(Counter.PACKETS_OUT)).isOne();
    }

    @ParameterizedTest
    @CsvSource({"0007, true", "0021, true", "0027, true", "000a, false", "000b, false", "000c, false", "000e, false"})
    void oamIsInTheControlBandButMeasurementStaysInOrderWithTheFrames(String channelType, boolean control) {
        TestChain chain = new TestChain(STATIC, STATIC).start();

        assertThat(through(chain, "00064dff 1000" + channelType + BFD))
                .containsExactly(new Sent(hex("00065dfe 1000" + channelType + BFD), control));
        assertThat(chain.z(1).pseudowire.counters().get(Counter.PACKETS_OUT)).isZero();
    }

    @Test
    void aCustomerCannotReachTheControlBandWithAFrameThatLooksLikeBfd() {
        TestChain chain =
                new TestChain(STATIC, STATIC).all(end -> end.controlWord(false)).start();
        String bfdInIp = "4500003400000000ff117ab5c00002027f000001 c0010ec800200000" + BFD;

        assertThat(through(chain, "00064d02" + bfdInIp)).map(Sent::control).containsExactly(true);
        assertThat(through(chain, "000641ff" + bfdInIp)).map(Sent::control).containsExactly(false);
    }

    @ParameterizedTest
    @CsvSource({"true, 00000000", "false, ''"})
    void aFrameWhoseTtlEndsIsCounted(boolean controlWord, String word) {
        TestChain chain = new TestChain(STATIC, STATIC)
                .all(end -> end.controlWord(controlWord))
                .start();

        assertThat(through(chain, "00064101" + word + FRAME)).isEmpty();
        assertThat(through(chain, "00064100" + word + FRAME)).isEmpty();
        assertThat(chain.a(1).discards(Discard.TTL_EXPIRED)).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"000641ff 00000000, 254", "00064dff 10000007, 286", "00064d01 10000007, 32"})
    void aLoopEndsAndIsCounted(String headers, int laps) {
        TestChain chain = new TestChain(STATIC, STATIC).start();
        chain.z(1).config = PseudowireConfig.builder("z", "t1", 11, new Setup.StaticMpls(201, 100));
        chain.z(1).apply();
        chain.z(1).peer = chain.a(1);

        through(chain, headers + (headers.endsWith("7") ? BFD : FRAME));
        chain.deliver();

        assertThat(chain.z(1).sent).hasSize(laps);
        assertThat(chain.a(1).discards(Discard.TTL_EXPIRED)).isOne();
    }

    @Test
    void aBacklogOfFastBfdIsNotTakenForALoop() {
        TestChain chain = new TestChain(STATIC, STATIC).start();
        for (int i = 0; i < 100; i++) {
            through(chain, "00064d01 10000007 20c00318 00000001 00000002 00002710 00002710 00000000");
        }

        assertThat(through(chain, "00064d01 10000007" + BFD)).hasSize(1);
        assertThat(chain.a(1).discards(Discard.RATE_LIMITED)).isEqualTo(68);
        assertThat(chain.a(1).discards(Discard.TTL_EXPIRED)).isZero();
    }

    @Test
    void oamForTheFarEndIsNotTakenWhileTheNextSegmentIsDown() {
        TestChain chain = new TestChain(STATIC, STATIC).start();
        chain.z(1).tunnel.setUp(false);

        assertThat(through(chain, "00064dff 10000027 00000800 096a0004 00000006"))
                .isEmpty();
        assertThat(chain.a(1).status().remoteFaults()).isEqualTo(Faults.NONE);
        assertThat(chain.a(1).discards(Discard.NOT_FORWARDING)).isOne();
    }

    @ParameterizedTest
    @EnumSource(names = {"STATIC", "LDP"})
    void standbyAndRequestSwitchoverAreRelayedAndStopNothing(Kind next) {
        TestChain chain = new TestChain(STATIC, next).start();

        through(chain, "00064d01 10000027 00000800 096a0004 00000060");
        chain.run(100);

        assertThat(chain.last().status().remoteFaults()).isEqualTo(new Faults(0x60));
        assertThat(chain.a(1).status().isUp()).isTrue();
        assertThat(through(chain, "000641ff 00000000" + FRAME)).hasSize(1);
    }

    @ParameterizedTest
    @MethodSource("mplsMixes")
    void aFailureToTransmitIsToldTheOtherWayAsAFailureToReceive(List<Kind> kinds) {
        TestChain chain = new TestChain(kinds).start();

        chain.z(2).tunnel.setUp(false);
        chain.run(100);
        assertThat(chain.first().status().remoteFaults()).isEqualTo(new Faults(0x08));

        chain.z(2).tunnel.setUp(true);
        assertCarries(chain.run(100));
    }

    @Test
    void aStaticSegmentIsToldThatTheOtherHasNoLabel() {
        TestChain chain = new TestChain(STATIC, LDP).start();

        chain.last().pseudowire.delete();
        chain.run(100);

        assertThat(chain.first().status().remoteFaults()).isEqualTo(new Faults(0x01));
    }

    @Test
    void anL2tpPeerIsToldOfItAsFaultsTowardTheNetwork() {
        TestChain chain = new TestChain(L2TP, LDP).start();

        chain.last().pseudowire.delete();
        chain.run(500);

        assertThat(chain.first().status().remoteFaults()).isEqualTo(new Faults(0x18));
    }

    @Test
    void towardL2tpv3FramesGetANewHeaderAndNumberAndOamEndsHere() {
        TestChain chain = new TestChain(STATIC, STATIC_L2TP);
        chain.z(1).config.interworking(new Interworking(true, 8, false));
        chain.a(1).config.interworking(new Interworking(true, 8, false));
        chain.start();

        assertThat(through(chain, "000641ff 00000007" + FRAME))
                .containsExactly(new Sent(hex("00030000 00000065 40000000" + FRAME), false));
        assertThat(through(chain, "000641ff 00000006" + FRAME)).isEmpty();
        assertThat(chain.a(1).discards(Discard.OUT_OF_ORDER)).isOne();
        assertThat(through(chain, "00064dff 10000007" + BFD)).isEmpty();
    }

    @Test
    void anLdpSegmentCarriesTheMtuThatItAdvertisedForTheL2tpOne() {
        TestChain chain = new TestChain(STATIC_L2TP, LDP);
        chain.a(1).config.mtu(9000);
        chain.last().config.mtu(9000);
        chain.start();
        String largest = "00030000 00000064 00000000" + FRAME + "ab".repeat(9000 - 46);

        assertThat(through(chain, largest)).hasSize(1);
        assertThat(through(chain, largest + "ab")).isEmpty();
        assertThat(chain.a(1).discards(Discard.TOO_BIG)).isOne();
    }

    @Test
    void towardL2tpv3EachSegmentsOwnBfdBecomesStatus() {
        TestChain chain = new TestChain(STATIC, L2TP)
                .all(end -> end.capabilities(new Capabilities(1, 0x10)))
                .start();
        assertThat(Stream.of(chain.a(1), chain.z(1)).map(SwitchingTest::bfd)).containsOnly(Optional.of(BfdState.UP));

        chain.first().cut = true;
        chain.run(1000);

        assertThat(chain.last().status().remoteFaults()).isEqualTo(new Faults(0x10));
    }

    @Test
    void aPseudowireThatLeavesItsSwitchIsAnEndAgain() {
        TestChain chain = new TestChain(STATIC, STATIC)
                .all(end -> end.capabilities(new Capabilities(1, 0x10)))
                .start();

        chain.nodes.get(1).joint.delete();
        chain.run(8000);
        assertThat(bfd(chain.a(1))).contains(BfdState.UP);
        assertThat(chain.carry(chain.first())).isEmpty();
        assertThat(chain.a(1).discards(Discard.NO_CIRCUIT)).isOne();

        chain.start();
        assertThat(bfd(chain.a(1))).isEmpty();
        assertCarries(chain);
    }

    /** Seeded: any mix, started in any order and then disturbed, settles on a working service. */
    @Test
    void whateverTheOrderOfEventsItSettles() {
        for (int seed = 0; seed < 40; seed++) {
            Random random = new Random(seed);
            List<List<Kind>> mixes = allMixes().toList();
            TestChain chain = new TestChain(mixes.get(random.nextInt(mixes.size())));
            List<TestChain.Node> order = new ArrayList<>(chain.nodes);
            Collections.shuffle(order, random);
            for (TestChain.Node node : order) {
                node.start();
                chain.run(random.nextInt(1000));
            }
            for (int step = 0; step < 8; step++) {
                int node = random.nextInt(chain.nodes.size());
                End end = random.nextBoolean() ? chain.a(node) : chain.z(node);
                switch (random.nextInt(3)) {
                    case 0 -> end.pseudowire.reset();
                    case 1 -> {
                        end.config.enabled(false);
                        end.apply();
                        chain.run(random.nextInt(50));
                        end.config.enabled(true);
                        end.apply();
                    }
                    default -> {
                        end.tunnel.setUp(false);
                        chain.run(random.nextInt(50));
                        end.tunnel.setUp(true);
                    }
                }
                chain.run(random.nextInt(50));
            }
            chain.run(20_000);
            assertThat(List.of(chain.carry(chain.first()), chain.carry(chain.last())))
                    .as("seed " + seed)
                    .containsOnly(List.of(FRAME));
            assertThat(List.of(
                            chain.first().status().remoteFaults(),
                            chain.last().status().remoteFaults()))
                    .as("seed " + seed)
                    .containsOnly(Faults.NONE);
        }
    }
}
