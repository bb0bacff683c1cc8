package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.ScriptedNeighbour.blue;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.PseudowireConfig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Flow Label Sub-TLV, as in figure 3 of RFC 6391. */
class LdpFlowLabelTest {
    private static final String FRAME = "02000000000202000000000188b5" + "ab".repeat(46);

    private final ScriptedNeighbour peer = new ScriptedNeighbour();

    private static PseudowireConfig.Builder wishing(boolean transmit, boolean receive) {
        return blue().loadBalancing(
                        new LoadBalancing(new FlowLabel(transmit, receive), LoadBalancing.SourcePort.AUTO, true));
    }

    private List<String> mappings() throws LdpException {
        return peer.take().stream()
                .filter(message -> message.type() == Message.MAPPING)
                .map(message -> ByteBufUtil.hexDump(message.encode()))
                .toList();
    }

    private FlowLabel inUse() {
        return peer.pseudowire.status().negotiation().terms().orElseThrow().flowLabel();
    }

    @ParameterizedTest
    @CsvSource({"false, false, ''", "true, false, 17048000", "false, true, 17044000", "true, true, 1704c000"})
    void theMappingSaysWhatThisEndWishes(boolean transmit, boolean receive, String subTlv) throws LdpException {
        peer.configure(wishing(transmit, receive));
        assertThat(mappings()).singleElement().asString().contains("0000000a010405dc" + subTlv + "02000004");
    }

    /** Reserved bits are ignored, and so is a sub-TLV of another length, or what only looks like one inside another. */
    @ParameterizedTest
    @CsvSource({
        "'', false, false",
        "17040000, false, false",
        "17048000, true, false",
        "17044000, false, true",
        "1704c000, true, true",
        "17047fff, false, true",
        "1706c0000000, false, false",
        "7e061704c000, false, false",
        "7e03001704c000, true, true"
    })
    void aDirectionHasFlowLabelsOnlyIfBothEndsWishIt(String subTlv, boolean peerSends, boolean peerTakes) {
        for (int wishes = 0; wishes < 4; wishes++) {
            boolean transmit = (wishes & 1) != 0;
            boolean receive = (wishes & 2) != 0;
            peer.configure(wishing(transmit, receive));
            peer.map("8005", subTlv);
            assertThat(inUse()).isEqualTo(new FlowLabel(transmit && peerTakes, receive && peerSends));
            assertThat(peer.carry(FRAME))
                    .singleElement()
                    .asString()
                    .matches((transmit && peerTakes ? "000100ff.....101" : "000101ff") + "00000000" + FRAME);
        }
    }

    @Test
    void aChangeAtEitherEndIsSignalledAndFollowed() throws LdpException {
        peer.configure(wishing(false, false));
        peer.map("8005", "1704c000");
        peer.take();
        peer.configure(wishing(true, true));
        assertThat(mappings()).singleElement().asString().contains("1704c000");
        assertThat(inUse()).isEqualTo(new FlowLabel(true, true));
        peer.map("8005", "");
        assertThat(inUse()).isEqualTo(FlowLabel.NONE);
    }
}
