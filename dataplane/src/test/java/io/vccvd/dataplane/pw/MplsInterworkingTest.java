package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the peer of a static MPLS pseudowire, or the network on the way, may send. */
class MplsInterworkingTest {
    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);
    private static final CircuitConfig PORT = new CircuitConfig("ac", true, OptionalInt.empty());

    /** An entropy label indicator, and an entropy label with the value of the pseudowire's own. */
    private static final String PAIR = "000070ff 003e9000";

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(
            time, "192.0.2.1", "192.0.2.2", new Transport.MplsUdp(6635, 6635, List.of(), OptionalInt.of(100)));

    @ParameterizedTest
    @ValueSource(strings = {PAIR, "000640ff" + PAIR, "000000ff" + PAIR + "000640ff" + PAIR})
    void entropyLabelsArePoppedFromFramesAndVccv(String above) {
        a.configure(TestEdge.blue(false, 3, 16).circuit(PORT));
        a.receive(above + "003e91ff 00000000" + FRAME);
        String bfd = "003e91ff 10000007 20400318 00000009 00000000 000f4240 000f4240 00000000";
        a.receive(above + bfd);
        a.receive(above + "000010ff" + bfd);
        assertThat(a.toCustomer).containsExactly(FRAME);
        assertThat(a.pseudowire.counters().get(Counter.BFD_IN)).isEqualTo(2);
        assertThat(a.discards()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "000070ff 003e91ff, WRONG_TRANSPORT_LABEL",
        PAIR + "000650ff 003e91ff, WRONG_TRANSPORT_LABEL",
        "003e90ff 000071ff, UNKNOWN_LABEL"
    })
    void anEntropyLabelIsNeverTakenForThePseudowiresAndExcusesNoOther(String stack, Discard reason) {
        a.configure(TestEdge.blue(false, 0, 0).circuit(PORT));
        a.receive(stack + "00000000" + FRAME);
        assertThat(a.toCustomer).isEmpty();
        assertThat(a.discards()).containsExactly(reason);
    }

    @Test
    void standbyStopsFramesBothWaysWhileBfdGoesOn() {
        TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        a.configure(TestEdge.blue(false, 1, 16).statusRefresh(600).circuit(PORT));
        b.configure(TestEdge.blue(true, 1, 16).statusRefresh(600).circuit(PORT));
        run(b);
        a.receive("003e9101 10000027 0258 08 00 096a 0004 00000020");
        run(b);
        a.sent.clear();
        a.fromCustomer(FRAME);
        a.receive("003e91ff 00000000" + FRAME);
        assertThat(a.sent).isEmpty();
        assertThat(a.toCustomer).isEmpty();
        assertThat(a.carrier).isFalse();
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.REMOTE_STANDBY);
        assertThat(a.pseudowire.status().bfd().orElseThrow().state()).isEqualTo(BfdState.UP);
        assertThat(b.pseudowire.status().remoteFaults()).as("it is not echoed").isEqualTo(Faults.NONE);

        a.receive("003e9101 10000027 0258 08 00 096a 0004 00000000");
        a.receive("003e91ff 00000000" + FRAME);
        assertThat(a.toCustomer).containsExactly(FRAME);
        assertThat(a.pseudowire.status().isUp()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0, true", "32, false"})
    void thePeersStatusIsHeardWithoutTheSettingUnlessBfdCarriesIt(int cvTypes, boolean heard) {
        a.configure(TestEdge.blue(false, 1, cvTypes).circuit(PORT));
        a.receive("003e9101 10000027 000a 08 00 096a 0004 00000020");
        assertThat(a.pseudowire.status().forwarding()).isEqualTo(!heard);
        a.circuit.setState(InterfaceState.ABSENT);
        time.advanceMillis(36_000);
        assertThat(a.pseudowire.status().forwarding()).as("it expires").isTrue();
        a.pseudowire.delete();
        assertThat(a.sent.stream().map(HexFormat.of()::formatHex).filter(hex -> hex.startsWith("10000027", 8)))
                .as("only an acknowledgement")
                .hasSize(heard ? 1 : 0)
                .allMatch(hex -> hex.endsWith("0880096a000400000020"));
    }

    @Test
    void aNewRefreshIntervalDoesNotForgetWhatThePeerSaid() {
        a.configure(TestEdge.blue(false, 0, 0).statusRefresh(600));
        a.receive("003e9101 10000027 0258 08 00 096a 0004 00000020");
        a.configure(TestEdge.blue(false, 0, 0).statusRefresh(30));
        assertThat(a.pseudowire.status().remoteFaults()).isEqualTo(new Faults(0x20));
        assertThat(a.lastSent()).endsWith("001e0800096a000400000000");
    }

    private void run(TestEdge b) {
        for (int elapsed = 0; elapsed < 4000; elapsed += 10) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(10);
        }
    }
}
