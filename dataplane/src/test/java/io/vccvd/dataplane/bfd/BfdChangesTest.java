package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each change, at this end or in what the peer sends, takes effect at once and by itself. */
class BfdChangesTest implements BfdSession.Owner {
    private record Sent(Diagnostic diagnostic, int flags, long requiredMinRx) {}

    private final VirtualTime time = new VirtualTime(1);
    private final List<Sent> sent = new ArrayList<>();
    private final BfdPacket peer = new BfdPacket();
    private final BfdSession session =
            new BfdSession(7, new BfdParameters(100_000, 100_000, 3, false), time.scheduler, this);
    private BfdStatus status;

    @Override
    public void transmit(BfdPacket packet) {
        sent.add(new Sent(packet.diagnostic, packet.flags, packet.requiredMinRx));
    }

    @Override
    public void changed(BfdStatus next) {
        status = next;
    }

    @BeforeEach
    void start() {
        peer.myDiscriminator = 9;
        peer.multiplier = 3;
        peer.desiredMinTx = 100_000;
        peer.requiredMinRx = 100_000;
        session.start();
    }

    private void hear(BfdState state, int flags) {
        peer.state = state;
        peer.flags = flags;
        session.receive(peer);
    }

    private void comeUp() {
        hear(BfdState.INIT, 0);
        hear(BfdState.UP, BfdPacket.FINAL);
        hear(BfdState.UP, 0);
        hear(BfdState.UP, 0);
        sent.clear();
    }

    @Test
    void eachOfThePeersVariablesIsReportedWhenItAloneChanges() {
        comeUp();
        peer.myDiscriminator = 10;
        hear(BfdState.UP, 0);
        assertThat(status.remoteDiscriminator()).isEqualTo(10);
        peer.diagnostic = Diagnostic.CONCATENATED_PATH_DOWN;
        hear(BfdState.UP, 0);
        assertThat(status.remoteDiagnostic()).isEqualTo(Diagnostic.CONCATENATED_PATH_DOWN);
        peer.multiplier = 5;
        hear(BfdState.UP, 0);
        assertThat(status.detectionTime()).isEqualTo(500_000);
        peer.desiredMinTx = 200_000;
        hear(BfdState.UP, 0);
        assertThat(status.detectionTime()).isEqualTo(1_000_000);
        hear(BfdState.INIT, 0);
        assertThat(status.remoteState()).isEqualTo(BfdState.INIT);
    }

    @Test
    void aLongerReceiveIntervalAppliesToTheDetectionThatIsUnderWay() {
        comeUp();
        session.configure(new BfdParameters(100_000, 500_000, 3, false));
        time.advanceMillis(1400);
        assertThat(status.state()).isEqualTo(BfdState.UP);
        time.advanceMillis(200);
        assertThat(status.defect()).isEqualTo(Defect.RECEIVE);
    }

    @Test
    void aSessionThatIsDownAdvertisesNewTimers() {
        session.configure(new BfdParameters(100_000, 500_000, 3, false));
        time.advanceMillis(1100);
        assertThat(sent.getLast().requiredMinRx()).isEqualTo(500_000);
    }

    /** RFC 5880 §6.8.17. */
    @ParameterizedTest
    @CsvSource({"0, 0", BfdPacket.DEMAND + ", " + BfdPacket.POLL})
    void aConcatenatedPathsFaultIsSentAtOnceAndWithAPollToAPeerInDemandMode(int peersFlags, int flags) {
        comeUp();
        hear(BfdState.UP, peersFlags);
        sent.clear();
        session.signal(Diagnostic.CONCATENATED_PATH_DOWN);
        assertThat(sent).containsExactly(new Sent(Diagnostic.CONCATENATED_PATH_DOWN, flags, 100_000));
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.CONCATENATED_PATH_DOWN);
    }

    /** RFC 6428 §3.3. */
    @Test
    void aCvMessagePutsDetectionOff() {
        comeUp();
        time.advanceMillis(250);
        session.keepAlive();
        time.advanceMillis(250);
        assertThat(status.state()).isEqualTo(BfdState.UP);
        time.advanceMillis(100);
        assertThat(status.state()).isEqualTo(BfdState.DOWN);
    }

    /** RFC 6428 §3.7.3. */
    @Test
    void misConnectivityIsSentAtOnceAndOutlastsAdminDown() {
        comeUp();
        session.setMisconnected(true);
        assertThat(sent).map(Sent::diagnostic).containsExactly(Diagnostic.MIS_CONNECTIVITY_DEFECT);
        session.configure(new BfdParameters(100_000, 100_000, 3, true));
        session.configure(new BfdParameters(100_000, 100_000, 3, false));
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.MIS_CONNECTIVITY_DEFECT);
        session.setMisconnected(false);
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.NONE);
    }

    @ParameterizedTest
    @CsvSource({
        "true, NONE, TRANSMIT",
        "false, NONE, NONE",
        "false, CONTROL_EXPIRY, TRANSMIT",
        "false, MIS_CONNECTIVITY_DEFECT, TRANSMIT"
    })
    void aPeerThatSaysDownShowsATransmitDefectOnlyAfterAFailure(boolean wasUp, Diagnostic told, Defect defect) {
        if (wasUp) {
            comeUp();
        }
        peer.diagnostic = told;
        hear(BfdState.DOWN, 0);
        assertThat(status.defect()).isEqualTo(defect);
    }

    @Test
    void adminDownForgetsAnEarlierFailure() {
        comeUp();
        time.advanceMillis(400);
        session.configure(new BfdParameters(100_000, 100_000, 3, true));
        session.configure(new BfdParameters(100_000, 100_000, 3, false));
        assertThat(status.defect()).isEqualTo(Defect.NONE);
    }

    @Test
    void anAdminDownThatIsOverDoesNotLapseLater() {
        hear(BfdState.ADMIN_DOWN, 0);
        comeUp();
        for (int i = 0; i < 200; i++) {
            time.advanceMillis(100);
            assertThat(status.remoteState()).isEqualTo(BfdState.UP);
            hear(BfdState.UP, 0);
        }
    }
}
