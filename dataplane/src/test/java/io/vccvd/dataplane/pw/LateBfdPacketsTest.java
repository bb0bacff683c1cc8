package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.time.VirtualTime;
import org.junit.jupiter.api.Test;

/** Each change of a BFD session's state is told at once, and can change the peer's. That must not go on for ever. */
class LateBfdPacketsTest {
    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    /** The round trip is long, since a session polices packets that come faster. */
    private void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 200) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(200);
        }
    }

    @Test
    void aLateDownAndInitCauseOneFlapAndNoMore() {
        a.configure(TestEdge.blue(false, 1, 0x10));
        b.configure(TestEdge.blue(true, 1, 0x10));
        run(3000);
        BfdStatus session = a.pseudowire.status().bfd().orElseThrow();
        // Down and then Init, each with the Poll bit.
        for (String stateAndFlags : new String[] {"60", "a0"}) {
            a.receive("003e91ff 10000007 23 %s 03 18 %08x %08x 000f4240 000186a0 00000000"
                    .formatted(stateAndFlags, session.remoteDiscriminator(), session.localDiscriminator()));
        }
        assertThat(a.pseudowire.status().bfdHistory().ups()).isEqualTo(2);
        run(3000);
        a.events.clear();
        run(1000);
        assertThat(a.events.size()).as("events in the fourth second").isZero();
        assertThat(a.pseudowire.status().isUp()).isTrue();
    }
}
