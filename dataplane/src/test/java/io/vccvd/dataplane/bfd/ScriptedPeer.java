package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** The set-up of a session's tests: a session in virtual time at 100 ms × 3, and a peer whose packets the test writes. */
abstract class ScriptedPeer implements BfdSession.Owner {
    static final BfdParameters FAST = new BfdParameters(100_000, 100_000, 3, false);
    static final int OURS = 7;

    record Sent(
            double millis,
            BfdState state,
            Diagnostic diagnostic,
            int flags,
            int yourDiscriminator,
            long desiredMinTx,
            long requiredMinRx) {}

    final VirtualTime time = new VirtualTime(1);
    final List<Sent> sent = new ArrayList<>();
    final BfdPacket peer = new BfdPacket();
    final BfdSession session = new BfdSession(OURS, FAST, time.scheduler, this);
    BfdStatus status;

    @BeforeEach
    final void start() {
        peer.myDiscriminator = 9;
        peer.yourDiscriminator = OURS;
        peer.multiplier = 3;
        peer.desiredMinTx = 100_000;
        peer.requiredMinRx = 100_000;
        session.start();
    }

    final void hear(BfdState state, int flags) {
        peer.state = state;
        peer.flags = flags;
        assertThat(session.isFor(peer)).isTrue();
        session.receive(peer);
    }

    final void comeUp() {
        hear(BfdState.INIT, 0);
        hear(BfdState.UP, BfdPacket.FINAL);
        hear(BfdState.UP, 0);
    }

    @Override
    public final void transmit(BfdPacket packet) {
        sent.add(new Sent(
                time.scheduler.now() / 1e6,
                packet.state,
                packet.diagnostic,
                packet.flags,
                packet.yourDiscriminator,
                packet.desiredMinTx,
                packet.requiredMinRx));
    }

    @Override
    public final void changed(BfdStatus next) {
        status = next;
    }
}
