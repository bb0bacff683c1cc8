package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A static pseudowire that has no control word, with a peer that has one and sends VCCV on CC type 1. */
class MissingControlWordTest {
    private static final String LABEL = "003e91ff";
    private static final String BFD = "20400318 00000001 00000000 000f4240 000f4240 00000000";

    private final VirtualTime time = new VirtualTime(1);

    private TestEdge withoutControlWord(String local, String remote) {
        TestEdge pe = new TestEdge(time, local, remote);
        pe.configure(TestEdge.blue(false, 0, 0)
                .controlWord(false)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty())));
        return pe;
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2., ICMP_PING, 0",
        "192.0.2., ICMP_PING, 1401",
        "192.0.2., LSP_PING, 0",
        "192.0.2., BFD_UDP, 0",
        "2001:db8::, ICMP_PING, 0",
        "2001:db8::, LSP_PING, 1400",
        "2001:db8::, BFD_UDP, 0"
    })
    void thePeersVccvDoesNotReachTheCustomer(String network, CvType type, int size) {
        TestEdge pe = withoutControlWord(network + 1, network + 2);
        TestEdge peer = new TestEdge(time, network + 2, network + 1);
        peer.configure(TestEdge.blue(true, 1, type.bit()));
        if (!type.isBfd()) {
            Duration second = Duration.ofSeconds(1);
            TwoServices.start(
                    peer.pseudowire,
                    new PingRequest(
                            Optional.of(type),
                            1,
                            List.of(size),
                            second,
                            second,
                            0,
                            ReplyMode.CONTROL_CHANNEL,
                            Optional.empty()));
        }
        time.advanceMillis(1000);
        byte[] packet = peer.sent.getFirst();
        pe.receive(packet);
        assertThat(pe.toCustomer).isEmpty();
        assertThat(pe.discards()).containsExactly(Discard.CONTROL_WORD_MISMATCH);

        // Byte 23 is of the inner source address, which a checksum covers in both versions of IP.
        packet[23] ^= 1;
        pe.receive(packet);
        assertThat(pe.toCustomer).hasSize(1);
    }

    /** Ethernet pads a packet with one label to 42 bytes after it. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "10000007" + BFD,
                "10000022" + BFD,
                "10000021 4500001e 00000000 010135dc c0000202 c0000201 00009794 00010001 6869"
            })
    void norDoesItWhenTheCoreHasPaddedIt(String payload) {
        TestEdge pe = withoutControlWord("192.0.2.1", "192.0.2.2");
        pe.receive(Arrays.copyOf(HexFormat.of().parseHex((LABEL + payload).replace(" ", "")), 46));
        assertThat(pe.toCustomer).isEmpty();
    }

    @Test
    void framesToAnAddressThatLooksLikeAChannelHeaderCross() {
        TestEdge pe = withoutControlWord("192.0.2.1", "192.0.2.2");
        Random random = new Random(1);
        List<String> starts = List.of("1000000720", "1000002145", "100000214f", "1000002220", "1000005760");
        for (int i = 0; i < 2000; i++) {
            byte[] rest = new byte[55 + random.nextInt(40)];
            random.nextBytes(rest);
            pe.receive(LABEL + starts.get(i % starts.size()) + HexFormat.of().formatHex(rest));
        }
        assertThat(pe.toCustomer).hasSize(2000);
    }
}
