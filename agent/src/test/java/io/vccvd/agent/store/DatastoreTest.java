package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.TWO;
import static io.vccvd.agent.store.TestStore.contact;
import static io.vccvd.agent.store.TestStore.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.Wiring;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatastoreTest {
    private static final Duration LONG = Duration.ofHours(1);

    @TempDir
    Path directory;

    private TestStore store;
    private Datastore datastore;

    @BeforeEach
    void open() throws Exception {
        store = new TestStore(directory);
        datastore = store.datastore;
        store.edit(contact("old"));
    }

    @AfterEach
    void close() throws IOException {
        store.close();
    }

    private void commitUnconfirmed(String name, Duration timeout, String persist) throws DataException {
        store.edit(ONE, Target.CANDIDATE, contact(name));
        datastore.commit(ONE, new Confirmation(Optional.of(timeout), Optional.ofNullable(persist), Optional.empty()));
    }

    private String contactAfterACrash() throws Exception {
        store.close();
        store = new TestStore(directory);
        return store.contact();
    }

    /** The stages are: validation, a reservation, a later participant's reservation, and the disk. */
    @ParameterizedTest
    @ValueSource(strings = {"validation", "port", "participant", "disk"})
    void aCommitThatFailsAtAnyStageChangesNothing(String stage) throws Exception {
        int port;
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            port = socket.getLocalPort();
        }
        Path journal = directory.resolve(Journal.FILE);
        byte[] stored = Files.readAllBytes(journal);
        Configuration before = datastore.running();
        try (Engine engine = Engine.start(true, _ -> {});
                EventRoute events = new EventRoute();
                DatagramSocket _ =
                        new DatagramSocket(stage.equals("port") ? port : 0, InetAddress.getLoopbackAddress())) {
            Wiring.managedObjects(
                    datastore,
                    engine,
                    new EventSources(events, new Pseudowires(), new Lsps()),
                    new EventStream(),
                    new Uptime(store.clock));
            datastore.enlist(_ -> {
                if (stage.equals("participant")) {
                    throw DataError.of(ErrorTag.RESOURCE_DENIED, "no").exception();
                }
                return () -> {
                    throw new AssertionError("applied");
                };
            });
            if (stage.equals("disk")) {
                Files.move(journal, directory.resolve("aside"));
                Files.createSymbolicLink(journal, Path.of("/dev/full"));
                // Nor can it be written afresh.
                Files.createDirectories(directory.resolve(Journal.FILE + ".new/obstacle"));
            }
            String pseudowire =
                    "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>p</name><tunnel>%s</tunnel><pw-id>1</pw-id><static-mpls><in-label>16</in-label><out-label>16</out-label></static-mpls></pseudowire></pseudowires>";
            refusal(() -> store.edit(contact("new")
                    + TestStore.tunnel("t", "create", port)
                    + pseudowire.formatted(stage.equals("validation") ? "x" : "t")));

            assertThat(datastore.running()).isSameAs(before);
            assertThat(engine.pseudowire("p")).isEmpty();
            assertThat(stage.equals("disk") ? directory.resolve("aside") : journal)
                    .hasBinaryContent(stored);
            if (stage.equals("disk")) {
                Files.delete(journal);
            }
            if (!stage.equals("port")) {
                new DatagramSocket(port, InetAddress.getLoopbackAddress()).close();
            }
        }
    }

    @Test
    void anUnconfirmedCommitIsRolledBackWhenItsTimeIsUp() throws Exception {
        commitUnconfirmed("new", Duration.ofMillis(50), null);
        store.clock.advance(Duration.ofMillis(50));
        assertThat(store.steps).contains(Confirmation.Step.TIMEOUT);
        assertThat(store.contact()).isEqualTo("old");
        assertThat(contactAfterACrash()).isEqualTo("old");
    }

    @Test
    void aCrashRollsBackToBeforeTheFirstUnconfirmedCommit() throws Exception {
        commitUnconfirmed("new", LONG, null);
        commitUnconfirmed("newer", LONG, null);
        assertThat(store.steps).containsExactly(Confirmation.Step.START, Confirmation.Step.EXTEND);
        assertThat(contactAfterACrash()).isEqualTo("old");
        store.edit(TestStore.system("<location>x</location>"));
        assertThat(contactAfterACrash()).isEqualTo("old");
    }

    @Test
    void theCandidateUndoesNoOtherLeafOfItsEntryAndNoDeletion() throws Exception {
        store.edit(TestStore.system("<user><name>kept</name></user><user><name>gone</name></user>"));
        store.edit(
                ONE,
                Target.CANDIDATE,
                TestStore.system(
                        "<user><name>kept</name><role>admin</role></user><user><name>gone</name><role>admin</role></user>"));
        store.edit(
                TWO,
                Target.RUNNING,
                TestStore.system(
                        "<user><name>kept</name><password>$0$new</password></user><user nc:operation='delete'><name>gone</name></user>"));
        datastore.commit(ONE, Confirmation.NONE);
        assertThat(datastore.running().system().list("user").stream())
                .singleElement()
                .matches(user -> user.has("password") && user.text("role").equals("admin"));
    }

    @Test
    void aKilledSessionChangesNothingMore() {
        datastore.sessionKilled(TWO);
        assertThat(refusal(() -> store.edit(TWO, Target.RUNNING, contact("late"))))
                .isEqualTo(ErrorTag.OPERATION_FAILED);
    }

    @Test
    void aCaseCanBeDeletedAfterItsRivalIsSet() throws Exception {
        store.edit(TestStore.tunnel("t", "create", 1));
        store.edit(
                "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t</name><l2tpv3-ip/><mpls-udp nc:operation='delete'/></tunnel></tunnels>");
        assertThat(datastore.running().root().list("tunnels/tunnel").stream())
                .singleElement()
                .matches(tunnel -> tunnel.has("l2tpv3-ip"));
    }

    @Test
    void aHugeLeafListIsRefusedByItsOwnLimit() {
        String keys = IntStream.range(0, 100_000)
                .mapToObj(i -> "<authorized-key>" + i + "</authorized-key>")
                .collect(Collectors.joining());
        assertThatThrownBy(() -> store.edit(TestStore.system("<user><name>u</name>" + keys + "</user>")))
                .hasMessageContaining("the limit is 32");
    }

    @Test
    void aConfirmationWithoutChangesIsDurable() throws Exception {
        commitUnconfirmed("new", LONG, null);
        datastore.commit(ONE, Confirmation.NONE);
        assertThat(contactAfterACrash()).isEqualTo("new");
    }

    @Test
    void theEndOfTheSessionRollsBackUnlessTheCommitPersists() throws Exception {
        commitUnconfirmed("new", LONG, null);
        assertThat(refusal(() -> datastore.commit(TWO, Confirmation.NONE))).isEqualTo(ErrorTag.IN_USE);
        assertThat(refusal(() -> store.edit(TWO, Target.RUNNING, contact("lost"))))
                .isEqualTo(ErrorTag.IN_USE);
        datastore.sessionEnded(ONE);
        assertThat(store.contact()).isEqualTo("old");

        commitUnconfirmed("new", LONG, "token");
        datastore.sessionEnded(ONE);
        assertThat(store.contact()).isEqualTo("new");
        assertThat(refusal(() -> datastore.cancelCommit(TWO, Optional.of("guess"))))
                .isEqualTo(ErrorTag.INVALID_VALUE);
        datastore.cancelCommit(TWO, Optional.of("token"));
        assertThat(store.contact()).isEqualTo("old");
    }

    @Test
    void aRollbackGivesADeletedEntryItsIndexBack() throws Exception {
        store.edit(TestStore.tunnel("t", "create", 1));
        store.edit(ONE, Target.CANDIDATE, TestStore.tunnel("t", "delete", 1));
        commitUnconfirmed("new", LONG, null);
        datastore.cancelCommit(ONE, Optional.empty());
        assertThat(datastore.running().indexes().numberOf(Indexes.Kind.TUNNEL, "t"))
                .isEqualTo(1);
    }

    @Test
    void committingTheCandidateDoesNotUndoWhatWentPastIt() throws Exception {
        store.edit(ONE, Target.CANDIDATE, contact("candidate"));
        store.edit(TWO, Target.RUNNING, TestStore.system("<location>direct</location><contact>direct</contact>"));
        datastore.commit(ONE, Confirmation.NONE);
        assertThat(store.contact()).isEqualTo("candidate");
        assertThat(datastore.running().system().text("location")).isEqualTo("direct");
    }

    @Test
    void aLockOnTheCandidateNeedsItCleanAndLeavesItClean() throws Exception {
        store.edit(TWO, Target.CANDIDATE, contact("dirty"));
        assertThat(refusal(() -> datastore.lock(ONE, Target.CANDIDATE))).isEqualTo(ErrorTag.LOCK_DENIED);
        datastore.discardChanges(ONE);
        datastore.lock(ONE, Target.CANDIDATE);
        store.edit(ONE, Target.CANDIDATE, contact("mine"));
        assertThat(refusal(() -> datastore.commit(TWO, Confirmation.NONE))).isEqualTo(ErrorTag.IN_USE);
        datastore.sessionEnded(ONE);
        assertThat(datastore.read(Target.CANDIDATE).text("system/contact")).isEqualTo("old");
    }
}
