package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Decides when a switching PE keeps its label from a peer that signals no status, to tell it of a network fault that the far
 * side has signalled (RFC 6073 §10, RFC 8077 §6.3.1). VCCV needs that label, so a fault that VCCV found could never clear:
 * where the far ends can ping each other, the label is given back on trial now and then.
 */
final class Withholding {
    private enum State {
        OFFERED,
        WITHHELD,
        ON_TRIAL
    }

    private static final long TRIAL = TimeUnit.SECONDS.toNanos(10);

    /** The time between trials varies, so that they do not keep missing a ping with a long period. */
    private static final long SHORTEST_HOLD = TimeUnit.SECONDS.toNanos(50);

    private static final long LONGEST_HOLD = TimeUnit.SECONDS.toNanos(70);

    private final Scheduler scheduler;
    private final Timer timer;
    private State state = State.OFFERED;

    /** @param due asks for a call of {@link #follow} */
    Withholding(Scheduler scheduler, Runnable due) {
        this.scheduler = scheduler;
        timer = scheduler.actionTimer(() -> {
            state = state == State.WITHHELD ? State.ON_TRIAL : State.OFFERED;
            due.run();
        });
    }

    boolean isWithheld() {
        return state == State.WITHHELD;
    }

    /**
     * Takes the present facts.
     *
     * @param shared the VCCV types that both far ends have; empty while the peer gives no label
     */
    void follow(boolean fault, Optional<Capabilities> shared) {
        if (shared.isEmpty()) {
            // The far side's status is not known then. To offer the label at once would spin with a peer that withdraws
            // in return.
            if (isWithheld()) {
                awaitTrial();
            }
            return;
        }
        boolean vccv = shared.get().ccMask() != 0;
        if (fault && !(vccv && shared.get().cvTypes().stream().anyMatch(CvType::isBfd))) {
            if (state != State.ON_TRIAL) {
                withhold(vccv);
            } else if (!timer.isSet()) {
                timer.set(scheduler.now() + TRIAL);
            }
        } else {
            // There is no fault, or the peer's own BFD shows it.
            end();
        }
    }

    void end() {
        state = State.OFFERED;
        timer.cancel();
    }

    private void withhold(boolean withTrials) {
        state = State.WITHHELD;
        if (withTrials) {
            awaitTrial();
        } else {
            timer.cancel();
        }
    }

    private void awaitTrial() {
        if (!timer.isSet()) {
            timer.set(scheduler.now() + scheduler.random().nextLong(SHORTEST_HOLD, LONGEST_HOLD));
        }
    }
}
