package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Lab;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** 1,000 sessions at 100 ms × 3, beside BIRD and FRR. */
class BfdCostBenchmark {
    private static final int SESSIONS = 1000;

    /** In seconds. At so light a load the compiler takes this long to get to the engine's loop. */
    private static final int WARM_UP = 45;

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void besideBirdAndFrr() throws InterruptedException {
        BfdPeers peers = new BfdPeers(lab, SESSIONS, 100);
        BfdFigures bird = peers.bird(Meter.WINDOW);
        BfdFigures frr = peers.frr(Meter.WINDOW);
        for (Pair.Layout layout : Pair.Layout.values()) {
            try (Pair pair = new Pair(lab, layout, SESSIONS, 100_000)) {
                BfdFigures ours = pair.warmUp(WARM_UP).hold(Meter.WINDOW);
                Meter.report(
                        "BFD, 1,000 at 100 ms × 3, " + layout.title,
                        ours.toString(),
                        "BIRD " + bird + "; FRR " + frr,
                        "1/8 of the better",
                        ours.flaps() == 0 && ours.cores() <= Math.min(bird.cores(), frr.cores()) / 8);
            }
        }
    }
}
