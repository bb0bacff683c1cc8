package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.wire.Offender;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Node 2 is in transit, and expects the label 201 (0xc9) from node 1. Node 5 is an end, and expects 504 (0x1f8). */
class LspOffendersTest {
    @ParameterizedTest
    @CsvSource({
        "1, 2, 000c9001 003e91ff 00000000, TTL_EXPIRED LABEL 201",
        "9, 2, 000c90ff 003e91ff 00000000, WRONG_SOURCE LABEL 201",
        "1, 2, 000630ff 000c90ff 003e91ff, WRONG_TRANSPORT_LABEL LABEL 99",
        "4, 5, 001f80ff 0000d101 10000bad, UNKNOWN_CHANNEL_TYPE CHANNEL_TYPE 2989",
        "4, 5, 001f80ff 0000d101 12000022, MALFORMED VERSION 2",
        "4, 5, 001f80ff 0000d101 10000025 0001, MALFORMED SIZE 2",
        "4, 5, 001f80ff 0000d101 10000022 20400318 00000005 00000000 000186a0 000186a0 00000000, BFD_NOT_SELECTED CHANNEL_TYPE 34"
    })
    void theLspAndTheNodeBothNameTheOffender(int from, int to, String packet, String expected) {
        TestNetwork network = new TestNetwork();
        network.inject(from, to, packet);
        assertThat(network.node(to).lsp("east").counters().offenders())
                .isEqualTo(network.node(to).edge.totals().offenders())
                .singleElement()
                .satisfies(one -> {
                    assertThat(one.reason() + " " + one.field() + " " + one.value())
                            .isEqualTo(expected);
                    assertThat(one.peer()).contains(TestNetwork.address(from));
                    assertThat(one.owner()).contains(new Offender.Owner(true, "east"));
                });
    }
}
