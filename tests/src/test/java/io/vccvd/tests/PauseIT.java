package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Wire;
import io.vccvd.tests.lab.Xml;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An agent that is stopped for longer than its detection time, while its peer goes on sending. */
class PauseIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void itBlamesNoPeerAndCountsThePauseAndTheOverrun() throws IOException {
        Wire wire = new Wire(lab);
        // The multiplier is the one by which the other end waits: the paused agent waits 1.5 s, and its peer 25.5 s.
        Pe paused = new Pe(
                lab.local,
                wire.tunnelOfA()
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.bfd("bfd-ach", 100_000, 255))));
        Pe peer = new Pe(
                lab.local,
                wire.tunnelOfB()
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.bfd("bfd-ach", 100_000, 15))));
        Stream.of(paused, peer).forEach(pe -> pe.awaitState("blue", "bfd/negotiated-tx-interval", "100000"));
        paused.awaitState("blue", "bfd/detection-time", "1500000");
        long failures = paused.failures();
        String frame = "003e81ff00000000" + "00".repeat(60_000);

        lab.local.must("kill", "-STOP", paused.daemon().process().pid());
        long sent = peer.counter("blue", "bfd-out");
        for (int i = 0; i < 400; i++) {
            wire.toA.inject(frame);
        }
        until("twice the detection time has passed", () -> peer.counter("blue", "bfd-out") > sent + 40);
        lab.local.must("kill", "-CONT", paused.daemon().process().pid());

        long received = paused.counter("blue", "bfd-in");
        until("it has gone on for a while", () -> paused.counter("blue", "bfd-in") > received + 20);
        assertThat(paused.failures()).isEqualTo(failures);
        // The kernel tells of its drops with the next datagram that it keeps.
        wire.toA.inject(frame);
        eventually(() -> {
            Xml engine = paused.netconf().get("<engine xmlns='urn:vccvd:pseudowire'/>");
            assertThat(engine.number("//pauses")).isPositive();
            assertThat(engine.number("//longest-pause")).isGreaterThan(2500);
            assertThat(engine.number("//socket-overrun-discards")).isPositive();
        });
    }
}
