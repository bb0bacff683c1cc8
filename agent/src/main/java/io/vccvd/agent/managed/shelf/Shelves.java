package io.vccvd.agent.managed.shelf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** The shelves that hold now. Each ends by itself. They work without the disk, and are stored as soon as it allows. */
public final class Shelves {
    private static final Logger LOG = LogManager.getLogger(Shelves.class);

    /** How soon a write that failed is tried again, and a step of the wall clock is stored. */
    private static final Duration LOOK = Duration.ofSeconds(10);

    /** A reboot that sets the wall clock back prolongs a shelf by the age of the file, so that is kept below this. */
    private static final Duration REFRESH = Duration.ofHours(1);

    private static final Duration CLOCK_STEP = Duration.ofSeconds(2);

    /**
     * The time that a commit gets to take effect before what it has uncovered is notified. Deleting a broken service, or giving
     * it another port, ends the cover at once and the fault a moment later.
     */
    private static final Duration SETTLE = Duration.ofSeconds(2);

    /** Further commits put that off by no more than this. */
    private static final Duration LONGEST_SETTLE = Duration.ofSeconds(10);

    private final Clock clock;
    private final String boot = ShelfFile.bootId();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();

    /** Immutable, and replaced under this object's lock. */
    private volatile Map<Shelf.Selector, Shelf> shelves = Map.of();

    private volatile Configuration configuration = Configuration.empty();
    private volatile Coverage coverage = new Coverage(shelves, configuration);

    private @Nullable StateDirectory directory;
    private Clock.Timer timer = () -> {};
    private boolean unstored;
    private boolean failing;
    private long storedAt;
    private Instant storedDate = Instant.EPOCH;

    // Only the clock's thread touches these three.
    private final Set<Shelf> ofDeleted = new HashSet<>();
    private Clock.@Nullable Timer settling;
    private long settlingSince;

    /** The clock's thread is kept waiting for the disk. */
    public Shelves(Clock clock) {
        this.clock = clock;
    }

    /** The listener is called when the shelves, or what they cover, may have changed. It must not wait. */
    public void addListener(Runnable listener) {
        listeners.add(listener);
    }

    /** Reads what an earlier run stored, and stores there from now on. It must precede the first commit. */
    public synchronized void restore(StateDirectory from) {
        directory = from;
        try {
            from.read(ShelfFile.NAME).ifPresent(text -> {
                Map<Shelf.Selector, Shelf> stored = new HashMap<>();
                ShelfFile.parse(text, clock, boot).forEach(shelf -> stored.put(shelf.selector(), shelf));
                shelves = Map.copyOf(stored);
                // What has ended must leave the file, or a wall clock that goes back could revive it.
                unstored = text.lines().count() != 1;
                schedule();
            });
        } catch (IOException e) {
            LOG.warn("the file of shelves cannot be read, so nothing is shelved: {}", e.toString());
        }
    }

    /** It must hear of a commit before the engine does, so that a new pseudowire's first events are covered. */
    public void committed(Commit commit) {
        configuration = commit.after();
        // Asking now also lets go of the earlier configuration.
        if (!coverage().shelves().isEmpty()) {
            Collection<Shelf> present = shelves.values();
            Indexes indexes = commit.after().indexes();
            clock.execute(() -> settleLater(present, indexes));
        }
    }

    private void settleLater(Collection<Shelf> present, Indexes indexes) {
        present.stream()
                .filter(shelf -> shelf.selector().nameIn(indexes).isEmpty())
                .forEach(ofDeleted::add);
        if (settling == null) {
            settlingSince = clock.nanos();
        } else {
            settling.cancel();
        }
        Duration left = LONGEST_SETTLE.minusNanos(clock.nanos() - settlingSince);
        settling = clock.after(Duration.ofNanos(Math.clamp(left.toNanos(), 0, SETTLE.toNanos())), this::settle);
    }

    private void settle() {
        settling = null;
        if (end(ofDeleted::contains, "it was deleted").isEmpty()) {
            listeners.forEach(Runnable::run);
        }
        ofDeleted.clear();
    }

    /** What is shelved now. It never waits. */
    public Coverage coverage() {
        Map<Shelf.Selector, Shelf> present = shelves;
        Configuration running = configuration;
        Coverage known = coverage;
        if (!known.isOf(present, running)) {
            known = new Coverage(present, running);
            coverage = known;
        }
        return known;
    }

    /** Makes a shelf, in place of any that the same thing has. */
    public synchronized Shelf shelve(Shelf.Selector selector, Duration time, String reason, String user) {
        Shelf shelf = new Shelf(selector, reason, DataError.printable(user), clock.nanos() + time.toNanos());
        Map<Shelf.Selector, Shelf> next = new HashMap<>(shelves);
        next.put(selector, shelf);
        LOG.info(
                "{} is shelved for {} s by {}: {}",
                describe(selector),
                time.toSeconds(),
                DataError.quote(user),
                DataError.printable(reason));
        replace(next);
        return shelf;
    }

    /** Ends the shelves that match, and returns them. The log gets the cause. */
    public synchronized List<Shelf> end(Predicate<Shelf> which, String cause) {
        List<Shelf> ended = shelves.values().stream().filter(which).toList();
        if (!ended.isEmpty()) {
            Map<Shelf.Selector, Shelf> next = new HashMap<>(shelves);
            for (Shelf shelf : ended) {
                next.remove(shelf.selector());
                LOG.info("the shelf of {} has ended: {}", describe(shelf.selector()), cause);
            }
            replace(next);
        }
        return ended;
    }

    /** Whether a restart would find the shelves as they are now. */
    public synchronized boolean areStored() {
        return !unstored;
    }

    private String describe(Shelf.Selector selector) {
        String scope = CanonicalForm.of(selector.scope());
        return switch (selector.scope()) {
            case NODE -> "the node";
            case TUNNEL -> scope + " " + DataError.quote(selector.key());
            case PSEUDOWIRE ->
                scope + " "
                        + selector.nameIn(configuration.indexes())
                                .map(DataError::quote)
                                .orElse("number " + selector.key());
        };
    }

    private void replace(Map<Shelf.Selector, Shelf> next) {
        shelves = Map.copyOf(next);
        listeners.forEach(Runnable::run);
        store();
        schedule();
    }

    private void schedule() {
        timer.cancel();
        if (unstored || !shelves.isEmpty()) {
            long now = clock.nanos();
            long delay = shelves.values().stream()
                    .mapToLong(shelf -> Math.max(0, shelf.endsAt() - now))
                    .reduce(LOOK.toNanos(), Math::min);
            timer = clock.after(Duration.ofNanos(delay), this::look);
        }
    }

    private synchronized void look() {
        long now = clock.nanos();
        if (end(shelf -> shelf.endsAt() - now <= 0, "its time is up").isEmpty()) {
            Duration age = Duration.ofNanos(now - storedAt);
            Duration step = Duration.between(storedDate.plus(age), clock.now()).abs();
            if (unstored || age.compareTo(REFRESH) >= 0 || step.compareTo(CLOCK_STEP) > 0) {
                store();
            }
            schedule();
        }
    }

    private void store() {
        unstored = true;
        try {
            if (directory != null) {
                storedAt = clock.nanos();
                storedDate = clock.now();
                directory.write(ShelfFile.NAME, ShelfFile.toText(shelves.values(), clock, boot));
                unstored = false;
            }
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.warn(
                        "the shelves cannot be stored, so a restart would forget their last change: {}",
                        e.getMessage());
            }
            failing = true;
        }
    }
}
