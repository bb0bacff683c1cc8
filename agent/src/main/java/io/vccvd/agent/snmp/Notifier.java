package io.vccvd.agent.snmp;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.Uptime;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Participant;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/**
 * Paces notifications and hands them to every target. Each lane has the configured rate to itself, so that a storm
 * of one kind does not hold another back.
 */
public final class Notifier implements AutoCloseable {
    /** Makes the notification for a range of indexes that have all entered a state. */
    public interface RangeFormat {
        Notification format(long first, long last, int state);
    }

    /** How long a lane without ranges may fall behind before it holds notifications back. */
    private static final int BACKLOG_SECONDS = 2;

    private static final int MIN_BACKLOG = 20;
    private static final int MAX_RANGED_BACKLOG = 100_000;

    private final SnmpServer server;
    private final Uptime uptime;
    private final List<Lane> lanes = new ArrayList<>();
    private final Lane others;
    private final AtomicLong undelivered = new AtomicLong();
    private final Thread thread = Thread.ofPlatform().name("notifier").daemon().unstarted(this::run);
    private final List<Consumer<Notification>> observers = new CopyOnWriteArrayList<>();

    private volatile Map<List<Object>, Receiver> receivers = Map.of();
    private int rate = Configuration.empty().system().integer("snmp/notifications/rate");
    /** The count is told when an overload is over, and now and then while it lasts. */
    private final RateLimit overloadReports = new RateLimit(Duration.ofSeconds(10), 1);

    private long heldBack;
    private long heldBackTold;

    public Notifier(SnmpServer server, ManagedObjects objects, StateDirectory directory) {
        this.server = server;
        uptime = objects.uptime();
        others = newLane();
        objects.datastore().enlist(Participant.observer(commit -> {
            if (commit.touches("system/snmp")) {
                configure(commit.after().system().child("snmp"));
            }
        }));
    }

    /** Adds a lane that holds back what it cannot keep up with, before the agent starts. */
    public Lane newLane() {
        return newLane(null);
    }

    /** Adds a lane for changes of state, before the agent starts. */
    public synchronized Lane newLane(@Nullable RangeFormat format) {
        Lane lane = new Lane(format);
        lanes.add(lane);
        return lane;
    }

    /** Hears of each notification as it is sent, whether or not there are targets. */
    public void addObserver(Consumer<Notification> observer) {
        observers.add(observer);
    }

    /** Starts to send, with coldStart first. */
    public synchronized void start() {
        deliver(new Notification(SnmpConstants.coldStart, uptime.ticks(), List.of()));
        thread.start();
    }

    /** Sends a notification, or counts it as held back if too many are waiting. */
    public void send(OID type, List<VariableBinding> bindings) {
        others.send(type, bindings);
    }

    public synchronized long heldBack() {
        return heldBack;
    }

    public long undelivered() {
        return undelivered.get();
    }

    /** A target that is unchanged, with its credential and view, is not disturbed. */
    private synchronized void configure(Container snmp) {
        if (rate != snmp.integer("notifications/rate")) {
            rate = snmp.integer("notifications/rate");
            lanes.forEach(lane -> lane.limit = newLimit());
            notifyAll();
        }
        Map<List<Object>, Receiver> old = new HashMap<>(receivers);
        Map<List<Object>, Receiver> wanted = new HashMap<>();
        snmp.list("target").stream().forEach(target -> {
            String kind = target.has("user") ? "user" : "community";
            Container credential = snmp.list(kind).get(target.text(kind)).orElseThrow();
            View view = View.of(credential, snmp);
            List<Object> key = List.of(target, credential, view);
            Receiver kept = old.remove(key);
            wanted.put(key, kept != null ? kept : new Receiver(target, credential, view, server, undelivered));
        });
        receivers = wanted;
        old.values().forEach(gone -> gone.handOver(wanted.values()));
    }

    /** A burst is a tenth of a second's worth, and is taken out of the rate, so that no second holds more. */
    private RateLimit newLimit() {
        int burst = Math.max(1, rate / 10);
        return RateLimit.perSecond(rate - burst + 1, burst);
    }

    private void run() {
        try {
            while (true) {
                take().forEach(this::deliver);
            }
        } catch (InterruptedException _) {
            // The agent is stopping.
        }
    }

    private synchronized List<Notification> take() throws InterruptedException {
        while (true) {
            long now = System.nanoTime();
            if (heldBack > heldBackTold && (lanes.stream().allMatch(Lane::isEmpty) || overloadReports.take(now))) {
                heldBackTold = heldBack;
                return List.of(new Notification(
                        VccvdMib.NOTIFICATIONS_HELD_BACK,
                        uptime.ticks(),
                        List.of(new VariableBinding(
                                Smi.below(VccvdMib.SCALARS, VccvdMib.HELD_BACK, 0), Smi.counter64(heldBack)))));
            }
            List<Notification> due = lanes.reversed().stream()
                    .filter(lane -> !lane.isEmpty() && !lane.storm.isGathering(now) && lane.limit.take(now))
                    .map(Lane::take)
                    .toList();
            if (!due.isEmpty()) {
                return due;
            }
            wait(lanes.stream().allMatch(Lane::isEmpty) ? 0 : Math.max(1, 500 / rate));
        }
    }

    private void deliver(Notification notification) {
        receivers.values().forEach(receiver -> receiver.offer(notification));
        observers.forEach(observer -> observer.accept(notification));
    }

    @Override
    public void close() {
        thread.interrupt();
        receivers.values().forEach(Receiver::close);
    }

    /** Notifications that share a rate. Changes of state go first, and are never dropped. */
    public final class Lane {
        private final @Nullable RangeFormat format;
        private final RangeQueue ranges = new RangeQueue();
        private final Storm storm = new Storm();
        private final Queue<Notification> singles = new ArrayDeque<>();
        private RateLimit limit = newLimit();

        private Lane(@Nullable RangeFormat format) {
            this.format = format;
        }

        public void changed(long index, int state) {
            synchronized (Notifier.this) {
                wakeIfIdle();
                ranges.add(index, state);
                storm.changed(System.nanoTime());
            }
        }

        public void send(OID type, List<VariableBinding> bindings) {
            synchronized (Notifier.this) {
                if (singles.size()
                        < (format == null ? Math.max(MIN_BACKLOG, BACKLOG_SECONDS * rate) : MAX_RANGED_BACKLOG)) {
                    wakeIfIdle();
                    singles.add(new Notification(type, uptime.ticks(), bindings));
                } else {
                    heldBack++;
                }
            }
        }

        /** While a lane has a backlog, the thread comes back to it by itself. */
        private void wakeIfIdle() {
            if (isEmpty()) {
                Notifier.this.notifyAll();
            }
        }

        private boolean isEmpty() {
            return ranges.isEmpty() && singles.isEmpty();
        }

        private Notification take() {
            if (ranges.isEmpty()) {
                return singles.remove();
            }
            RangeQueue.Range range = ranges.take();
            if (ranges.isEmpty()) {
                storm.allTold();
            }
            return requireNonNull(format).format(range.first(), range.last(), range.state());
        }
    }
}
