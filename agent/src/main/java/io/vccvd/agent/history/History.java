package io.vccvd.agent.history;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The history of one agent. It is {@link #open opened} before the configuration is put into effect, and {@link #start
 * started} after. Its lock is never held while the disk is read or written, and those who tell it news never take it.
 */
public final class History implements AutoCloseable {
    private static final Duration AGEING_PERIOD = Duration.ofDays(1);
    private static final Duration CLOSING_PATIENCE = Duration.ofSeconds(5);

    /** If so many periods pass without a turn of its thread, the process was frozen, and watched nothing. */
    private static final int FREEZE_PERIODS = 10;

    /** Something that was heard, and waits to be recorded. It is given the time of its hearing, on the monotonic clock. */
    interface News {
        void record(Services services, long heardAt);
    }

    private record Heard(News news, long at) {}

    private record Disk(HistoryFiles files, DiskAlarm alarm) {}

    private final Clock clock;
    private final Clock thread;
    private final Clock diskThread;
    private final Alarms alarms;
    private final Duration period;
    private final Queue<Heard> queue = new ConcurrentLinkedQueue<>();
    private final CountDownLatch started = new CountDownLatch(1);
    private final AtomicBoolean storeAsked = new AtomicBoolean();

    /** Held while the files are written. */
    private final Lock writing = new ReentrantLock();

    private volatile Limits limits = Limits.of(Container.empty(Schema.get().node("history")));
    private volatile @Nullable Disk disk;
    private volatile boolean closed;

    private Ledger ledger = new Ledger();
    private @Nullable Services services;
    private @Nullable RunningTime time;
    private long agedAt;
    private Duration agedTo = Duration.ZERO;

    /** SNMP asks about one service many times in a row. */
    private volatile @Nullable Timeline lastAsked;

    public History(Clock clock, Alarms alarms) {
        this(clock, alarms, Duration.ofSeconds(1));
    }

    /** What is heard reaches the disk within a period. */
    History(Clock clock, Alarms alarms, Duration period) {
        this.clock = clock;
        this.alarms = alarms;
        this.period = period;
        thread = clock.onThread("history");
        diskThread = clock.onThread("history-disk");
    }

    /** Begins to read what is stored in a state directory. It does not wait. */
    public History open(Path stateDirectory) {
        Path folder = stateDirectory.resolve("history");
        thread.execute(() -> {
            Recovery.Found found = Recovery.of(folder);
            disk = new Disk(new HistoryFiles(folder, found), new DiskAlarm(alarms, clock, folder, found.damaged()));
            synchronized (this) {
                ledger = found.ledger();
                services = new Services(found);
            }
        });
        return this;
    }

    /** The agent counts as running from now on. Every configured service must have been heard of. It does not wait. */
    public void start() {
        thread.execute(() -> {
            begin();
            tick();
        });
        var _ = thread.every(period, period, this::tick);
    }

    private synchronized void begin() {
        Services all = requireNonNull(services, "the history was not opened");
        recordWhatWasHeard(all);
        time = new RunningTime(clock, ledger, all.start(), period.multipliedBy(FREEZE_PERIODS));
        all.begin(time);
        started.countDown();
    }

    public void committed(Commit commit) {
        if (commit.touches("history")) {
            limit(Limits.of(commit.after().root().child("history")));
        }
    }

    void limit(Limits next) {
        limits = next;
    }

    /** Never waits. */
    void hear(News news) {
        if (!closed) {
            queue.add(new Heard(news, clock.nanos()));
        }
    }

    private void recordWhatWasHeard(Services all) {
        for (Heard heard = queue.poll(); heard != null; heard = queue.poll()) {
            heard.news().record(all, heard.at());
        }
    }

    /** Brings the ledger up to date, and returns the running time. */
    private long catchUp() {
        long now = requireNonNull(time).now();
        recordWhatWasHeard(requireNonNull(services));
        return now;
    }

    private void tick() {
        if (closed || !isStarted()) {
            return;
        }
        keepWithinLimits();
        if (storeAsked.compareAndSet(false, true)) {
            diskThread.execute(() -> {
                storeAsked.set(false);
                if (writing.tryLock()) {
                    storeAndUnlock(false);
                }
            });
        }
    }

    /** Age is running time here, so that a clock that is wrong by years erases nothing. {@link Past} goes by dates. */
    private synchronized void keepWithinLimits() {
        long now = catchUp();
        Limits kept = limits;
        requireNonNull(services).stopWaiting(clock.nanos());
        if (!kept.age().equals(agedTo) || now - agedAt >= AGEING_PERIOD.toMillis()) {
            ledger.forgetBefore(now - kept.age().toMillis());
            agedAt = now;
            agedTo = kept.age();
        }
        ledger.fit(kept.trackBytes(), now);
    }

    private void storeAndUnlock(boolean last) {
        Disk target = requireNonNull(disk);
        try {
            if (last || !closed) {
                target.files().store(nextBatch(target.files().soundLength()));
                target.alarm().stored();
            }
        } catch (IOException e) {
            target.alarm().failed(e);
        } finally {
            writing.unlock();
        }
    }

    private synchronized HistoryFiles.Batch nextBatch(OptionalLong fileLength) {
        long now = catchUp();
        Runs.Run run = requireNonNull(time).run();
        long size = ledger.size() + 32L * ledger.runs().all().size();
        return ledger.takeUnwritten()
                .filter(frames -> fileLength.isPresent()
                        && !HistoryFiles.isWorthReplacing(
                                fileLength.getAsLong() + frames.length, size, limits.trackBytes()))
                .map(frames -> new HistoryFiles.Batch(now, run, ByteBuffer.wrap(frames), Optional.empty()))
                .orElseGet(() -> new HistoryFiles.Batch(
                        now,
                        run,
                        ByteBuffer.allocate(0),
                        Optional.of(new HistoryFiles.Snapshot(ledger.tracks(), ledger.runs(), size))));
    }

    private boolean isStarted() {
        return started.getCount() == 0;
    }

    /** All that is known now. Just after the agent's start it waits for the files to be read, and is empty if in vain. */
    Optional<Past> past(Duration patience) throws InterruptedException {
        if (!started.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            return Optional.empty();
        }
        synchronized (this) {
            long now = catchUp();
            return Optional.of(new Past(ledger.tracks(), new Present(ledger.runs(), now, limits.age())));
        }
    }

    /** A service's past, from which its availability is worked out. Empty until the history has heard of it. */
    public Optional<Timeline> of(ManagedPseudowire pseudowire) {
        return timelineOf(pseudowire);
    }

    /** How a group spent the last 24 hours. */
    public Optional<Tally> lastDayOf(ManagedGroup group) {
        return timelineOf(group)
                .flatMap(past -> past.between(past.now().minus(Duration.ofHours(24)), past.now()))
                .map(Timeline.Availability::tally);
    }

    private Optional<Timeline> timelineOf(Object service) {
        if (!isStarted()) {
            return Optional.empty();
        }
        Track track;
        Present present;
        synchronized (this) {
            long now = catchUp();
            OptionalLong id = requireNonNull(services).trackOf(service);
            if (id.isEmpty()) {
                return Optional.empty();
            }
            track = ledger.track(id.getAsLong());
            present = new Present(ledger.runs(), now, limits.age());
        }
        Timeline known = lastAsked;
        Timeline timeline = known != null && known.isOf(track) ? known.at(present) : new Timeline(track, present);
        lastAsked = timeline;
        return Optional.of(timeline);
    }

    /** Stores what is left. It must come before the engine stops, whose farewells to the peers are no outages. */
    @Override
    public void close() {
        closed = true;
        try {
            if (isStarted() && writing.tryLock(CLOSING_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                storeAndUnlock(true);
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }
}
