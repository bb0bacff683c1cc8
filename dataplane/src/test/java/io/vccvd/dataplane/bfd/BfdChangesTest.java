package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each change, at this end or in what the peer sends, takes effect at once and by itself. */
class BfdChangesTest extends ScriptedPeer {
    /** Comes up, and waits until the session has nothing more to tell. */
    private void settle() {
        comeUp();
        hear(BfdState.UP, 0);
        sent.clear();
    }

    @Test
    void eachOfThePeersVariablesIsReportedWhenItAloneChanges() {
        settle();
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
        settle();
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
        settle();
        hear(BfdState.UP, peersFlags);
        sent.clear();
        session.signal(Diagnostic.CONCATENATED_PATH_DOWN);
        assertThat(sent)
                .extracting(Sent::diagnostic, Sent::flags, Sent::requiredMinRx)
                .containsExactly(tuple(Diagnostic.CONCATENATED_PATH_DOWN, flags, 100_000L));
        assertThat(status.diagnostic()).isEqualTo(Diagnostic.CONCATENATED_PATH_DOWN);
    }

    /** RFC 6428 §3.3. */
    @Test
    void aCvMessagePutsDetectionOff() {
        settle();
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
        settle();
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
            settle();
        }
        peer.diagnostic = told;
        hear(BfdState.DOWN, 0);
        assertThat(status.defect()).isEqualTo(defect);
    }

    @Test
    void adminDownForgetsAnEarlierFailure() {
        settle();
        time.advanceMillis(400);
        session.configure(new BfdParameters(100_000, 100_000, 3, true));
        session.configure(new BfdParameters(100_000, 100_000, 3, false));
        assertThat(status.defect()).isEqualTo(Defect.NONE);
    }

    @Test
    void anAdminDownThatIsOverDoesNotLapseLater() {
        hear(BfdState.ADMIN_DOWN, 0);
        settle();
        for (int i = 0; i < 200; i++) {
            time.advanceMillis(100);
            assertThat(status.remoteState()).isEqualTo(BfdState.UP);
            hear(BfdState.UP, 0);
        }
    }
}
