package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.Scheduler;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** An initiator and a reflector in virtual time, on paths and hosts that are slow in every way but lose only what they are told to. */
class SbfdInitiatorTest implements SbfdInitiator.Owner {
    private static final long MILLISECOND = 1_000_000;

    private record InFlight(long arrival, ByteBuf packet) {}

    private final Queue<InFlight> path = new ArrayDeque<>();
    private final SbfdReflector reflector = new SbfdReflector(7);
    private final BfdPacket packet = new BfdPacket();
    private long now = -5000 * MILLISECOND;
    private final Scheduler scheduler = new Scheduler(() -> now, new SplittableRandom(1));
    private BfdParameters reflecting = every(10);
    private SbfdInitiator initiator;
    private BfdStatus status;
    private int roundTrip;
    private int failures;
    private int toLose;

    private static BfdParameters every(int millis) {
        return new BfdParameters(1000L * millis, 1000L * millis, 3, false);
    }

    @Override
    public void transmit(BfdPacket request, int sequence) {
        ByteBuf bytes = Unpooled.buffer();
        request.write(bytes);
        assertThat(packet.read(bytes)).isTrue();
        if (toLose > 0) {
            toLose--;
        } else if (reflector.reflect(bytes, packet, reflecting, null, now) == null) {
            packet.write(bytes.clear());
            path.add(new InFlight(now + roundTrip * MILLISECOND, bytes));
        }
    }

    @Override
    public void changed(BfdStatus next) {
        failures += status != null && status.state() == BfdState.UP && next.state() != BfdState.UP ? 1 : 0;
        status = next;
    }

    /** As the engine does, it reads what has arrived before it runs the timers. */
    private void run(int millis) {
        for (int i = 0; i < millis; i++) {
            now += MILLISECOND;
            scheduler.readClock();
            while (!path.isEmpty() && path.peek().arrival() <= now) {
                ByteBuf response = path.remove().packet();
                assertThat(packet.read(response)).isTrue();
                initiator.receive(response, packet, null);
            }
            scheduler.runTimers(now);
        }
    }

    private void start(int roundTripMillis) {
        roundTrip = roundTripMillis;
        initiator = new SbfdInitiator(9, 7, 0, every(10), scheduler, this);
        initiator.start();
    }

    @Property(seed = "1", tries = 150)
    void onlyACutIsAFailureAndEveryCutIsFoundInTime(@ForAll long seed) {
        new SbfdInitiatorTest().survive(new Random(seed));
    }

    private void survive(Random random) {
        start(random.nextBoolean() ? 0 : random.nextInt(400));
        for (int step = 0; step < 12; step++) {
            run(1 + random.nextInt(700));
            switch (random.nextInt(3)) {
                case 0 -> now += random.nextInt(2000) * MILLISECOND;
                case 1 -> initiator.configure(every(10 + random.nextInt(300)));
                default -> reflecting = every(10 + random.nextInt(300));
            }
        }
        run(3000);
        assertThat(failures)
                .as("a stall, a long path and a change of pace are no faults")
                .isZero();
        assertThat(status.state()).isEqualTo(BfdState.UP);

        toLose = 2;
        run(2000);
        assertThat(failures).as("nor is the loss of fewer than the multiplier").isZero();

        toLose = Integer.MAX_VALUE;
        run(roundTrip + (int) (status.detectionTime() / 1000) + 2);
        assertThat(failures).isOne();
        assertThat(status.defect()).isEqualTo(Defect.RECEIVE);

        toLose = 0;
        run(1000 + roundTrip);
        assertThat(status.state()).isEqualTo(BfdState.UP);
    }

    @Test
    void aRequestAndItsResponseAllocateNothing() {
        ByteBuf bytes = Unpooled.buffer();
        int responses = 0;
        initiator = new SbfdInitiator(9, 7, 0, every(10), scheduler, new SbfdInitiator.Owner() {
            @Override
            public void transmit(BfdPacket request, int sequence) {
                request.write(bytes.clear());
            }

            @Override
            public void changed(BfdStatus next) {}
        });
        initiator.start();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        // Linking allocates a little, so the best round counts.
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 200; i++) {
                if (packet.read(bytes) && reflector.reflect(bytes, packet, reflecting, null, now) == null) {
                    responses += initiator.receive(bytes, packet, null) == null ? 1 : 0;
                }
                bytes.clear();
                now += 10 * MILLISECOND;
                scheduler.runTimers(now);
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
        assertThat(responses).isGreaterThan(900);
    }

    @Test
    void aCutJustAfterComingUpIsFoundAtTheFastRate() {
        start(2);
        run(20);
        toLose = Integer.MAX_VALUE;
        run(33);
        assertThat(failures).isOne();
    }

    @Test
    void aStallDelaysDetectionByASecondAtMost() {
        start(0);
        run(100);
        now += 60_000 * MILLISECOND;
        run(5);
        toLose = Integer.MAX_VALUE;
        run(1000);
        assertThat(failures).isOne();
    }

    /** Each short stall is allowed for, but must not keep alive the allowance for the long one. */
    @Test
    void aHostThatStaysBusyAfterAStallFindsACutInTime() {
        start(0);
        run(100);
        now += 5000 * MILLISECOND;
        runBusy(3000);
        assertThat(failures).isZero();
        toLose = Integer.MAX_VALUE;
        runBusy(60);
        assertThat(failures).isOne();
    }

    private void runBusy(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 20) {
            now += 10 * MILLISECOND;
            run(10);
        }
    }

    @Test
    void aStallWhileTheFirstFastRequestIsOnItsWayIsNoFailure() {
        start(400);
        run(500);
        assertThat(status.state()).isEqualTo(BfdState.UP);
        now += 100 * MILLISECOND;
        run(2000);
        assertThat(failures).isZero();
    }

    @Test
    void aShortStallJustBeforeTheAllowanceForALongOneEndsIsNoFailure() {
        start(300);
        run(2000);
        now += 500 * MILLISECOND;
        run(850);
        now += 100 * MILLISECOND;
        run(2000);
        assertThat(failures).isZero();
    }

    /** While it is Down it sends nothing, and that gap comes back a round trip after it is Up again. */
    @Test
    void aShortCutOfALongPathIsOneFailure() {
        start(100);
        run(2000);
        toLose = 8;
        run(10_000);
        assertThat(failures).isOne();
        assertThat(status.state()).isEqualTo(BfdState.UP);
    }

    @Test
    void inAdminDownItIsSilentAndAfterwardsStartsAgain() {
        start(0);
        run(100);
        initiator.configure(every(10).withAdminDown(true));
        toLose = 1;
        run(5000);
        assertThat(toLose).isOne();
        assertThat(status.state()).isEqualTo(BfdState.ADMIN_DOWN);
        initiator.configure(every(10));
        run(1100);
        assertThat(status.state()).isEqualTo(BfdState.UP);
    }
}
