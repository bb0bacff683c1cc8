package io.vccvd.agent.store;

import static io.vccvd.agent.store.PhaseLab.SNMP;
import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.store.PhaseLab.Content;
import io.vccvd.yang.data.ErrorTag;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random transactions among locks and confirmed commits, against a model. After each phase the readers, the participants
 * and a restart must all find what the model says.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PhaseModelTest {
    private static final int STEPS = 120;

    /** What becomes of a transaction. */
    private enum Fate {
        REFUSED_BY_A_PARTICIPANT,
        CLOSED_UNCOMMITTED,
        UNDONE_UNCOMMITTED,
        ABANDONED_UNCOMMITTED,
        DISK_FULL_AT_COMMIT,
        BROKEN_AT_COMMIT,
        KEPT,
        ABANDONED_COMMITTED,
        UNDONE,
        UNDONE_ON_A_FULL_DISK
    }

    /** An edit, and what it makes of the content. */
    private record Change(String xml, Content result) {}

    private final Set<Fate> fates = EnumSet.noneOf(Fate.class);
    private PhaseLab lab;
    private Random random;
    private Content running = new Content("", Map.of(), 1);
    private boolean locked;

    /** What a rollback would bring back, while a commit of the session ONE waits to be confirmed. */
    private @Nullable Content fallback;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void everyPhaseLeavesWhatTheModelSays(long seed, @TempDir Path scratch) throws Exception {
        random = new Random(seed);
        try (PhaseLab opened = new PhaseLab(scratch)) {
            lab = opened;
            for (int step = 0; step < STEPS; step++) {
                switch (random.nextInt(8)) {
                    case 0 -> toggleLock();
                    case 1 -> toggleConfirmedCommit(change(step));
                    default -> transact(change(step));
                }
                check(0);
            }
        }
        assertThat(fates).containsExactly(Fate.values());
    }

    private Change change(int step) {
        String name = "t" + random.nextInt(4);
        Map<String, Long> tunnels = new HashMap<>(running.tunnels());
        boolean added = tunnels.remove(name) == null;
        if (added) {
            tunnels.put(name, running.nextIndex());
        }
        return new Change(
                TestStore.contact("c" + step) + TestStore.tunnel(name, added ? "create" : "delete", 6635),
                new Content("c" + step, tunnels, running.nextIndex() + (added ? 1 : 0)));
    }

    private void toggleLock() throws Exception {
        if (locked) {
            lab.datastore.unlock(ONE, Target.RUNNING);
        } else {
            lab.datastore.lock(ONE, Target.RUNNING);
        }
        locked = !locked;
    }

    private void toggleConfirmedCommit(Change change) throws Exception {
        if (fallback == null) {
            lab.store.edit(ONE, Target.CANDIDATE, change.xml());
            lab.datastore.commit(
                    ONE, new Confirmation(Optional.of(Duration.ofDays(1)), Optional.empty(), Optional.empty()));
            fallback = running;
            running = change.result();
            return;
        }
        if (random.nextBoolean()) {
            lab.datastore.commit(ONE, Confirmation.NONE);
        } else {
            lab.datastore.cancelCommit(ONE, Optional.empty());
            // A tunnel that was deleted and made again is left alone, and so keeps its new index.
            Map<String, Long> tunnels = new HashMap<>(fallback.tunnels());
            tunnels.replaceAll(running.tunnels()::getOrDefault);
            running = new Content(fallback.contact(), tunnels, running.nextIndex());
        }
        fallback = null;
    }

    private void transact(Change change) throws Exception {
        boolean barred = locked || fallback != null;
        if (barred) {
            assertThat(refusal(() -> lab.prepare(SNMP, change.xml()))).isEqualTo(ErrorTag.IN_USE);
        }
        Origin origin = barred ? ONE : SNMP;
        Fate fate = Fate.values()[random.nextInt(Fate.values().length)];
        fates.add(fate);
        PhaseLab.Follower victim = lab.followers.get(random.nextInt(2));
        if (fate == Fate.REFUSED_BY_A_PARTICIPANT) {
            victim.refuses = true;
            assertThat(refusal(() -> lab.prepare(origin, change.xml()))).isEqualTo(ErrorTag.RESOURCE_DENIED);
            return;
        }
        Transaction transaction = lab.prepare(origin, change.xml());
        check(1);
        switch (fate) {
            case CLOSED_UNCOMMITTED -> transaction.close();
            case UNDONE_UNCOMMITTED -> transaction.undo();
            case ABANDONED_UNCOMMITTED -> lab.store.clock.advance(Transaction.PATIENCE);
            case DISK_FULL_AT_COMMIT -> {
                lab.fillDisk();
                refusal(transaction::commit);
            }
            case BROKEN_AT_COMMIT -> {
                victim.breaks = true;
                refusal(transaction::commit);
            }
            default -> commit(transaction, change, fate);
        }
        lab.freeDisk();
        // Late and repeated phases change nothing.
        if (running.equals(change.result())) {
            transaction.commit();
            refusal(transaction::undo);
        } else {
            refusal(transaction::commit);
            transaction.undo();
        }
        transaction.close();
    }

    private void commit(Transaction transaction, Change change, Fate fate) throws Exception {
        Content before = running;
        transaction.commit();
        running = change.result();
        check(0);
        switch (fate) {
            case KEPT -> transaction.close();
            case ABANDONED_COMMITTED -> lab.store.clock.advance(Transaction.PATIENCE);
            default -> {
                if (fate == Fate.UNDONE_ON_A_FULL_DISK) {
                    lab.fillDisk();
                }
                transaction.undo();
                running = before;
            }
        }
    }

    /** An index that was given out is not given again after a rollback. */
    private Content stored() {
        return fallback == null ? running : new Content(fallback.contact(), fallback.tunnels(), running.nextIndex());
    }

    private void check(int reservations) throws Exception {
        assertThat(lab.running()).isEqualTo(running);
        assertThat(lab.datastore.read(Target.CANDIDATE))
                .isSameAs(lab.datastore.running().root());
        for (PhaseLab.Follower follower : lab.followers) {
            assertThat(Content.of(follower.applied)).isEqualTo(running);
            assertThat(follower.held).isEqualTo(reservations);
        }
        assertThat(lab.afterACrash()).as("after a crash").isEqualTo(stored());
    }
}
