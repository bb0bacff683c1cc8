package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.contact;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Participants that fail where they must not. */
class TransactionTest {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    @TempDir
    Path directory;

    private final List<Part> parts = List.of(new Part(), new Part(), new Part());

    /** Follows the contact, and fails in one step for one value, after it has taken that value. */
    private static final class Part implements Participant {
        String contact = "";
        String failure = "";
        int held;

        @Override
        public Reservation prepare(Commit commit) throws DataException {
            String next = commit.after().system().optional("contact").orElse("");
            if (failure.equals("refuse " + next)) {
                throw DataError.of(ErrorTag.RESOURCE_DENIED, "it is gone").exception();
            }
            if (failure.equals("prepare " + next)) {
                throw new IllegalStateException("a fault");
            }
            held++;
            return new Reservation() {
                @Override
                public void apply() {
                    contact = next;
                    if (failure.equals("apply " + next)) {
                        throw new IllegalStateException("a fault");
                    }
                    if (failure.equals("exhaust " + next)) {
                        throw new OutOfMemoryError("a test");
                    }
                    held--;
                }

                @Override
                public void abort() {
                    held--;
                }
            };
        }
    }

    private TestStore open() throws Exception {
        return new TestStore(directory, parts.toArray(Participant[]::new));
    }

    private void assertAllHave(TestStore store, String contact) {
        assertThat(store.contact()).isEqualTo(contact);
        assertThat(parts).allSatisfy(part -> {
            assertThat(part.contact).isEqualTo(contact);
            assertThat(part.held).isZero();
        });
    }

    private void assertStored(String contact) throws Exception {
        try (TestStore store = new TestStore(directory)) {
            assertThat(store.contact()).isEqualTo(contact);
        }
    }

    private static void commitUnconfirmed(TestStore store, String contact) throws DataException {
        store.edit(ONE, Target.CANDIDATE, contact(contact));
        store.datastore.commit(ONE, new Confirmation(Optional.of(TIMEOUT), Optional.empty(), Optional.empty()));
    }

    @ParameterizedTest
    @CsvSource({"0, apply", "1, apply", "2, apply", "1, exhaust", "1, prepare"})
    void aCommitThatOneFailsIsNowhere(int failing, String step) throws Exception {
        parts.get(failing).failure = step + " new";
        try (TestStore store = open()) {
            store.edit(contact("old"));
            assertThatThrownBy(() -> store.edit(contact("new")))
                    .isInstanceOf(DataException.class)
                    .hasMessageContaining("nothing was changed");
            assertAllHave(store, "old");
        }
        assertStored("old");
        try (TestStore store = open()) {
            assertThatThrownBy(() -> store.edit(contact("new"))).isInstanceOf(DataException.class);
            store.edit(contact("newer"));
            assertAllHave(store, "newer");
        }
        assertStored("newer");
    }

    @Test
    void aFirstCommitOrSeedThatFailsLeavesTheDirectoryToBeSeeded() throws Exception {
        parts.get(1).failure = "apply new";
        try (TestStore store = open()) {
            assertThatThrownBy(() -> store.datastore.seed(TestStore.parse(contact("new"))))
                    .isInstanceOf(DataException.class);
            assertThat(directory.resolve(Journal.FILE)).doesNotExist();
            assertThatThrownBy(() -> store.edit(contact("new"))).isInstanceOf(DataException.class);
            assertThat(directory.resolve(Journal.FILE)).doesNotExist();
        }
        assertStored("");
    }

    @Test
    void aConfirmationThatFailsConfirmsNothing() throws Exception {
        parts.get(1).failure = "apply newer";
        try (TestStore store = open()) {
            store.edit(contact("old"));
            commitUnconfirmed(store, "new");
            store.edit(ONE, Target.CANDIDATE, contact("newer"));
            assertThatThrownBy(() -> store.datastore.commit(ONE, Confirmation.NONE))
                    .isInstanceOf(DataException.class);
            assertAllHave(store, "new");
            store.edit(contact("still unconfirmed"));
        }
        assertStored("old");
    }

    @Test
    void aParticipantThatCannotGoBackIsAdmitted() throws Exception {
        try (TestStore store = open()) {
            store.edit(contact("old"));
            parts.get(0).failure = "refuse old";
            parts.get(1).failure = "apply new";
            assertThatThrownBy(() -> store.edit(contact("new"))).hasMessageContaining("some of it may be in effect");
        }
        assertStored("old");
    }

    @ParameterizedTest
    @CsvSource({"refuse", "prepare"})
    void aRollbackThatFailsIsTriedUntilItWorks(String step) throws Exception {
        try (TestStore store = open()) {
            store.edit(contact("old"));
            commitUnconfirmed(store, "new");
            parts.get(1).failure = step + " old";
            store.clock.advance(TIMEOUT.multipliedBy(2));
            assertAllHave(store, "new");
            parts.get(1).failure = "";
            store.clock.advance(Duration.ofSeconds(5));
            assertAllHave(store, "old");
        }
    }

    @Test
    void aRollbackReachesTheOthersIfOneFailsToApplyIt() throws Exception {
        try (TestStore store = open()) {
            store.edit(contact("old"));
            commitUnconfirmed(store, "new");
            parts.get(0).failure = "apply old";
            store.clock.advance(TIMEOUT);
            assertAllHave(store, "old");
        }
        assertStored("old");
    }

    @Test
    void aStartGoesOnWithoutAnObserverThatFails() throws Exception {
        try (TestStore store = open()) {
            store.edit(contact("stored"));
        }
        Part after = new Part();
        Participant failing = Participant.observer(_ -> {
            throw new IllegalStateException("a fault");
        });
        try (TestStore store = new TestStore(directory, failing, after)) {
            assertThat(List.of(store.contact(), after.contact)).containsOnly("stored");
        }
    }
}
