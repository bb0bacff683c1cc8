package io.vccvd.dataplane.forward;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** In the frames here, each ? stands for a digit that may change within one flow. */
class FlowHashTest {
    private static final String MACS = "020000000002 020000000001";
    private static final String ANY_MACS = "?".repeat(24);
    private static final String V4 = "c0000201 c6336402";
    private static final String V6 = "20010db8000000000000000000000001 20010db8000000000000000000000002";
    private static final List<String> TAGS = List.of("", "8100????", "88a8????8100????", "88a8????8100????8100????");

    private final SplittableRandom random = new SplittableRandom(6391);

    private int hash(String pattern, boolean withPorts) {
        StringBuilder hex = new StringBuilder();
        pattern.replace(" ", "")
                .chars()
                .forEach(digit -> hex.append(digit == '?' ? Character.forDigit(random.nextInt(16), 16) : (char) digit));
        int offset = random.nextInt(8);
        byte[] frame = HexFormat.of().parseHex("ff".repeat(offset) + hex);
        return FlowHash.of(Unpooled.wrappedBuffer(frame).skipBytes(offset), withPorts);
    }

    private void assertOneFlow(String macs, boolean withPorts, String... packets) {
        assertThat(IntStream.range(0, 200)
                        .map(round -> hash(
                                macs
                                        + TAGS.get(random.nextInt(TAGS.size()))
                                        + packets[round % packets.length]
                                        + "??".repeat(random.nextInt(50)),
                                withPorts))
                        .distinct())
                .hasSize(1);
    }

    @Test
    void aConnectionIsOneFlowWhateverItsTagsOptionsAndOtherFields() {
        for (String protocol : List.of("06", "11", "84")) {
            assertOneFlow(
                    ANY_MACS,
                    true,
                    "0800 45?????? ????4000 ??" + protocol + "????" + V4 + "c00001bb",
                    "0800 47?????? ????0000 ??" + protocol + "????" + V4 + "???????????????? c00001bb");
            assertOneFlow(ANY_MACS, true, "86dd 6??????? ????" + protocol + "??" + V6 + "c00001bb");
        }
    }

    @Test
    void allFragmentsOfADatagramAreOneFlow() {
        assertOneFlow(
                ANY_MACS,
                true,
                "0800 45?????? ????2000 ??11????" + V4 + "c00001bb",
                "0800 45?????? ????20b9 ??11????" + V4 + "????????",
                "0800 45?????? ????0172 ??11????" + V4 + "????????");
        assertOneFlow(ANY_MACS, true, "86dd 6??????? ????2c??" + V6 + "1100???? ???????? ????????");
    }

    @Test
    void byAddressesAloneFragmentsGoWithWholePackets() {
        assertOneFlow(ANY_MACS, false, "0800 4??????? ???????? ????????" + V4 + "????????");
        assertOneFlow(ANY_MACS, false, "86dd 6??????? ????11??" + V6 + "????????", "86dd 6??????? ????2c??" + V6);
    }

    @Test
    void otherProtocolsAreOneFlowForEachPairOfAddresses() {
        assertOneFlow(ANY_MACS, true, "0800 45?????? ????4000 ??01????" + V4 + "????????");
        assertOneFlow(ANY_MACS, true, "86dd 6??????? ????3a??" + V6 + "????????");
        assertOneFlow(MACS, true, "0806", "8847", "00??");
    }

    @Test
    void allControlFramesAreOneFlow() {
        assertOneFlow("0180c20000?? ????????????", true, "8809", "0026", "88cc");
    }

    static Stream<IntFunction<String>> neighbouringFlows() {
        return Stream.of(
                i -> MACS + "0800 45000000 00004000 40060000" + V4 + "%04x01bb".formatted(49_152 + i),
                i -> MACS + "0800 45000000 00004000 40110000" + V4 + "01bb%04x".formatted(i),
                i -> MACS + "0800 45000000 00004000 40010000 0a00%04x c6336402".formatted(i),
                i -> MACS + "0800 45000000 00004000 40010000 c0000201 0a%04x01".formatted(i),
                i -> MACS + "86dd 60000000 00001140" + V6 + "%04x01bb".formatted(i),
                i -> MACS + "86dd 60000000 00003a40" + V6.substring(0, 61) + "%04x".formatted(i),
                i -> "020000000002 02000000%04x 88b5".formatted(i));
    }

    @ParameterizedTest
    @MethodSource("neighbouringFlows")
    void flowsThatDifferLittleAreSpreadEvenly(IntFunction<String> frame) {
        int[] flows =
                IntStream.range(0, 4096).map(i -> hash(frame.apply(i), true)).toArray();
        int[] byPort = new int[16];
        int[] byLowBitsOfLabel = new int[16];
        for (int flow : flows) {
            byPort[FlowHash.choose(flow, 16)]++;
            byLowBitsOfLabel[FlowHash.labelEntry(flow) >>> 12 & 15]++;
        }
        assertThat(IntStream.concat(IntStream.of(byPort), IntStream.of(byLowBitsOfLabel)))
                .allSatisfy(count -> assertThat(count).isBetween(192, 320));
        assertThat(IntStream.of(flows).map(FlowHash::labelEntry).distinct().count())
                .isGreaterThan(4050);
    }

    @Test
    void aFrameThatIsCutShortAnywhereHasAFlow() {
        for (String packet : List.of("0800 4f000000 00004000 40060000" + V4, "86dd 60000000 00001140" + V6)) {
            String frame = (MACS + "88a80064 8100000a" + packet + "5a".repeat(50)).replace(" ", "");
            for (int digits = 28; digits <= frame.length(); digits += 2) {
                assertThat(hash(frame.substring(0, digits), true)).isEqualTo(hash(frame.substring(0, digits), true));
            }
        }
    }

    /** RFC 6391 §1.3: not reserved, traffic class 0, at the bottom, TTL 1. */
    @ParameterizedTest
    @CsvSource({"0, 00010101", "1048559, fffff101", "1048560, 00010101", "-1, 1000f101"})
    void theLabelIsNeverReserved(int flow, String entry) {
        assertThat(HexFormat.of().toHexDigits(FlowHash.labelEntry(flow))).isEqualTo(entry);
    }
}
