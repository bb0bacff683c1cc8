package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PingResponderTest {
    /** RFC 8029 §3.2.9: from 192.0.2.2 to 192.0.2.1, PW ID 100, Ethernet. */
    static final String FEC = "00010014 000a000e c0000202 c0000201 00000064 00050000";

    private static final String ON_CHANNEL = "003e91ff 10000021";

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");

    static String request(int mode, String tlvs) {
        return TestEdge.udp(
                1,
                3503,
                "00010000 01%02x0000 aabbccdd 00000007 1111111122222222 0000000000000000".formatted(mode) + tlvs);
    }

    @BeforeEach
    void configure() {
        pe.configure(TestEdge.blue(false, 1, 3));
        pe.addAnother(PseudowireConfig.builder("red", "t", 200, new Setup.StaticMpls(2001, 2002))
                .build());
    }

    @ParameterizedTest
    @CsvSource({
        FEC + ", 0301, ''",
        "00010010 0009000a c0000201 00000064 00050000, 0301, ''",
        "00010014 000a000e c0000202 c0000201 000000c8 00050000, 0a01, ''",
        "00010014 000a000e c0000202 c0000201 0000012c 00050000, 0401, ''",
        "00010014 000a000e c0000202 c0000201 00000064 00040000, 0401, ''",
        "0001000c 00010005 c0000201 20000000, 0401, ''",
        "'', 0100, ''",
        "00010018 000a000e, 0100, ''",
        "00010008 000a0004 c0000202, 0100, ''",
        FEC + " 80630001 55000000, 0301, ''",
        FEC + " 00630001 55000000, 0200, 000900080063000155000000",
        // RFC 5884 §6.1, whole and cut short.
        FEC + " 000f0004 00000009, 0301, ''",
        FEC + " 000f0002 00090000, 0100, ''",
        // An Interface and Label Stack, and Errored TLVs, which belong in replies.
        FEC + " 0007000c 01000000 c0000202 c0000202 00090000, 0301, ''",
        // The Nil FEC alone; then for a GAL below the pseudowire's, which is still checked.
        "00010008 00100004 00001000, 0301, ''",
        "0001001c 000a000e c0000202 c0000201 00000064 00050000 00100004 0000d000, 0301, ''",
        "0001001c 000a000e c0000202 c0000201 0000012c 00050000 00100004 0000d000, 0401, ''",
        // A segment routing prefix above it, and an entropy label below.
        "00010028 00220008 c0000201 20010000 000a000e c0000202 c0000201 00000064 00050000 00210004 12345000, 0301, ''",
        FEC + " 00030004 02ababab, 0301, 0003000402ababab",
        FEC + " 00030004 01ababab, 0301, ''"
    })
    void answersAnLspPing(String tlvs, String codes, String replyTlvs) {
        pe.receive(ON_CHANNEL + request(4, tlvs));
        assertThat(pe.lastSent())
                .matches("003ea1ff100000214500.{12}ff11.{4}c0000201c00002020dafc001.{8}" + "000100000204" + codes
                        + "aabbccdd000000071111111122222222.{16}" + replyTlvs);
    }

    @Test
    void theReplyModeChoosesTheWayBack() {
        for (int mode = 1; mode <= 3; mode++) {
            pe.receive(ON_CHANNEL + request(mode, FEC));
        }
        assertThat(pe.sent).isEmpty();
        assertThat(pe.outOfBand)
                .map(reply -> reply.substring(0, reply.indexOf("aabbccdd")))
                .containsExactly("49153 false 0001000002020301", "49153 true 0001000002030301");
    }

    @Test
    void answersAnIcmpEcho() {
        pe.receive(ON_CHANNEL + "4500001e 00000000 010135dc c0000202 c0000201 08008f94 00010001 6869");
        assertThat(pe.lastSent())
                .isEqualTo("003ea1ff10000021" + "4500001e000040000101f5dbc0000201c0000202" + "00009794000100016869");
    }

    @Test
    void aDisabledPseudowireDoesNotAnswer() {
        pe.configure(TestEdge.blue(false, 1, 3).enabled(false));
        pe.receive(ON_CHANNEL + request(4, FEC));
        assertThat(pe.discards()).containsExactly(Discard.DISABLED);
        assertThat(pe.sent).isEmpty();
    }

    @Test
    void repliesAreRateLimited() {
        for (int i = 0; i < 600; i++) {
            pe.receive(ON_CHANNEL + request(4, FEC));
        }
        assertThat(pe.sent).hasSize(200);
        assertThat(pe.pseudowire.counters().get(Discard.RATE_LIMITED)).isEqualTo(400);
    }
}
