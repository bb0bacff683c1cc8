package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.util.Random;
import java.util.function.BooleanSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PseudowireTest {
    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private void run(int millis, BooleanSupplier aToB, BooleanSupplier bToA) {
        for (int elapsed = 0; elapsed < millis; elapsed += 5) {
            carry(a, b, aToB);
            carry(b, a, bToA);
            time.advanceMillis(5);
        }
    }

    private void run(int millis) {
        run(millis, () -> true, () -> true);
    }

    private static void carry(TestEdge from, TestEdge to, BooleanSupplier arrives) {
        while (!from.sent.isEmpty()) {
            byte[] packet = from.sent.remove();
            if (arrives.getAsBoolean()) {
                to.receive(packet);
            }
        }
    }

    private void comeUp() {
        a.configure(TestEdge.blue(false, 7, 16));
        b.configure(TestEdge.blue(true, 7, 16));
        run(500);
        assertBothUp();
        a.events.clear();
        b.events.clear();
    }

    private void assertBothUp() {
        assertThat(a.pseudowire.status().downReason()).isEmpty();
        assertThat(b.pseudowire.status().downReason()).isEmpty();
    }

    @Test
    void oneCutDirectionIsAReceiveDefectAtOneEndAndATransmitDefectAtTheOther() {
        comeUp();
        run(10_000, () -> false, () -> true);
        assertThat(b.pseudowire.status().downReason()).contains(DownReason.RECEIVE_DEFECT);
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.TRANSMIT_DEFECT);
        assertThat(a.pseudowire.status().bfdHistory().failures()).isEqualTo(1);
        assertThat(a.events).filteredOn(Event.StatusChanged.class::isInstance).hasSize(1);
        run(1500);
        assertBothUp();
    }

    @Test
    void newTimersDisturbNothing() {
        comeUp();
        a.configure(TestEdge.blue(false, 7, 16).bfd(new BfdParameters(900_000, 20_000, 5, false)));
        run(10_000);
        assertThat(a.events).isEmpty();
        assertThat(b.events).isEmpty();
        assertThat(b.pseudowire.status().bfd().orElseThrow().detectionTime()).isEqualTo(4_500_000);
    }

    @Test
    void newCapabilitiesSetThePseudowireUpAgain() {
        comeUp();
        int discriminator = a.pseudowire.status().bfd().orElseThrow().localDiscriminator();
        a.configure(TestEdge.blue(false, 2, 16));
        assertThat(a.pseudowire.status().isUp()).isFalse();
        b.configure(TestEdge.blue(true, 2, 16));
        run(2000);
        assertBothUp();
        assertThat(a.pseudowire.status().bfd().orElseThrow().localDiscriminator())
                .isNotEqualTo(discriminator);
        assertThat(a.pseudowire.status().bfdHistory())
                .extracting(BfdHistory::ups, BfdHistory::failures)
                .containsExactly(2L, 0L);
    }

    @Test
    void disablingOrDeletingIsRemoteAdminDownAtThePeer() {
        comeUp();
        a.configure(TestEdge.blue(false, 7, 16).enabled(false));
        run(5000);
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.ADMIN_DOWN);
        assertThat(b.pseudowire.status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        comeUp();
        a.pseudowire.delete();
        run(5000);
        assertThat(b.pseudowire.status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        assertThat(b.pseudowire.status().bfdHistory().failures()).isZero();
        assertThat(a.discards()).containsExactly(Discard.UNKNOWN_LABEL);
    }

    @Property(seed = "1", tries = 100)
    void afterAnyLossesAndEditsBothEndsComeUpAndStayUp(@ForAll long seed) {
        new PseudowireTest().survive(new Random(seed));
    }

    private void survive(Random random) {
        comeUp();
        for (int step = 0; step < 20; step++) {
            edit(random, random.nextBoolean(), random.nextInt(6) == 0);
            double loss = random.nextDouble();
            run(random.nextInt(2000), () -> random.nextDouble() > loss, () -> random.nextDouble() > loss / 2);
        }
        edit(random, true, false);
        edit(random, false, false);
        run(15_000);
        assertBothUp();
        a.events.clear();
        for (int step = 0; step < 20; step++) {
            edit(random, random.nextBoolean(), false);
            run(random.nextInt(1000));
        }
        assertThat(a.events).as("timer changes without loss").isEmpty();
    }

    private void edit(Random random, boolean atB, boolean adminDown) {
        BfdParameters timers = new BfdParameters(
                random.nextInt(20_000, 1_500_000), random.nextInt(20_000, 1_500_000), random.nextInt(2, 6), adminDown);
        (atB ? b : a).configure(TestEdge.blue(atB, 7, 16).bfd(timers));
    }
}
