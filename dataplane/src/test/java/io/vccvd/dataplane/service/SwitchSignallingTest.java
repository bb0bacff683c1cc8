package io.vccvd.dataplane.service;

import static io.vccvd.dataplane.service.TestChain.FRAME;
import static io.vccvd.dataplane.service.TestChain.Kind.L2TP;
import static io.vccvd.dataplane.service.TestChain.Kind.LDP;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PeriodicPing;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Identifier;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What LDP carries across switching PEs (RFC 6073 §7, §9.4). */
class SwitchSignallingTest {
    private static Negotiation.Offer offer(End end) {
        return end.status().negotiation().remote().orElseThrow();
    }

    private static Optional<Boolean> controlWord(End end) {
        return end.status().negotiation().terms().map(Terms::sendsControlWord);
    }

    @Test
    void nothingIsAdvertisedUntilTheOtherPeerHasAndAWithdrawalIsPassedOn() {
        TestChain chain = new TestChain(LDP, LDP);
        chain.nodes.get(0).start();
        chain.nodes.get(1).start();
        chain.run(8000);
        assertThat(chain.first().status().negotiation().remote()).isEmpty();
        assertThat(chain.a(1).status().negotiation().detail()).contains("waits for the peer of the switch's other");

        chain.nodes.get(2).start();
        chain.run(8000);
        assertThat(chain.first().status().isUp()).isTrue();

        chain.last().pseudowire.delete();
        chain.run(100);
        assertThat(chain.first().status().downReason()).contains(DownReason.NOT_SIGNALLED);
    }

    @Test
    void eachSwitchingPeAddsItsTlvAfterTheOthers() {
        TestChain chain = new TestChain(LDP, LDP, LDP).start();

        // The second leaves its remote address out, since that is the first's local one.
        assertThat(chain.nodes.get(2).ldpOutput)
                .contains("896d0012 01040000000a 0304c0000202 0404c0000201 896d000c 01040000000b 0304c0000203"
                        .replace(" ", ""));
        assertThat(offer(chain.first()).switchingPoints())
                .map(point -> point.local().orElseThrow().getHostAddress() + " "
                        + point.pwId().orElseThrow())
                .containsExactly("192.0.2.3 12", "192.0.2.2 11");
    }

    @Test
    void aFec129SegmentIsJoinedToAFec128OneAndNamedInTheTlv() {
        Identifier group = new Identifier(1, "0000fde800000001");
        Identity.Fec129 near = new Identity.Fec129(group, new Identifier(1, "00000001"), new Identifier(1, "00000002"));
        Identity.Fec129 far = new Identity.Fec129(group, near.remote(), near.local());
        TestChain chain = new TestChain(LDP, LDP);
        chain.z(1).config = PseudowireConfig.builder("z", "t1", 11, new Setup.Ldp(Optional.of(near)))
                .identity(near);
        chain.last().config = PseudowireConfig.builder("a", "t1", 11, new Setup.Ldp(Optional.of(far)))
                .identity(far);
        chain.start();

        assertThat(chain.carry(chain.first())).containsExactly(FRAME);
        assertThat(offer(chain.first()).switchingPoints())
                .map(SwitchingPoint::names)
                .containsExactly(Optional.of(far));
    }

    @ParameterizedTest
    @CsvSource({
        // The far end's types, a segment's own, and what is left.
        "07, 17, 07, 03, 05, 17",
        "07, d7, 07, 03, 05, d7",
        "07, 17, 01, 06, 01, 06",
        "02, 02, 07, 03, 00, 00"
    })
    void vccvIsNarrowed(String cc, String cv, String ownCc, String ownCv, String leftCc, String leftCv) {
        TestChain chain = new TestChain(LDP, LDP);
        chain.last().config.capabilities(masks(cc, cv));
        chain.z(1).config.capabilities(masks(ownCc, ownCv));
        chain.start();

        assertThat(offer(chain.first()).capabilities()).isEqualTo(masks(leftCc, leftCv));
    }

    private static Capabilities masks(String cc, String cv) {
        return new Capabilities(Integer.parseInt(cc, 16), Integer.parseInt(cv, 16));
    }

    @Test
    void noVccvIsAdvertisedTowardL2tpv3AndTheLabelGoesWithTheSession() {
        TestChain chain = new TestChain(LDP, L2TP).start();
        assertThat(offer(chain.first()).capabilities()).isEqualTo(Capabilities.NONE);

        chain.last().pseudowire.delete();
        chain.run(500);
        assertThat(chain.first().status().negotiation().remote()).isEmpty();
    }

    @Test
    void theFarEndsMtuIsPassedOnAndComparedWhateverTheSegmentsHave() {
        TestChain chain = new TestChain(LDP, LDP, LDP);
        chain.first().config.mtu(9000);
        chain.start();
        assertThat(chain.last().status().negotiation().detail()).isEqualTo("MTU 1500 here, 9000 at the peer");
        assertThat(chain.a(1).status().downReason()).contains(DownReason.MTU_MISMATCH);

        chain.last().config.mtu(9000);
        chain.last().apply();
        chain.run(200);
        assertThat(chain.carry(chain.first())).containsExactly(FRAME);
    }

    @Test
    void theControlWordIsNegotiatedFromEndToEndAndAfreshEachWay() {
        TestChain chain = new TestChain(LDP, LDP, LDP).all(end -> end.capabilities(new Capabilities(0x0F, 0x06)));
        chain.last().config.controlWord(false);
        chain.start().run(8000);
        assertThat(controlWord(chain.first())).contains(false);
        assertThat(chain.first().status().isUp()).isTrue();
        assertThat(chain.carry(chain.first())).containsExactly(FRAME);

        for (boolean wanted : new boolean[] {true, false}) {
            chain.last().config.controlWord(wanted);
            chain.last().apply();
            chain.run(15_000);
            assertThat(controlWord(chain.first())).contains(wanted);
            assertThat(chain.first().status().isUp()).isTrue();
            assertThat(chain.carry(chain.last())).containsExactly(FRAME);
        }
    }

    @Test
    void flowLabelsAreAgreedByTheFarEndsAndPassThrough() {
        LoadBalancing both = new LoadBalancing(new FlowLabel(true, true), LoadBalancing.SourcePort.AUTO, true);
        for (TestChain.Kind first : List.of(LDP, STATIC)) {
            TestChain chain = new TestChain(first, LDP, LDP);
            chain.first().config.loadBalancing(both);
            chain.last().config.loadBalancing(both);
            chain.a(1).config.loadBalancing(first == STATIC ? both : LoadBalancing.DEFAULT);
            chain.start();

            assertThat(chain.last().status().negotiation().terms().map(Terms::flowLabel))
                    .contains(both.flowLabel());
            assertThat(chain.carry(chain.first())).containsExactly(FRAME);
            assertThat(chain.z(2).sent.getLast().hex().substring(8))
                    .hasSize(16 + FRAME.length())
                    .isEqualTo(chain.first().sent.getLast().hex().substring(8));
            assertThat(chain.carry(chain.last())).containsExactly(FRAME);
        }
    }

    @Test
    void aCoreThatIsTooSmallForTheFarEndsMtuIsFound() {
        TestChain chain = new TestChain(LDP, LDP);
        chain.first().config.mtu(9000);
        chain.last().config.mtu(9000);
        chain.start();

        chain.z(1).tunnel.setMtu(OptionalInt.of(2022), false);

        assertThat(chain.z(1).pseudowire.findings().smallCore()).contains(new Findings.SmallCore(2000, false));
    }

    @Test
    void aStaticSegmentCannotGiveUpItsControlWord() {
        TestChain chain = new TestChain(STATIC, LDP);
        chain.last().config.controlWord(false);
        chain.start();

        assertThat(chain.z(1).status().downReason()).contains(DownReason.CONTROL_WORD_MISMATCH);
        assertThat(chain.first().status().downReason()).contains(DownReason.REMOTE_FAULT);
        assertThat(chain.last().status().isUp()).isFalse();
        assertThat(chain.carry(chain.first())).isEmpty();
    }

    @Test
    void twoSwitchingPesWhosePeersSignalNoStatusDoNotWaitForEachOther() {
        TestChain chain = new TestChain(LDP, LDP, LDP).all(end -> end.capabilities(Capabilities.NONE));
        chain.nodes.getFirst().withoutStatus = true;
        chain.nodes.getLast().withoutStatus = true;
        chain.start();
        assertThat(offer(chain.first()).statusCapable()).isFalse();
        assertThat(chain.carry(chain.first())).containsExactly(FRAME);
        for (End end : List.of(chain.first(), chain.last())) {
            end.pseudowire.reset();
            chain.run(1000);
            assertThat(chain.carry(end)).containsExactly(FRAME);
        }
    }

    @Test
    void aFaultThatTheFarEndsPingFoundReachesAPeerWithoutStatusAndClears() {
        TestChain chain = new TestChain(LDP, LDP);
        chain.nodes.getFirst().withoutStatus = true;
        chain.last().config.periodicPing(new PeriodicPing(Duration.ofSeconds(1), Duration.ofSeconds(1), 3));
        chain.start();
        assertThat(chain.first().status().isUp()).isTrue();
        chain.z(1).cut = true;
        chain.run(10_000);
        assertThat(chain.first().status().downReason()).contains(DownReason.NOT_SIGNALLED);
        chain.z(1).cut = false;
        chain.run(90_000);
        assertThat(chain.first().status().isUp()).isTrue();
        assertThat(chain.last().pseudowire.isVerified()).isTrue();
    }
}
