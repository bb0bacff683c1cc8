package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows of docs/conformance.md. The bytes are written from the figures of draft-boutros-mpls-tp-cv-01. */
class VerificationConformanceTest {
    private static final List<String> REQUIRED = List.of(
            "0001 0008 0001 0004 c0000201",
            "0002 0008 0001 0004 c0000205",
            "0003 0018 00000000 c0000201 0001 0001 00000000 c0000205 000b 0000");

    private final TestNetwork network = new TestNetwork();

    /** Sends node 2 a request to record the route, with the handle cafef00d and the ID 7. */
    private void request(List<String> tlvs) {
        String all = String.join("", tlvs).replace(" ", "");
        network.inject(
                1,
                2,
                "000c9c01 0000dd01 10007ff8 01000100 0000%04x cafef00d 00000007".formatted(all.length() / 2) + all);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aRequestWithoutItsSourceDestinationOrLspIsMalformed(int missing) {
        List<String> tlvs = new ArrayList<>(REQUIRED);
        tlvs.remove(missing);
        request(tlvs);
        assertThat(network.carried).map(TestNetwork.Packet::to).containsExactly(2, 1);
        assertThat(network.carried.getLast().hex()).contains("10007ff8" + "01010100" + "0102");
    }

    @Test
    void aNegativeReplyHasALargeTtlAndTheRequestsHandleAndId() {
        network.node(3).setTowardZ(network.node(3).leg(4, 304, 777));
        request(REQUIRED);
        assertThat(network.carried)
                .filteredOn(packet -> packet.from() == 4)
                .singleElement()
                .matches(packet -> packet.hex().matches(".{6}ff0000dd0110007ff8" + "0101010001.{6}cafef00d00000007.*"));
    }

    @Test
    void aPositiveReplyFromAnotherNodeThanTheTargetProvesNothing() {
        network.links = packet -> Optional.of(
                packet.to() == 1
                        ? new TestNetwork.Packet(
                                packet.from(),
                                1,
                                packet.hex().replace("0001000800010004c0000205", "0001000800010004c0000204"))
                        : packet);
        assertThat(network.trace(1, TraceRequest.DEFAULT).fellBack()).isTrue();
        assertThat(network.node(1).discards()).contains(Discard.UNEXPECTED_REPLY);
    }

    @Test
    void aNodeWithTheFunctionOffSendsNothing() {
        network.node(2).settings(false, Optional.empty());
        request(REQUIRED);
        assertThat(network.carried).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "01000100 00000000 cafef00d 000000, 0, MALFORMED",
        "01010100 00000000 cafef00d 00000007, 0, MALFORMED",
        "01010100 01020000 cafef00d 00000007, 0, MALFORMED",
        "01000100 00000000 cafef00d 00000007, 1485, TOO_BIG"
    })
    void aMessageThatCannotBeAnsweredIsCounted(String message, int padding, Discard reason) {
        network.inject(1, 2, "000c9c01 0000dd01 10007ff8" + message + "00".repeat(padding));
        assertThat(network.node(2).discards()).containsExactly(reason);
        assertThat(network.carried).hasSize(1);
    }
}
