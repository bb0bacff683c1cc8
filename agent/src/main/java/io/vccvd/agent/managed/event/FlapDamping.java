package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Finds the pseudowires that flap, marks them as {@link Silence#DAMPED}, and gives each one alarm until it has settled. It only
 * listens, on the route's thread, so forwarding and BFD know nothing of it.
 */
public final class FlapDamping implements EventRoute.Listener {
    /** A pseudowire flaps when it has so many failures within the window, and has settled after the quiet time. */
    public record Settings(int failures, Duration window, Duration quietTime) {
        /** Empty while damping is off. */
        public static Optional<Settings> in(Configuration configuration) {
            Container root = configuration.root();
            return root.has(CONTAINER)
                    ? Optional.of(new Settings(
                            root.integer(CONTAINER + "/failures"),
                            Duration.ofSeconds(root.number(CONTAINER + "/window")),
                            Duration.ofSeconds(root.number(CONTAINER + "/quiet-time"))))
                    : Optional.empty();
        }
    }

    /** One outage often shows in several of these ways, so each is counted by itself. */
    private enum Failure {
        PSEUDOWIRE("it"),
        BFD("its BFD session"),
        PING("its periodic ping"),
        CIRCUIT("its attachment circuit"),
        REMOTE("its far end");

        final String subject;

        Failure(String subject) {
            this.subject = subject;
        }
    }

    /** A pseudowire that has failed lately. */
    private static final class Watch {
        final Map<Failure, Queue<Long>> failedAt = new EnumMap<>(Failure.class);
        boolean remoteFault;
        long changedAt;
        Clock.Timer timer = () -> {};
    }

    private static final String CONTAINER = "flap-damping";
    private static final Logger LOG = LogManager.getLogger(FlapDamping.class);

    private final EventRoute route;
    private final Silences silences;
    private final Alarms alarms;
    private final Clock clock;
    private final Map<ManagedPseudowire, Watch> watches = new HashMap<>();
    private volatile @Nullable Settings settings;

    public FlapDamping(EventRoute route, Silences silences, Alarms alarms, Clock clock) {
        this.route = route;
        this.silences = silences;
        this.alarms = alarms;
        this.clock = clock;
    }

    public void committed(Commit commit) {
        Settings next = Settings.in(commit.after()).orElse(null);
        if (!Objects.equals(next, settings)) {
            settings = next;
            route.execute(() -> List.copyOf(watches.keySet()).forEach(this::check));
        }
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        Settings limits = settings;
        if (limits == null || event instanceof Event.Unsolicited) {
            return;
        }
        Watch known = watches.get(pseudowire);
        // Planned work bounces a service, and must leave no alarm behind when its shelf ends.
        Optional<Failure> failure = failureIn(pseudowire, event, known != null && known.remoteFault)
                .filter(_ -> event.status().config().enabled() && !silences.isShelved(pseudowire));
        if (known == null && failure.isEmpty()) {
            return;
        }
        Watch watch = watches.computeIfAbsent(pseudowire, _ -> new Watch());
        watch.changedAt = clock.nanos();
        if (event instanceof Event.FaultsChanged) {
            watch.remoteFault = hasRemoteFault(pseudowire, event);
        }
        boolean flaps = failure.isPresent() && count(watch, failure.get(), limits) >= limits.failures();
        if (flaps && silences.setDamped(pseudowire, true)) {
            String text = "%s failed %d times within %d s"
                    .formatted(
                            failure.orElseThrow().subject,
                            limits.failures(),
                            limits.window().toSeconds());
            LOG.warn("pseudowire {} is flapping, and is damped: {}", DataError.quote(pseudowire.name()), text);
            alarms.set(Alarms.Type.FLAPPING, new Resource.Service(pseudowire), Alarms.Severity.MAJOR, text);
            route.offer(new ManagedEvent.PseudowireDamped(pseudowire, true));
            check(pseudowire);
        } else if (known == null) {
            check(pseudowire);
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        forget(pseudowire, "deleted");
    }

    private static Optional<Failure> failureIn(ManagedPseudowire pseudowire, Event event, boolean hadRemoteFault) {
        PseudowireStatus status = event.status();
        return Optional.ofNullable(
                switch (event) {
                    case Event.StatusChanged _, Event.BfdChanged _ when isShutDown(status) -> null;
                    case Event.StatusChanged changed when changed.wasUp() && !status.isUp() -> Failure.PSEUDOWIRE;
                    case Event.BfdChanged changed
                    when changed.bfd().state() == BfdState.DOWN
                            && !changed.before().isDown() -> Failure.BFD;
                    case Event.PingLossChanged _ when status.pingFailing() -> Failure.PING;
                    case Event.FaultsChanged changed
                    when changed.circuitChanged() && status.localFaults().inCircuit() -> Failure.CIRCUIT;
                    case Event.FaultsChanged _
                    when hasRemoteFault(pseudowire, event) && !hadRemoteFault -> Failure.REMOTE;
                    default -> null;
                });
    }

    /** BFD's AdminDown, from either end, is an operator's wish and no failure (RFC 5880 §6.8.16). */
    private static boolean isShutDown(PseudowireStatus status) {
        return status.downReason()
                .filter(reason -> reason == DownReason.BFD_ADMIN_DOWN || reason == DownReason.REMOTE_ADMIN_DOWN)
                .isPresent();
    }

    private static boolean hasRemoteFault(ManagedPseudowire pseudowire, Event event) {
        return !pseudowire.remoteFaults(event.status()).list().isEmpty();
    }

    /** Notes a failure, and returns how many of its kind the window holds, up to the limit. */
    private static int count(Watch watch, Failure failure, Settings limits) {
        Queue<Long> times = watch.failedAt.computeIfAbsent(failure, _ -> new ArrayDeque<>(1));
        times.add(watch.changedAt);
        while (times.size() > limits.failures()
                || watch.changedAt - times.element() > limits.window().toNanos()) {
            times.remove();
        }
        return times.size();
    }

    /** Forgets a pseudowire that has been quiet for long enough, or else looks again when it could have been. */
    private void check(ManagedPseudowire pseudowire) {
        Watch watch = watches.get(pseudowire);
        Settings limits = settings;
        if (watch == null) {
            return;
        } else if (limits == null) {
            forget(pseudowire, "flap damping is off");
            return;
        }
        Duration left = (silences.isDamped(pseudowire) ? limits.quietTime() : limits.window())
                .minusNanos(clock.nanos() - watch.changedAt);
        if (left.isPositive()) {
            watch.timer.cancel();
            watch.timer = clock.after(left, () -> route.execute(() -> check(pseudowire)));
        } else {
            forget(pseudowire, "it has settled, and is " + (pseudowire.status().isUp() ? "up" : "down"));
        }
    }

    private void forget(ManagedPseudowire pseudowire, String why) {
        Optional.ofNullable(watches.remove(pseudowire)).ifPresent(watch -> watch.timer.cancel());
        if (silences.setDamped(pseudowire, false)) {
            LOG.info("pseudowire {} is no longer damped: {}", DataError.quote(pseudowire.name()), why);
            alarms.set(Alarms.Type.FLAPPING, new Resource.Service(pseudowire), Alarms.Severity.CLEARED, why);
            route.offer(new ManagedEvent.PseudowireDamped(pseudowire, false));
        }
    }
}
