package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flow labels on static pseudowires. The stacks are written out from the figures of RFC 6391. */
class FlowLabelTest {
    private static final String FRAME = "02000000000202000000000188b5" + "ab".repeat(46);
    private static final String STATUS = "10000027 001e0800 096a0004 00000006";
    private static final int BFD_IN_UDP = 0x04;

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a =
            new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.MplsUdp(1, 1, List.of(), OptionalInt.of(500)));
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private static LoadBalancing labels(boolean transmit, boolean receive) {
        return new LoadBalancing(new FlowLabel(transmit, receive), LoadBalancing.SourcePort.AUTO, true);
    }

    private static PseudowireConfig.Builder blue(boolean reverse, int cc, int cv, boolean transmit, boolean receive) {
        return TestEdge.blue(reverse, cc, cv)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()))
                .loadBalancing(labels(transmit, receive));
    }

    private void exchange() {
        for (int step = 0; step < 50; step++) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(100);
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 00000000", "false, ''"})
    void aFrameHasItsFlowLabelBetweenThePseudowiresLabelAndTheControlWord(boolean controlWord, String word) {
        a.configure(blue(false, 0, 0, true, false).controlWord(controlWord));
        a.fromCustomer(FRAME);
        String first = a.lastSent();
        assertThat(first).matches("003ea0ff.....101" + word + FRAME);
        a.fromCustomer(FRAME);
        assertThat(a.lastSent()).isEqualTo(first);
        a.fromCustomer(FRAME.replaceFirst("0001", "0003"));
        assertThat(a.lastSent().substring(8, 13)).isNotEqualTo(first.substring(8, 13));
    }

    /** Its value may be that of this pseudowire, of another or of the tunnel. Its traffic class and TTL mean nothing. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "003e90ff 12345101",
                "003e90ff 00010100",
                "003e90ff ffffffff",
                "003e90ff 003e9101",
                "003e90ff 007d01ff",
                "003e90ff 001f4101",
                "001f40ff 003e90ff 12345101",
                "001f40ff 000070ff 007d0000 003e90ff 12345101"
            })
    void anyFlowLabelIsRemoved(String stack) {
        a.configure(blue(false, 4, BFD_IN_UDP, false, true).controlWord(false));
        a.addAnother(PseudowireConfig.builder("other", "t", 2, new Setup.StaticMpls(2000, 2000))
                .build());
        a.receive(stack + FRAME);
        assertThat(a.toCustomer).containsExactly(FRAME);
        assertThat(a.discards()).isEmpty();
    }

    @Test
    void anEntropyLabelIsNotTakenForThePseudowireOfItsValue() {
        a.configure(blue(false, 0, 0, false, false));
        a.addAnother(PseudowireConfig.builder("other", "t", 2, new Setup.StaticMpls(2000, 2000))
                .loadBalancing(labels(true, true))
                .build());
        a.receive("001f40ff 000070ff 007d0000 003e91ff 00000000" + FRAME);
        assertThat(a.toCustomer).containsExactly(FRAME);
    }

    @Test
    void aReservedLabelInItsPlaceIsNoFlowLabel() {
        a.configure(blue(false, 0, 0, true, true));
        IntStream.range(0, 16).forEach(label -> a.receive("003e90ff %05x101 00000000".formatted(label) + FRAME));
        assertThat(a.toCustomer).isEmpty();
        assertThat(a.pseudowire.counters().get(Discard.MALFORMED)).isEqualTo(15);
        assertThat(a.pseudowire.counters().get(Discard.UNSOLICITED_VCCV))
                .as("the GAL")
                .isOne();
    }

    /** RFC 6391 §7 and RFC 7708 §4. */
    @ParameterizedTest
    @CsvSource({
        "1, true, 003eacff.....10110000021",
        "2, true, 00001cff003eacff.....10110000021",
        "2, false, 00001cff003eacff.....10145",
        "4, false, 003eac01.....10145",
        "8, false, 003eacff0000dd0110000021"
    })
    void vccvHasOneFlowLabelOrAGalInItsPlace(int ccType, boolean controlWord, String start) {
        a.configure(blue(false, ccType, BFD_IN_UDP, true, true).controlWord(controlWord));
        b.configure(blue(true, ccType, BFD_IN_UDP, true, true).controlWord(controlWord));
        time.advanceMillis(1000);
        String first = a.lastSent();
        assertThat(first).matches(start + ".*");
        time.advanceMillis(1000);
        assertThat(a.lastSent()).startsWith(first.substring(0, start.length()));
        exchange();
        assertThat(List.of(a, b)).allSatisfy(end -> {
            assertThat(end.pseudowire.status().isUp()).isTrue();
            assertThat(end.discards()).isEmpty();
            assertThat(end.toCustomer).isEmpty();
        });
    }

    @ParameterizedTest
    @CsvSource({"1, true, 128", "1, true, 64", "2, false, 64", "4, false, 64", "8, false, 128"})
    void seamlessBfdWorksWithThem(int ccType, boolean controlWord, int cvType) {
        a.configure(
                blue(false, ccType, cvType, true, true).controlWord(controlWord).sbfd(new SbfdConfig(1, 2)));
        b.configure(
                blue(true, ccType, cvType, true, true).controlWord(controlWord).sbfd(new SbfdConfig(2, 1)));
        assertThat(a.pseudowire.status().isUp()).isFalse();
        exchange();
        assertThat(a.discards()).isEmpty();
        assertThat(a.toCustomer).isEmpty();
        assertThat(a.pseudowire.status().isUp()).isTrue();
    }

    /** Every pair of settings, on each CC type that has a flow label. */
    @ParameterizedTest
    @CsvSource({"1, true", "2, false", "4, false"})
    void framesCrossWhereTheEndsAgreeAndAreCountedWhereTheyDoNot(int ccType, boolean controlWord) {
        for (int bits = 0; bits < 16; bits++) {
            boolean[] on = {(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0};
            a.configure(blue(false, ccType, BFD_IN_UDP, on[0], on[1]).controlWord(controlWord));
            b.configure(blue(true, ccType, BFD_IN_UDP, on[2], on[3]).controlWord(controlWord));
            exchange();
            a.sent.clear();
            b.toCustomer.clear();
            long before = b.pseudowire.counters().get(Discard.FLOW_LABEL_MISMATCH);
            a.fromCustomer(FRAME);
            a.carryTo(b);
            boolean agreed = on[0] == on[3];
            assertThat(b.toCustomer).isEqualTo(agreed ? List.of(FRAME) : List.of());
            assertThat(b.pseudowire.counters().get(Discard.FLOW_LABEL_MISMATCH) - before)
                    .isEqualTo(agreed ? 0 : 1);
            assertThat(b.pseudowire.status().isUp()).isEqualTo(agreed && on[1] == on[2]);
        }
        assertThat(a.toCustomer).isEmpty();
    }

    @Test
    void anUnexpectedFlowLabelIsNotBlamedOnThePseudowireOfItsValue() {
        a.configure(blue(false, 0, 0, false, false));
        Pseudowire other = a.addAnother(PseudowireConfig.builder("other", "t", 2, new Setup.StaticMpls(2000, 2000))
                .build());
        long start = time.scheduler.now() - 1;
        a.receive("003e90ff 007d0101 00000000" + FRAME);
        assertThat(a.pseudowire.refusalSince(start)).contains(Discard.FLOW_LABEL_MISMATCH);
        assertThat(other.refusalSince(start)).isEmpty();
    }

    @Test
    void anUnknownLabelIsNamedAndNotItsFlowLabel() {
        a.configure(blue(false, 0, 0, true, true));
        a.receive("0270f0ff 12345101 00000000" + FRAME);
        assertThat(a.edge.totals().offenders(Discard.UNKNOWN_LABEL))
                .extracting(Offender::value)
                .containsExactly(9999L);
    }

    @Test
    void whatASwitchingPeSendsByItselfNeedsNoFlowLabel() {
        a.configure(blue(false, 1, 0x02, true, true).statusRefresh(30));
        a.receive("003e9101" + STATUS);
        assertThat(a.pseudowire.status().remoteFaults().inCircuit()).isTrue();
        String reply = "00010000 0204%02x00 00000001 00000001" + "00".repeat(16);
        String inIp =
                "003e91ff 10000021" + TestEdge.udp(255, 49_153, "00".repeat(32)).substring(0, 40) + "0dafc001 00280000";
        a.receive(inIp + reply.formatted(8));
        assertThat(a.discards()).containsExactly(Discard.UNEXPECTED_REPLY);
        a.receive(inIp + reply.formatted(3));
        assertThat(a.discards()).contains(Discard.FLOW_LABEL_MISMATCH);
    }

    @ParameterizedTest
    @CsvSource({"1, true, 14", "2, true, 10", "8, false, 10"})
    void theLabelTakesRoomInTheCoreAndPingsHaveItToo(int ccType, boolean controlWord, int pingOverhead) {
        a.configure(blue(false, ccType, 0x01, true, false).controlWord(controlWord));
        a.fromCustomer(FRAME);
        int overhead = a.sent.getLast().length - 46;
        a.pseudowire.tunnel().setMtu(OptionalInt.of(1500 + overhead), false);
        assertThat(a.pseudowire.findings().smallCore()).isEmpty();
        a.pseudowire.tunnel().setMtu(OptionalInt.of(1499 + overhead), false);
        assertThat(a.pseudowire.findings().smallCore()).contains(new Findings.SmallCore(1499, false));
        assertThat(Overhead.ofPing(a.pseudowire.status())).isEqualTo(pingOverhead);
    }

    @Test
    void sequencingAndL2tpAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(blue(false, 0, 0, false, true).interworking(new Interworking(true, 8, false))::build);
        assertThatIllegalArgumentException()
                .isThrownBy(PseudowireConfig.builder("blue", "t", 1, new Setup.L2tp())
                        .loadBalancing(labels(true, false))::build);
    }
}
