package io.vccvd.dataplane.l2tp;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The reliable, ordered delivery of control messages, with windows and slow start (RFC 3931 §4.2, appendix A). */
final class ReliableChannel {
    interface Owner {
        /** Sends a message once. Without AVPs, it is an acknowledgement. */
        void transmit(int ns, int nr, List<Avp> avps);

        void deliver(ControlMessage message);

        void gaveUp();
    }

    static final int RECEIVE_WINDOW = 64;
    static final int DEFAULT_WINDOW = 4;
    private static final int RETRANSMISSIONS = 10;
    private static final int LONGEST_WAIT_SECONDS = 8;

    private final Scheduler scheduler;
    private final Owner owner;
    private final Deque<List<Avp>> unsent = new ArrayDeque<>();
    private final Deque<List<Avp>> unacknowledged = new ArrayDeque<>();
    /** Messages that overtook others, by their Ns. */
    private final Map<Integer, ControlMessage> early = new HashMap<>();

    private final Timer retransmitTimer;
    private final Timer ackTimer;
    /** The Ns of the oldest message that is not acknowledged. */
    private int oldest;

    private int expected;
    private int peerWindow = DEFAULT_WINDOW;
    private double congestionWindow = 1;
    private int threshold = Integer.MAX_VALUE;
    private int timeouts;
    private boolean stopped;

    ReliableChannel(Scheduler scheduler, Owner owner) {
        this.scheduler = scheduler;
        this.owner = owner;
        retransmitTimer = scheduler.silenceTimer(this::timedOut);
        ackTimer = scheduler.actionTimer(() -> transmit(unacknowledged.size(), List.of()));
    }

    void setPeerWindow(int messages) {
        peerWindow = Math.clamp(messages, 1, 0x4000);
    }

    int backlog() {
        return unsent.size() + unacknowledged.size();
    }

    void send(List<Avp> avps) {
        unsent.add(avps);
        fillWindow();
    }

    /** Sends a last message at once, in place of all that waits. */
    void sendLast(List<Avp> avps) {
        unsent.clear();
        launch(avps);
    }

    /** Sends nothing more, but goes on acknowledging. */
    void abandon() {
        unsent.clear();
        oldest += unacknowledged.size();
        unacknowledged.clear();
        retransmitTimer.cancel();
    }

    void stop() {
        abandon();
        ackTimer.cancel();
        stopped = true;
    }

    void retransmit() {
        int offset = 0;
        for (List<Avp> avps : unacknowledged) {
            transmit(offset++, avps);
        }
    }

    void receive(ControlMessage message) {
        acknowledged((message.nr() - oldest) & 0xFFFF);
        if (message.type() != ControlMessage.ACK) {
            if (((message.ns() - expected) & 0xFFFF) < RECEIVE_WINDOW) {
                early.put(message.ns(), message);
            }
            if (!ackTimer.isSet()) {
                ackTimer.set(scheduler.now());
            }
            for (ControlMessage next = early.remove(expected);
                    next != null && !stopped;
                    next = early.remove(expected)) {
                expected = (expected + 1) & 0xFFFF;
                ackTimer.set(scheduler.now());
                owner.deliver(next);
            }
        }
        fillWindow();
    }

    /** An Nr that is old, or beyond what was sent, acknowledges nothing. */
    private void acknowledged(int count) {
        if (count > 0 && count <= unacknowledged.size()) {
            for (int i = 0; i < count; i++) {
                unacknowledged.remove();
                congestionWindow = Math.min(
                        peerWindow, congestionWindow + (congestionWindow < threshold ? 1 : 1 / congestionWindow));
            }
            oldest += count;
            timeouts = 0;
            watch();
        }
    }

    private void fillWindow() {
        while (!stopped && !unsent.isEmpty() && unacknowledged.size() < (int) congestionWindow) {
            launch(unsent.remove());
        }
    }

    private void launch(List<Avp> avps) {
        transmit(unacknowledged.size(), avps);
        unacknowledged.add(avps);
        if (!retransmitTimer.isSet()) {
            watch();
        }
    }

    private void transmit(int offset, List<Avp> avps) {
        ackTimer.cancel();
        owner.transmit((oldest + offset) & 0xFFFF, expected, avps);
    }

    private void watch() {
        if (unacknowledged.isEmpty()) {
            retransmitTimer.cancel();
        } else {
            retransmitTimer.set(
                    scheduler.now() + TimeUnit.SECONDS.toNanos(Math.min(1L << timeouts, LONGEST_WAIT_SECONDS)));
        }
    }

    private void timedOut() {
        if (++timeouts > RETRANSMISSIONS) {
            owner.gaveUp();
            return;
        }
        threshold = Math.max(2, (int) congestionWindow / 2);
        congestionWindow = 1;
        retransmit();
        watch();
    }
}
