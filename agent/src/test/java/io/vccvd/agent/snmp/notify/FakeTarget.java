package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.snmp4j.smi.OID;

/** A target and the network to it, in virtual time. The network loses messages, but keeps them in order. */
public final class FakeTarget {
    /** One copy of a notification. */
    record Copy(long at, int requestId, Notification notification) {}

    /** What left the agent, and what arrived. */
    final List<Copy> sent = new ArrayList<>();

    final List<Copy> received = new ArrayList<>();

    boolean away;
    boolean routed = true;
    boolean bufferFull;
    BooleanSupplier loses = () -> false;
    Duration roundTrip = Duration.ofMillis(2);

    /** A notifier all of whose targets are this one. */
    public Notifier newNotifier(ManagedObjects objects, StateDirectory directory, boolean restarted) {
        return new Notifier(
                objects.uptime(),
                objects.alarms(),
                (configured, listener) -> open(configured, listener, objects.clock()),
                new ToldFile(ToldFile.in(directory), objects.clock(), restarted),
                100_000);
    }

    Link open(Target target, Link.Listener listener, Clock clock) {
        return new Link() {
            @Override
            public boolean send(int requestId, Notification notification, boolean retry) throws IOException {
                if (!routed) {
                    throw new IOException("Network is unreachable");
                } else if (bufferFull) {
                    return false;
                }
                Copy copy = new Copy(clock.nanos(), requestId, notification);
                sent.add(copy);
                if (!away && !loses.getAsBoolean()) {
                    received.add(copy);
                    if (target.informs() && !loses.getAsBoolean()) {
                        clock.after(roundTrip, () -> listener.acknowledged(requestId));
                    }
                }
                return true;
            }

            @Override
            public void close() {}
        };
    }

    List<Notification> notifications(OID... types) {
        return received.stream()
                .map(Copy::notification)
                .filter(notification -> List.of(types).contains(notification.type()))
                .toList();
    }

    /** The types among these that arrived, in order. */
    List<OID> types(OID... types) {
        return notifications(types).stream().map(Notification::type).toList();
    }
}
