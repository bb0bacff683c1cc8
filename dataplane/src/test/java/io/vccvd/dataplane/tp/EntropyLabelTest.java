package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.wire.Discard;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** RFC 6790 on an LSP. Node 2 receives on the label 201 (0xc9), and node 5, its end, on 504 (0x1f8). */
class EntropyLabelTest {
    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);

    private final TestNetwork network = new TestNetwork();
    private final TestNetwork.Node z = network.node(5);

    @Test
    void aPairIsCarriedInTransitAndPoppedAtTheEnd() {
        z.ride("east", UnaryOperator.identity());
        network.inject(1, 2, "000c90ff 000070ff 12345000 003e81ff 00000000" + FRAME);
        assertThat(network.carried.getLast().hex()).startsWith("001f80fc000070ff12345000");
        assertThat(z.toCustomer).containsExactly(FRAME);
    }

    @Test
    void anEntropyLabelIsNeverTakenForAnLspsLabel() {
        z.ride("east", UnaryOperator.identity());
        network.inject(4, 5, "000070ff 001f8000 001f80ff 003e81ff 00000000" + FRAME);
        assertThat(z.toCustomer).containsExactly(FRAME);
    }

    @Test
    void oamBelowAPairIsHeard() {
        z.monitor("east", TestNetwork.MONITORING);
        network.inject(
                4,
                5,
                "001f80ff 000070ff 12345000 0000d101 10000022 20400318 00000009 00000000 000f4240 000f4240 00000000");
        assertThat(z.lsp("east").status().bfd().orElseThrow().remoteDiscriminator())
                .isEqualTo(9);
    }

    @Test
    void anIndicatorAtTheBottomIsMalformed() {
        network.inject(4, 5, "001f80ff 000071ff" + FRAME);
        assertThat(z.discards()).containsExactly(Discard.MALFORMED);
    }
}
