package io.vccvd.agent.snmp.notify;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/**
 * Paces notifications and hands each to the targets that {@link Routing} names. Each {@link Lane} has the configured rate to itself, so that a
 * storm of one kind does not hold another back, and each {@link Receiver} has its own backlog, so that a dead target delays
 * no other. One thread serves them all, and nothing that it does waits.
 */
public final class Notifier implements AutoCloseable {
    static final long NEVER = Long.MAX_VALUE;

    private static final Logger LOG = LogManager.getLogger(Notifier.class);

    /** One notification may wait for each so many bytes of heap: six for each pseudowire that the heap has room for. */
    private static final int HEAP_FOR_EACH = 2048;

    /** What a target may be owed even when the others have used up the capacity. */
    private static final int ASSURED = 1000;

    private static final Duration TIDYING = Duration.ofMinutes(1);
    private static final Duration PAUSE_AFTER_FAULT = Duration.ofMillis(100);

    /** How many notifications may wait in one lane, and how many for all targets together. */
    final int capacity;

    private final Uptime uptime;
    private final Clock clock;
    private final Alarms alarms;
    private final Link.Opener links;
    private final ToldFile file;
    private final List<Lane> lanes = new ArrayList<>();
    private final Map<String, Receiver> receivers = new LinkedHashMap<>();
    private final List<Consumer<Notification>> observers = new CopyOnWriteArrayList<>();
    private final List<Runnable> starters = new ArrayList<>();
    private final AtomicLong heldBack = new AtomicLong();
    private final AtomicLong undelivered = new AtomicLong();

    /** The count is told when an overload is over, and now and then while it lasts. */
    private final RateLimit overloadReports = new RateLimit(Duration.ofSeconds(10), 1);

    /** For the notifier's own notifications, which go straight to the receivers. */
    private final Lane own;

    private final Lane others;

    private int rate = Configuration.empty().system().integer("snmp/notifications/rate");
    private int requestId = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);
    private long heldBackTold;
    private Set<String> unrouted = Set.of();

    /** Null while no target is configured, so that such an agent does not load the library's tables. */
    private @Nullable Routing routing;

    private boolean running;
    private long wakingAt = NEVER;
    private Clock.Timer waking = () -> {};

    public Notifier(SnmpServer server, ManagedObjects objects, StateDirectory directory) {
        this(
                objects.uptime(),
                objects.alarms(),
                (target, listener) -> new UdpLink(target, server.address(), server.security(), listener),
                new ToldFile(
                        ToldFile.in(directory),
                        objects.clock(),
                        server.identity().boots() > 1),
                (int) Math.min(1_000_000, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH));
    }

    Notifier(Uptime uptime, Alarms alarms, Link.Opener links, ToldFile file, int capacity) {
        this.uptime = uptime;
        this.alarms = alarms;
        this.links = links;
        this.file = file;
        this.capacity = capacity;
        clock = uptime.clock().onThread("notifier");
        own = new Lane(this, false);
        others = newLane();
    }

    /** Adds a lane, before the agent starts. */
    public Lane newLane() {
        return add(new Lane(this, false));
    }

    /** Adds a lane whose informs never take the turn of another lane's. */
    public Lane newBackgroundLane() {
        return add(new Lane(this, true));
    }

    private synchronized Lane add(Lane lane) {
        lanes.add(lane);
        return lane;
    }

    /** The lane of the notifications that have none of their own. */
    public Lane others() {
        return others;
    }

    public Told told() {
        return file.told;
    }

    /** Hears of each notification as it is sent, whether or not there are targets. */
    public void addObserver(Consumer<Notification> observer) {
        observers.add(observer);
    }

    /** Runs something when the agent has its configuration, and starts to send. */
    public void onStart(Runnable action) {
        starters.add(action);
    }

    /** Starts to send, with coldStart first. */
    public void start() {
        synchronized (this) {
            running = true;
            deliver(own, event(new Notification(SnmpConstants.coldStart, ticks(), List.of())));
            wakeAt(nanos());
        }
        clock.every(TIDYING, TIDYING, this::tidy);
        starters.forEach(Runnable::run);
    }

    /** Sends an event in the lane of the others. */
    public void send(OID type, List<VariableBinding> bindings) {
        others.send(type, bindings);
    }

    public long heldBack() {
        return heldBack.get();
    }

    public long undelivered() {
        return undelivered.get();
    }

    public void committed(Commit commit) {
        if (commit.touches("system/snmp")) {
            configure(commit.after().system().child("snmp"));
        }
    }

    /** Follows {@code /system/snmp}. A target that is unchanged, with its credential, is not disturbed. */
    void configure(Container snmp) {
        follow(snmp, snmp.has("target") ? new Routing(snmp) : null);
    }

    private synchronized void follow(Container snmp, @Nullable Routing next) {
        routing = next;
        if (rate != snmp.integer("notifications/rate")) {
            rate = snmp.integer("notifications/rate");
            lanes.forEach(Lane::rateChanged);
            receivers.values().forEach(Receiver::rateChanged);
        }
        Map<String, Receiver> gone = new HashMap<>(receivers);
        for (Target target : next == null ? List.<Target>of() : next.targets()) {
            gone.remove(target.name());
            receivers
                    .computeIfAbsent(target.name(), _ -> new Receiver(target, this, links))
                    .reconfigure(target);
        }
        gone.values().forEach(Receiver::remove);
        receivers.keySet().removeAll(gone.keySet());
        logUnrouted(snmp);
        file.setWanted(!receivers.isEmpty());
        wakeAt(nanos());
    }

    /** Says once of each enabled target that it gets nothing, which is usual only while a manager is making its rows. */
    private void logUnrouted(Container snmp) {
        Set<String> known = unrouted;
        unrouted = snmp.list("target").stream()
                .filter(target -> target.flag("enabled"))
                .map(target -> target.text("name"))
                .filter(name -> !receivers.containsKey(name))
                .collect(Collectors.toSet());
        unrouted.stream()
                .filter(name -> !known.contains(name))
                .forEach(name -> LOG.info(
                        "the SNMP target {} gets no notifications until it has parameters that it may use, and a notify entry for one of its tags",
                        DataError.quote(name)));
    }

    /** Sees to it that the thread looks for work no later than this. */
    void wakeAt(long time) {
        if (running && time < wakingAt) {
            long now = nanos();
            waking.cancel();
            wakingAt = time <= now ? Long.MIN_VALUE : time;
            waking = clock.after(Duration.ofNanos(time <= now ? 0 : time - now), this::serve);
        }
    }

    /** One round, after which the lock is free for those who have news. */
    private synchronized void serve() {
        wakingAt = NEVER;
        long now = nanos();
        long next = now + PAUSE_AFTER_FAULT.toNanos();
        try {
            next = running ? round(now) : NEVER;
        } finally {
            wakeAt(next);
        }
    }

    private long round(long now) {
        long next = NEVER;
        // What is left from before, such as coldStart, goes first.
        receivers.values().forEach(receiver -> receiver.serve(now));
        for (Lane lane : lanes.reversed()) {
            Backlog.Item item = lane.take(now);
            if (item != null) {
                deliver(lane, item);
                receivers.values().forEach(receiver -> receiver.serve(now));
            }
            next = Math.min(next, lane.dueAt());
        }
        if (heldBack() > heldBackTold && (lanes.stream().noneMatch(Lane::hasPromptNews) || overloadReports.take(now))) {
            heldBackTold = heldBack();
            deliver(own, heldBackReport());
        }
        for (Receiver receiver : receivers.values()) {
            next = Math.min(next, receiver.serve(now));
        }
        return next;
    }

    private void deliver(Lane lane, Backlog.Item item) {
        Notification notification = item.notification();
        Routing present = routing;
        if (present != null && item.key() instanceof Span rows && rows.first() < rows.last()) {
            Set<String> byRow = receivers.keySet().stream()
                    .filter(target -> present.tellsRowsApart(target, notification))
                    .collect(Collectors.toSet());
            offer(lane, item, notification, target -> !byRow.contains(target));
            for (long index = rows.first(); !byRow.isEmpty() && index <= rows.last(); index++) {
                Backlog.Item row = new Backlog.Item(rows.row(index), item.news(), item.rank(), false);
                offer(lane, row, row.notification(), byRow::contains);
            }
        } else {
            offer(lane, item, notification, _ -> true);
        }
        observers.forEach(observer -> observer.accept(notification));
    }

    private void offer(Lane lane, Backlog.Item item, Notification notification, Predicate<String> among) {
        for (String target : route(notification)) {
            if (among.test(target)) {
                requireNonNull(receivers.get(target)).offer(lane, item);
            }
        }
    }

    /** The names of the targets that are to get a notification. */
    Set<String> route(Notification notification) {
        return routing == null ? Set.of() : routing.route(notification);
    }

    private static Backlog.Item event(Notification notification) {
        return new Backlog.Item(new Object(), News.Single.of(notification), Backlog.Rank.PROMPT, false);
    }

    private Backlog.Item heldBackReport() {
        return event(new Notification(
                VccvdMib.NOTIFICATIONS_HELD_BACK,
                ticks(),
                List.of(new VariableBinding(
                        Smi.below(VccvdMib.SCALARS, VccvdMib.HELD_BACK, 0), Smi.counter64(heldBack())))));
    }

    void reportHeldBackTo(String target) {
        Backlog.Item report = heldBackReport();
        offer(own, report, report.notification(), target::equals);
    }

    /** Raises a target's alarm, or clears it if the text is empty. An alarm is news too, so it is set outside the lock. */
    void reportTrouble(String target, String why) {
        clock.execute(() -> {
            if (why.isEmpty()) {
                LOG.info("the trouble with the SNMP target {} is over", DataError.quote(target));
            } else {
                LOG.warn("notifications are not reaching the SNMP target {}: {}", DataError.quote(target), why);
            }
            alarms.set(
                    Alarms.Type.NOTIFICATION_TARGET_UNUSABLE,
                    target,
                    why.isEmpty() ? Alarms.Severity.CLEARED : Alarms.Severity.MINOR,
                    why.isEmpty() ? "reached, changed or deleted" : why);
        });
    }

    /** Whether a target that is owed so many notifications may be owed more. */
    boolean hasRoomFor(int owed) {
        return owed < ASSURED
                || receivers.values().stream().mapToInt(Receiver::size).sum() < capacity;
    }

    private synchronized void tidy() {
        boolean allKnown = lanes.stream().allMatch(Lane::isEmpty)
                && receivers.values().stream().allMatch(Receiver::isUpToDate);
        file.tidy(allKnown || told().openCount() > capacity);
    }

    /** A burst is a tenth of a second's worth, and is taken out of the rate, so that no second holds more. */
    RateLimit newLimit() {
        int burst = Math.max(1, rate / 10);
        return RateLimit.perSecond(rate - burst + 1, burst);
    }

    int rate() {
        return rate;
    }

    long nanos() {
        return clock.nanos();
    }

    long ticks() {
        return uptime.ticks();
    }

    int nextRequestId() {
        requestId = requestId % Integer.MAX_VALUE + 1;
        return requestId;
    }

    void heldBack(int more) {
        heldBack.addAndGet(more);
    }

    void undelivered(int more) {
        undelivered.addAndGet(more);
    }

    @Override
    public void close() {
        synchronized (this) {
            tidy();
            running = false;
            receivers.values().forEach(Receiver::close);
        }
        file.close();
    }
}
