package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.VirtualTime;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusTest {
    private static final CircuitConfig PORT = new CircuitConfig("ac", true, OptionalInt.empty());
    private static final InterfaceState UP = new InterfaceState(true, true, true, 1500, 0);

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 10) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(10);
        }
    }

    @ParameterizedTest
    @CsvSource({"8, false, true", "32, false, true", "16, true, true", "0, true, true", "16, false, false"})
    void aCircuitFaultReachesThePeerOnlyWhereItIsSignalled(int cv, boolean messages, boolean told) {
        for (TestEdge edge : List.of(a, b)) {
            PseudowireConfig.Builder config =
                    TestEdge.blue(edge.equals(b), 1, cv).circuit(PORT);
            edge.configure(messages ? config.statusRefresh(30) : config);
        }
        run(4000);
        assertThat(b.carrier).isTrue();
        a.circuit.setState(InterfaceState.ABSENT);
        run(500);
        assertThat(a.pseudowire.status().localFaults().inCircuit()).isTrue();
        assertThat(b.pseudowire.status().remoteFaults().inCircuit()).isEqualTo(told);
        assertThat(b.carrier).isEqualTo(!told);
        assertThat(b.pseudowire.status().isUp()).isTrue();
        a.circuit.setState(UP);
        run(500);
        assertThat(b.pseudowire.status().remoteFaults()).isEqualTo(Faults.NONE);
        assertThat(b.carrier).isTrue();
    }

    /** RFC 6478 §5.1 and §5.3. */
    @Test
    void aMessageIsAcknowledgedAndExpiresAfterThreeAndAHalfIntervals() {
        a.configure(TestEdge.blue(false, 0, 0).statusRefresh(600));
        a.receive("003e9101 10000027 000a 08 00 096a 0004 00000001");
        assertThat(a.lastSent()).matches("003ea.0110000027000a0880096a000400000001");
        time.advanceMillis(34_900);
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.REMOTE_FAULT);
        time.advanceMillis(200);
        assertThat(a.pseudowire.status().downReason()).isEmpty();
    }

    @Test
    void anUnacknowledgedFaultIsSentThreeTimesAndThenRefreshed() {
        a.configure(TestEdge.blue(false, 0, 0).statusRefresh(100).circuit(PORT));
        time.advanceMillis(5000);
        a.sent.clear();
        a.circuit.setState(InterfaceState.ABSENT);
        time.advanceMillis(80_000);
        assertThat(a.sent).hasSize(3);
        time.advanceMillis(25_000);
        assertThat(a.sent).hasSize(4);
        assertThat(a.lastSent()).endsWith("00640800096a000400000006");
    }

    @Test
    void holdingBfdDownOrChangingTheIntervalSignalsNothingFalse() {
        a.configure(TestEdge.blue(false, 1, 16)
                .statusRefresh(30)
                .circuit(PORT)
                .bfd(BfdParameters.DEFAULT.withAdminDown(true)));
        b.configure(TestEdge.blue(true, 1, 16).statusRefresh(30).circuit(PORT));
        run(4000);
        assertThat(b.carrier).isTrue();
        a.circuit.setState(InterfaceState.ABSENT);
        run(100);
        b.events.clear();
        a.configure(TestEdge.blue(false, 1, 16)
                .statusRefresh(60)
                .circuit(PORT)
                .bfd(BfdParameters.DEFAULT.withAdminDown(true)));
        run(100);
        assertThat(b.events).isEmpty();
        a.configure(TestEdge.blue(false, 1, 0).circuit(PORT));
        run(100);
        assertThat(b.pseudowire.status().remoteFaults()).isEqualTo(Faults.NONE);
    }

    @Test
    void twoEndsThatWereBothDisabledRecover() {
        for (boolean enabled : List.of(false, true)) {
            a.configure(TestEdge.blue(false, 1, 16)
                    .statusRefresh(600)
                    .stopOnFailure(true)
                    .enabled(enabled));
            b.configure(TestEdge.blue(true, 1, 16)
                    .statusRefresh(600)
                    .stopOnFailure(true)
                    .enabled(enabled));
            run(5000);
        }
        assertThat(List.of(a, b)).allMatch(edge -> edge.pseudowire.status().isUp());
    }
}
