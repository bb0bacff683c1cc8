package io.vccvd.agent.store;

import static io.vccvd.agent.store.PhaseLab.SNMP;
import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.TWO;
import static io.vccvd.agent.store.TestStore.contact;
import static io.vccvd.agent.store.TestStore.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A transaction whose phases come one at a time, and what others meet meanwhile. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PhaseTest {
    private static final Duration ALMOST = Transaction.PATIENCE.minusMillis(1);

    private PhaseLab lab;
    private Datastore datastore;

    private interface Step {
        void run() throws DataException;
    }

    @BeforeEach
    void open(@TempDir Path scratch) throws Exception {
        lab = new PhaseLab(scratch);
        datastore = lab.datastore;
        lab.store.edit(contact("old"));
    }

    @AfterEach
    void close() throws IOException {
        lab.close();
    }

    private static FutureTask<Boolean> task(Step step) {
        return new FutureTask<>(() -> {
            step.run();
            return true;
        });
    }

    private static void onAnotherThread(Step step) throws Exception {
        FutureTask<Boolean> task = task(step);
        Thread.ofPlatform().daemon().start(task);
        task.get();
    }

    /** Starts a writer, and returns when it waits for its turn. */
    private static FutureTask<Boolean> waiting(Step step) {
        FutureTask<Boolean> task = task(step);
        Thread thread = Thread.ofPlatform().daemon().start(task);
        await().pollInterval(Duration.ofMillis(1))
                .until(() -> task.isDone() || thread.getState() == Thread.State.WAITING);
        assertThat(task).isNotDone();
        return task;
    }

    private void commitUnconfirmed(String name, Duration timeout) throws DataException {
        lab.store.edit(ONE, Target.CANDIDATE, contact(name));
        datastore.commit(ONE, new Confirmation(Optional.of(timeout), Optional.empty(), Optional.empty()));
    }

    @Test
    void writersWaitThroughEveryPhaseWhicheverThreadRunsItAndReadersDoNot() throws Exception {
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        FutureTask<Boolean> edit = waiting(() -> lab.store.edit(TestStore.system("<location>there</location>")));
        FutureTask<Boolean> lock = waiting(() -> datastore.lock(ONE, Target.RUNNING));
        assertThat(lab.store.contact()).isEqualTo("old");
        onAnotherThread(transaction::commit);
        assertThat(datastore.read(Target.CANDIDATE).text("system/contact")).isEqualTo("new");
        assertThat(datastore.lockOn(Target.RUNNING)).isEmpty();
        assertThat(List.of(edit, lock)).noneMatch(FutureTask::isDone);
        onAnotherThread(transaction::undo);
        edit.get();
        lock.get();
        assertThat(datastore.running().system().optional("location")).contains("there");
        assertThat(lab.afterACrash().contact()).isEqualTo("old");
    }

    @Test
    void eachPhaseHasItsOwnTimeAndThenTheNextWriterGoesOn() throws Exception {
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        FutureTask<Boolean> lock = waiting(() -> datastore.lock(ONE, Target.RUNNING));
        lab.store.clock.advance(ALMOST);
        transaction.commit();
        lab.store.clock.advance(ALMOST);
        assertThat(lock).isNotDone();
        lab.store.clock.advance(Duration.ofMillis(1));
        lock.get();
        assertThatThrownBy(transaction::undo).hasMessageContaining("its change stays");
        assertThat(lab.store.clock.waiting()).isZero();
    }

    @Test
    void aLateCloseDoesNotEndAnothersTurn() throws Exception {
        Transaction late = lab.prepare(SNMP, contact("late"));
        lab.store.clock.advance(Transaction.PATIENCE);
        Transaction next = lab.prepare(SNMP, contact("next"));
        late.close();
        late.undo();
        FutureTask<Boolean> lock = waiting(() -> datastore.lock(ONE, Target.RUNNING));
        next.close();
        lock.get();
    }

    @Test
    void aPrepareThatThrowsHoldsNothing() throws Exception {
        assertThatThrownBy(() -> datastore.prepare(
                        SNMP,
                        _ -> {
                            throw new IllegalStateException("a wrong value");
                        },
                        List.of()))
                .hasMessage("a wrong value");
        refusal(() -> lab.prepare(SNMP, TestStore.pseudowires(0, 1, "")));
        lab.store.edit(contact("new"));
        assertThat(lab.store.contact()).isEqualTo("new");
    }

    @Test
    void aChangeOfNothingPassesALockAndLeavesTheDiskAlone() throws Exception {
        datastore.lock(ONE, Target.RUNNING);
        byte[] journal = Files.readAllBytes(lab.directory.resolve(Journal.FILE));
        Transaction transaction = lab.prepare(SNMP, contact("old"));
        transaction.commit();
        transaction.undo();
        assertThat(lab.directory.resolve(Journal.FILE)).hasBinaryContent(journal);
    }

    @Test
    void anUndoRestoresTheCandidate() throws Exception {
        lab.store.edit(ONE, Target.CANDIDATE, TestStore.system("<location>draft</location>"));
        Container draft = datastore.read(Target.CANDIDATE);
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        transaction.commit();
        assertThat(datastore.read(Target.CANDIDATE).text("system/contact")).isEqualTo("new");
        transaction.undo();
        assertThat(datastore.read(Target.CANDIDATE)).isEqualTo(draft);
    }

    @Test
    void aWishedIndexIsFreeAgainAfterAnUndo() throws Exception {
        Transaction transaction = datastore.prepare(
                SNMP,
                running ->
                        TestStore.parse(TestStore.tunnel("t", "create", 6635)).applyTo(running.root()),
                List.of(new Indexes.Assignment(Indexes.Kind.TUNNEL, "t", 7)));
        transaction.commit();
        assertThat(lab.afterACrash().tunnels()).containsEntry("t", 7L);
        transaction.undo();
        assertThat(datastore.running().indexes().nameOf(Indexes.Kind.TUNNEL, 7)).isEmpty();
    }

    @Test
    void theJournalIsNotCompactedWhileAnUndoCanCome() throws Exception {
        Path journal = lab.directory.resolve(Journal.FILE);
        String group =
                "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><groups><group nc:operation='replace'>"
                        + "<name>g</name><user-name>%s</user-name></group></groups></nacm>";
        for (long before = 0, round = 0; Files.size(journal) > before; round++) {
            assertThat(round).as("commits until a compaction").isLessThan(20);
            before = Files.size(journal);
            try (Transaction transaction = lab.prepare(SNMP, group.formatted(round + "x".repeat(200_000)))) {
                transaction.commit();
                assertThat(Files.size(journal)).isGreaterThan(before);
            }
        }
    }

    @Test
    void anUndoThatTheDiskRefusesIsAdmittedAndMendedByTheNextCommit() throws Exception {
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        transaction.commit();
        Path journal = lab.directory.resolve(Journal.FILE);
        Path aside = Files.move(journal, lab.directory.resolve("aside"));
        Files.createDirectory(journal);
        assertThatThrownBy(transaction::undo).hasMessageContaining("could not be undone whole");
        assertThat(lab.store.contact()).isEqualTo("old");
        Files.delete(journal);
        Files.move(aside, journal);
        lab.store.edit(TestStore.system("<location>there</location>"));
        assertThat(lab.afterACrash().contact()).isEqualTo("old");
    }

    @Test
    void anUndoKeepsAJournalThatHadToBeWrittenAfresh() throws Exception {
        Files.delete(lab.directory.resolve(Journal.FILE));
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        transaction.commit();
        transaction.undo();
        assertThat(lab.afterACrash().contact()).isEqualTo("old");
    }

    @Test
    void anUndoThatAParticipantRefusesIsAdmitted() throws Exception {
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        transaction.commit();
        lab.followers.getFirst().refuses = true;
        assertThatThrownBy(transaction::undo).hasMessageContaining("could not be undone whole");
        assertThat(lab.followers.getLast().applied).isSameAs(datastore.running());
        assertThat(lab.afterACrash().contact()).isEqualTo("old");
    }

    @Test
    void aRollbackThatFallsDueWaitsForTheTransactionAndPrecedesOtherWriters() throws Exception {
        commitUnconfirmed("unconfirmed", Duration.ofSeconds(10));
        Transaction transaction = lab.prepare(ONE, contact("new"));
        FutureTask<Boolean> other = waiting(() -> datastore.lock(TWO, Target.RUNNING));
        lab.store.clock.advance(Duration.ofSeconds(10));
        transaction.commit();
        assertThat(lab.store.contact()).isEqualTo("new");
        transaction.close();
        other.get();
        assertThat(List.of(lab.store.contact(), lab.afterACrash().contact())).containsOnly("old");
    }

    @Test
    void aSessionThatIsKilledMeanwhileLosesItsLockAndItsWaitingEdit() throws Exception {
        datastore.lock(ONE, Target.CANDIDATE);
        Transaction transaction = lab.prepare(SNMP, contact("new"));
        FutureTask<Boolean> edit = waiting(() -> lab.store.edit(contact("too late")));
        datastore.sessionKilled(ONE);
        transaction.close();
        assertThatThrownBy(edit::get).hasMessageContaining("the session was killed");
        assertThat(datastore.lockOn(Target.CANDIDATE)).isEmpty();
    }

    @Test
    void aCommitThatEndsItsOwnSessionIsRolledBackAfterItAndNotInTheMiddle() throws Exception {
        datastore.enlist(Participant.observer(_ -> datastore.sessionEnded(ONE)));
        PhaseLab.Follower last = new PhaseLab.Follower();
        datastore.enlist(last);
        commitUnconfirmed("new", Duration.ofHours(1));
        assertThat(lab.store.steps).containsExactly(Confirmation.Step.START, Confirmation.Step.CANCEL);
        assertThat(List.of(lab.store.contact(), last.applied.system().text("contact")))
                .containsOnly("old");
    }

    @Test
    void aParticipantThatWritesFailsTheCommitAndDoesNotWaitForItself() {
        datastore.enlist(_ -> {
            datastore.discardChanges(TWO);
            return () -> {};
        });
        assertThat(refusal(() -> lab.store.edit(contact("new")))).isEqualTo(ErrorTag.OPERATION_FAILED);
        assertThat(lab.store.contact()).isEqualTo("old");
    }
}
