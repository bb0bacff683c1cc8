package io.vccvd.dataplane.service;

import static io.vccvd.dataplane.service.TestChain.FRAME;
import static io.vccvd.dataplane.service.TestChain.Kind.L2TP;
import static io.vccvd.dataplane.service.TestChain.Kind.LDP;
import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.service.TestChain.Kind;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Flow labels across a switching PE (RFC 6391 §6). */
class SwitchedFlowsTest {
    private static PseudowireConfig.Builder wish(PseudowireConfig.Builder config, boolean transmit, boolean receive) {
        return config.loadBalancing(
                new LoadBalancing(new FlowLabel(transmit, receive), LoadBalancing.SourcePort.AUTO, true));
    }

    /** The flow label of the frame that an end sent last, or nothing. */
    private static String flowLabelFrom(End end) {
        String packet = end.sent.getLast().hex();
        assertThat(packet).endsWith("00000000" + FRAME);
        return packet.substring(8, packet.length() - 8 - FRAME.length());
    }

    private static void assertWorks(TestChain chain) {
        for (End end : List.of(chain.first(), chain.a(1), chain.z(1), chain.last())) {
            assertThat(end.status().downReason()).isEmpty();
            assertThat(end.discards(Discard.FLOW_LABEL_MISMATCH)).isZero();
        }
        assertThat(chain.carry(chain.first())).containsExactly(FRAME);
        assertThat(chain.carry(chain.last())).containsExactly(FRAME);
    }

    @ParameterizedTest
    @CsvSource({"STATIC, 1", "STATIC, 4", "LDP, 1", "LDP, 4"})
    void theyCrossASwitchingPeThatHasNoSetting(Kind kind, int ccType) {
        TestChain chain = new TestChain(kind, kind).all(end -> end.capabilities(new Capabilities(ccType, 0x06)));
        wish(chain.first().config, true, true);
        wish(chain.last().config, true, true);
        assertWorks(chain.start());
        assertThat(flowLabelFrom(chain.z(1))).hasSize(8).isEqualTo(flowLabelFrom(chain.first()));
        assertThat(flowLabelFrom(chain.a(1))).hasSize(8).isEqualTo(flowLabelFrom(chain.last()));
        chain.nodes.getLast().setCircuit(false);
        assertThat(chain.run(200).first().status().remoteFaults().inCircuit()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void aStaticSegmentWorksWithWhateverTheSignalledOneAgreesTo(boolean transmit, boolean receive) {
        TestChain chain = new TestChain(STATIC, LDP).all(end -> end.capabilities(new Capabilities(1, 0x06)));
        wish(chain.first().config, true, true);
        wish(chain.a(1).config, true, true);
        wish(chain.last().config, transmit, receive);
        assertWorks(chain.start());
        assertThat(flowLabelFrom(chain.z(1))).isEqualTo(receive ? flowLabelFrom(chain.first()) : "");
        assertThat(flowLabelFrom(chain.last())).hasSize(transmit ? 8 : 0);
        assertThat(flowLabelFrom(chain.a(1))).hasSize(8);
    }

    @Test
    void aSignalledPeerFollowsAnEditOfTheStaticSegmentOneWay() {
        TestChain chain = new TestChain(STATIC, LDP);
        wish(chain.last().config, true, true);
        assertWorks(chain.start());
        wish(chain.first().config, true, false);
        wish(chain.a(1).config, false, true);
        chain.first().apply();
        chain.a(1).apply();
        assertWorks(chain.run(8000));
        assertThat(flowLabelFrom(chain.z(1))).hasSize(8);
        assertThat(flowLabelFrom(chain.last())).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"STATIC", "LDP"})
    void towardL2tpv3TheSwitchingPeIsTheEnd(Kind kind) {
        TestChain chain = new TestChain(kind, L2TP);
        wish(chain.first().config, true, true);
        wish(chain.a(1).config, true, true);
        assertWorks(chain.start());
        assertThat(flowLabelFrom(chain.a(1))).hasSize(8).isEqualTo(flowLabelFrom(chain.first()));
    }
}
