package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The expected bytes are written from the figures of RFC 3032, RFC 5085, RFC 5885 and RFC 7708. */
class ControlChannelTest {
    private static final String BFD_DOWN = "20400318 00000009 00000000 000f4240 000f4240 00000000";

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");

    @ParameterizedTest
    @CsvSource({
        "1, true, 16, 003eadff 10000007 2040",
        "2, true, 16, 00001cff 003eadff 10000007 2040",
        "4, true, 32, 003ead01 10000007 2040",
        "8, false, 16, 003eacff 0000dd01 10000007 2040",
        "1, true, 4, 003eadff 10000021 45c00034 00004000 ff11",
        "2, false, 8, 00001cff 003eadff 45c00034",
        "4, false, 4, 003ead01 45c00034",
        "8, false, 4, 003eacff 0000dd01 10000021 45c00034"
    })
    void sendsBfdOnTheSelectedChannel(int cc, boolean controlWord, int cv, String start) {
        pe.configure(TestEdge.blue(false, cc, cv).controlWord(controlWord));
        assertThat(pe.lastSent()).startsWith(start.replace(" ", ""));
    }

    @Test
    void ipv6UsesItsChannelTypeAndAMappedLoopbackDestination() {
        TestEdge v6 = new TestEdge(time, "2001:db8::1", "2001:db8::2");
        v6.configure(TestEdge.blue(false, 1, 4));
        assertThat(v6.lastSent())
                .matches("003eadff100000576c000000002011ff20010db80{23}10{20}ffff7f.{6}[c-f]...0ec80020.{52}");
    }

    @Test
    void theLegacyChannelTypeIsSentAndAcceptedOnlyWhenConfigured() {
        String legacy = "003e91ff 10000000" + TestEdge.udp(255, 3784, BFD_DOWN);
        pe.configure(TestEdge.blue(false, 1, 4));
        pe.receive(legacy);
        assertThat(pe.discards()).containsExactly(Discard.UNKNOWN_CHANNEL_TYPE);
        pe.configure(TestEdge.blue(false, 1, 4).legacyChannelType(true));
        pe.receive(legacy);
        assertThat(pe.lastSent()).startsWith("003eadff1000000045");
        assertThat(pe.pseudowire.counters().get(Counter.VCCV_IN)).isEqualTo(1);
    }

    @Test
    void transportLabelsArePushedAndPopped() {
        TestEdge labelled = new TestEdge(
                time, "192.0.2.1", "192.0.2.2", new Transport.MplsUdp(1, 1, List.of(16, 17), OptionalInt.of(32)));
        labelled.configure(TestEdge.blue(false, 2, 16));
        assertThat(labelled.lastSent()).startsWith("00010cff00011cff00001cff003eadff");
        for (String transport : List.of("", "000200ff", "000000ff", "000020ff 000200ff")) {
            labelled.receive(transport + "000010ff 003e91ff 10000007" + BFD_DOWN);
        }
        assertThat(labelled.pseudowire.counters().get(Counter.VCCV_IN)).isEqualTo(4);
    }

    @Test
    void acceptsAnyAdvertisedChannelAndAnswersOnTheSelectedOne() {
        pe.configure(TestEdge.blue(false, 7, 16));
        pe.receive("000010ff 003e91ff 10000007" + BFD_DOWN);
        assertThat(pe.lastSent()).startsWith("003eadff100000072080");
    }

    static Stream<Arguments> faults() {
        String bfd = "10000007" + BFD_DOWN;
        String inUdp = TestEdge.udp(255, 3784, BFD_DOWN);
        return Stream.of(
                Arguments.of("", Discard.MALFORMED),
                Arguments.of("003e90ff 003e90ff", Discard.MALFORMED),
                Arguments.of("0000d1ff" + bfd, Discard.MALFORMED),
                Arguments.of("003e91ff 11000007" + BFD_DOWN, Discard.MALFORMED),
                Arguments.of("003e91ff 10000057" + inUdp, Discard.MALFORMED),
                Arguments.of("003e81ff" + bfd, Discard.UNKNOWN_LABEL),
                Arguments.of("000630ff 003e91ff" + bfd, Discard.WRONG_TRANSPORT_LABEL),
                Arguments.of("003e91ff" + inUdp, Discard.CONTROL_WORD_MISMATCH),
                Arguments.of("003e91ff 00000000 ffffffffffff", Discard.NO_CIRCUIT),
                Arguments.of("003e91ff 10007777" + BFD_DOWN, Discard.UNKNOWN_CHANNEL_TYPE),
                Arguments.of("003e91ff 10000021" + TestEdge.udp(255, 53, BFD_DOWN), Discard.UNKNOWN_PAYLOAD),
                Arguments.of("003e91ff 10000021" + TestEdge.udp(254, 3784, BFD_DOWN), Discard.BAD_TTL),
                Arguments.of("003e91ff 10000021" + inUdp.replace("7f000001", "7f000002"), Discard.BAD_CHECKSUM),
                Arguments.of("003e91ff 10000021" + inUdp.replace("00200000", "00201234"), Discard.BAD_CHECKSUM),
                Arguments.of("003e91ff 10000021" + inUdp.replace("20400318", "20400018"), Discard.BFD_INVALID),
                Arguments.of("003e91ff" + bfd, Discard.UNSOLICITED_VCCV),
                Arguments.of("003e91ff 10000021" + TestEdge.udp(1, 3503, "00"), Discard.UNSOLICITED_VCCV),
                Arguments.of("000010ff 003e91ff 10000021" + inUdp, Discard.UNSOLICITED_VCCV),
                Arguments.of("003e90ff 0000d101 10000021" + inUdp, Discard.UNSOLICITED_VCCV));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void eachFaultHasItsOwnCounterAndNoAnswer(String packet, Discard reason) {
        pe.configure(TestEdge.blue(false, 1, 4));
        pe.sent.clear();
        pe.receive(packet);
        assertThat(pe.discards()).containsExactly(reason);
        assertThat(pe.sent).isEmpty();
    }

    @Test
    void onlyTheTunnelsRemoteAddressIsHeard() {
        pe.configure(TestEdge.blue(false, 1, 16));
        pe.receive(
                HexFormat.of().parseHex("003e91ff10000007" + BFD_DOWN.replace(" ", "")),
                InetAddress.ofLiteral("192.0.2.3"));
        assertThat(pe.pseudowire.counters().get(Discard.WRONG_SOURCE)).isEqualTo(1);
        assertThat(pe.pseudowire.status().bfd().orElseThrow().remoteHeard()).isFalse();
    }

    @Test
    void bfdAtTheFastestRateIsNotPoliced() {
        pe.configure(TestEdge.blue(false, 1, 16).bandwidth(1000).bfd(new BfdParameters(3300, 3300, 3, false)));
        for (int i = 0; i < 2000; i++) {
            pe.receive("003e91ff 10000007" + BFD_DOWN);
            time.advanceMillis(2);
        }
        assertThat(pe.pseudowire.counters().get(Counter.VCCV_IN)).isEqualTo(2000);
    }

    @Test
    void theTtlCheckCanBeTurnedOff() {
        pe.configure(TestEdge.blue(false, 1, 4).ttlCheck(false));
        pe.receive("003e91ff 10000021" + TestEdge.udp(1, 3784, BFD_DOWN));
        assertThat(pe.pseudowire.status().bfd().orElseThrow().remoteHeard()).isTrue();
    }

    @Test
    void onlyTheSelectedBfdTypeReachesTheSession() {
        pe.configure(TestEdge.blue(false, 1, 4 | 16));
        pe.receive("003e91ff 10000021" + TestEdge.udp(255, 3784, BFD_DOWN));
        assertThat(pe.discards()).containsExactly(Discard.BFD_NOT_SELECTED);
    }

    @Test
    void unsolicitedVccvIsAlwaysCountedAndSeldomReported() {
        pe.configure(TestEdge.blue(false, 0, 0));
        for (int i = 0; i < 1100; i++) {
            pe.receive("003e91ff 10000007" + BFD_DOWN);
            time.advanceMillis(10);
        }
        assertThat(pe.pseudowire.counters().get(Discard.UNSOLICITED_VCCV)).isEqualTo(1100);
        assertThat(pe.events)
                .extracting(event -> ((Event.Unsolicited) event).discards())
                .containsExactly(1L, 501L, 1001L);
        assertThat(pe.sent).isEmpty();
    }

    @Property(seed = "1", tries = 3000)
    void aDamagedPacketIsAcceptedOrCountedExactlyOnce(@ForAll long seed) {
        Random random = new Random(seed);
        TestEdge target = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        target.configure(TestEdge.blue(false, 7, 7));
        String inner = random.nextBoolean()
                ? TestEdge.udp(255, 3784, BFD_DOWN)
                : PingResponderTest.request(4, PingResponderTest.FEC);
        byte[] packet = HexFormat.of().parseHex(("003e91ff10000021" + inner).replace(" ", ""));
        for (int i = random.nextInt(4); i > 0; i--) {
            packet[random.nextInt(packet.length)] = (byte) random.nextInt();
        }
        target.receive(random.nextInt(4) == 0 ? Arrays.copyOf(packet, random.nextInt(packet.length)) : packet);
        assertThat(target.discards().size() + target.pseudowire.counters().get(Counter.VCCV_IN))
                .isEqualTo(1);
    }
}
