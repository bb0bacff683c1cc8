package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.contact;
import static io.vccvd.agent.store.TestStore.pseudowires;
import static io.vccvd.agent.store.TestStore.refusal;
import static io.vccvd.agent.store.TestStore.rules;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever was acknowledged starts again, and only what the heap has room for is acknowledged. */
class StoredConfigurationTest {
    private static final long MIB = 1 << 20;

    /** It has room for a configuration of 1 MiB. */
    private static final long SMALL_HEAP = 16 * MIB;

    private static final String TUNNEL = TestStore.tunnel("t", "merge", 1);

    @TempDir
    Path directory;

    private void assertRestartKeeps(TestStore store) throws Exception {
        Configuration before = store.datastore.running();
        store.close();
        try (TestStore restarted = new TestStore(directory)) {
            Configuration after = restarted.datastore.running();
            assertThat(after.root().equals(before.root())).isTrue();
            assertThat(after.indexes().all()).isEqualTo(before.indexes().all());
        }
    }

    @Test
    void anOrderedListThatGrewOverSeveralEditsStartsInItsOrder() throws Exception {
        TestStore store = new TestStore(directory);
        store.edit(rules(2100, 4200));
        store.edit(rules(0, 2100));
        assertThat(store.datastore.running().root().list("nacm/rule-list").stream()
                        .flatMap(list -> list.list("rule").stream())
                        .map(rule -> rule.text("name")))
                .hasSize(4200)
                .startsWith("r2100", "r2101")
                .endsWith("r2099");
        assertRestartKeeps(store);
    }

    @Test
    void recordsThatAreReadInPiecesLoseNothing() throws Exception {
        TestStore store = new TestStore(directory);
        store.edit(contact("first") + TUNNEL + pseudowires(0, 2500, ""));
        store.edit(pseudowires(300, 2300, "").replace("<pseudowire>", "<pseudowire nc:operation='delete'>")
                + contact("second"));
        store.edit(pseudowires(2000, 3000, "<mtu>900</mtu>"));
        assertRestartKeeps(store);
    }

    @Test
    void whatBreaksTodaysRulesStartsAndCanBeEditedAndRolledBackTo() throws Exception {
        Container sound = TestStore.content(TUNNEL + pseudowires(0, 2, ""));
        Container twin = sound.list("pseudowires/pseudowire").get("p1").orElseThrow().toBuilder()
                .set("static-mpls/in-label", 16)
                .set("description", "d".repeat(5000))
                .build();
        Container root = sound.toBuilder()
                .list("pseudowires/pseudowire", list -> list.with(twin))
                .build();
        assertThatThrownBy(() -> Rules.check(root)).hasMessageContaining("already used");
        Configuration empty = Configuration.empty();
        List<Difference> all = Difference.between(empty.root(), root);
        try (StateDirectory state = StateDirectory.open(directory)) {
            new Journal(state)
                    .begin(
                            new Configuration(
                                    Rules.accept(empty.validated(), root, all),
                                    empty.indexes().after(all, List.of(), Set.of())),
                            Optional.empty());
        }

        try (TestStore store = new TestStore(directory)) {
            assertThat(store.datastore.running().root()).isEqualTo(root);
            store.edit(ONE, Target.CANDIDATE, pseudowires(1, 2, ""));
            store.datastore.commit(
                    ONE, new Confirmation(Optional.of(Duration.ofSeconds(1)), Optional.empty(), Optional.empty()));
            store.clock.advance(Duration.ofSeconds(1));
            assertThat(store.datastore.running().root()).isEqualTo(root);
            store.edit(contact("elsewhere"));
        }
    }

    @Test
    void aPseudowireWithACircuitHasRoomForItsHistory() throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            store.edit(TUNNEL + pseudowires(0, 80, ""));
            store.edit(withCircuits(4));
            assertThatThrownBy(() -> store.edit(withCircuits(5)))
                    .hasMessageContainingAll("room for 85 pseudowires", "raise -Xmx");
        }
    }

    @Test
    void theHeapMustHoldPseudowiresBesideThoseThatTheyReplace() throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            store.edit(TUNNEL + pseudowires(0, 80, ""));
            store.edit(ONE, Target.CANDIDATE, deleting(0, 80));
            store.edit(ONE, Target.CANDIDATE, pseudowires(100, 180, ""));
            Confirmation atOnce = new Confirmation(Optional.empty(), Optional.empty(), Optional.empty());
            assertThatThrownBy(() -> store.datastore.commit(ONE, atOnce)).hasMessageContaining("in smaller commits");

            store.datastore.discardChanges(ONE);
            store.edit(ONE, Target.CANDIDATE, deleting(0, 5));
            store.edit(ONE, Target.CANDIDATE, pseudowires(100, 105, ""));
            store.datastore.commit(ONE, atOnce);
        }
    }

    @Test
    void aFullHeapHasItsPseudowiresChangedInParts() throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            store.edit(TUNNEL + pseudowires(0, 80, "<mtu>900</mtu>"));
            assertThatThrownBy(() -> store.edit(pseudowires(0, 80, "<mtu>901</mtu>")))
                    .hasMessageContaining("in smaller commits");
            for (int from = 0; from < 80; from += 10) {
                store.edit(pseudowires(from, from + 10, "<mtu>901</mtu>"));
            }
        }
    }

    @Test
    void theHeapMustHoldWhatARollbackWouldBringBack() throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            store.edit(TUNNEL + pseudowires(0, 80, ""));
            store.edit(ONE, Target.CANDIDATE, deleting(0, 80));
            store.datastore.commit(
                    ONE, new Confirmation(Optional.of(Duration.ofSeconds(1)), Optional.empty(), Optional.empty()));
            String others = pseudowires(100, 180, "");
            assertThatThrownBy(() -> store.edit(ONE, Target.RUNNING, others)).hasMessageContaining("confirming each");

            store.datastore.commit(ONE, new Confirmation(Optional.empty(), Optional.empty(), Optional.empty()));
            store.edit(ONE, Target.RUNNING, others);
        }
    }

    /** Each keeps about 8 KB, however few its nodes. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t#</name></tunnel></tunnels>",
                "<mpls-tp xmlns='urn:vccvd:mpls-tp'><lsp><name>l#</name></lsp></mpls-tp>"
            })
    void tunnelsAndLspsCountForWhatTheEngineKeepsOfThem(String entry) throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            assertThatThrownBy(() -> {
                        for (int i = 0; i < MIB / 8000; i++) {
                            store.edit(ONE, Target.CANDIDATE, entry.replace("#", String.valueOf(i)));
                        }
                    })
                    .hasMessageContaining("needs a heap");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ldp", "l2tp"})
    void aSignalledPseudowireCountsForMoreWithBfd(String protocol) throws Exception {
        String signalled = pseudowires(0, 80, "<vccv><cv-types>icmp-ping</cv-types></vccv>")
                .replaceAll("<static-mpls>.*?</static-mpls>", "<" + protocol + "/>");
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            assertThatThrownBy(() -> store.edit(ONE, Target.CANDIDATE, signalled.replace("icmp-ping", "bfd-ach")))
                    .hasMessageContaining("needs a heap");
            store.edit(ONE, Target.CANDIDATE, signalled);
        }
    }

    private static String deleting(int from, int to) {
        return pseudowires(from, to, "").replace("<pseudowire>", "<pseudowire nc:operation='delete'>");
    }

    private static String withCircuits(int count) {
        return pseudowires(0, count, "<attachment-circuit><interface>ac#</interface></attachment-circuit>");
    }

    @Test
    void aStoredConfigurationThatOutgrewTheHeapStartsAndCanBeEditedButNotEnlarged() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(TUNNEL + withCircuits(100));
        }
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            assertThat(refusal(() -> store.edit(pseudowires(100, 101, "")))).isEqualTo(ErrorTag.RESOURCE_DENIED);
            store.edit(pseudowires(0, 1, "<enabled>false</enabled>") + TestStore.system("<user><name>u</name></user>"));
            store.edit(pseudowires(0, 1, "").replace("<pseudowire>", "<pseudowire nc:operation='delete'>"));
            assertThat(store.datastore
                            .running()
                            .root()
                            .list("pseudowires/pseudowire")
                            .size())
                    .isEqualTo(99);
        }
    }

    @Test
    void aSeedIsNotHeldToTheEstimate() throws Exception {
        TestStore store = new TestStore(directory, SMALL_HEAP);
        store.datastore.seed(TestStore.parse(TUNNEL + withCircuits(100)));
        assertRestartKeeps(store);
    }

    @Test
    void neitherTheCandidateNorRunningGrowsWithoutEnd() throws Exception {
        try (TestStore store = new TestStore(directory, SMALL_HEAP)) {
            int inCandidate = editsUntilRefused(store, Target.CANDIDATE);
            store.datastore.discardChanges(ONE);
            assertThat(editsUntilRefused(store, Target.CANDIDATE)).isEqualTo(inCandidate);
            store.datastore.discardChanges(ONE);
            assertThat(editsUntilRefused(store, Target.RUNNING))
                    .isEqualTo(inCandidate)
                    .isBetween(2, 10);
        }
    }

    private static int editsUntilRefused(TestStore store, Target target) {
        for (int edits = 0; edits < 20; edits++) {
            try {
                store.edit(ONE, target, rules(100 * edits, 100 * edits + 100));
            } catch (DataException e) {
                assertThat(e.errors().getFirst().tag()).isEqualTo(ErrorTag.RESOURCE_DENIED);
                return edits;
            }
        }
        throw new AssertionError("never refused");
    }

    @Test
    void commitsGoOnWhenThereIsNoRoomToCompact() throws Exception {
        TestStore store = new TestStore(directory);
        store.edit(TUNNEL);
        Path obstacle = Files.createDirectories(directory.resolve(Journal.FILE + ".new/obstacle"));
        int round = 0;
        while (Files.size(directory.resolve(Journal.FILE)) < 3 * MIB / 2) {
            store.edit(pseudowires(0, 200, "<description>" + "%0250d".formatted(round++) + "</description>"));
        }
        Files.delete(obstacle);
        for (int last = round + 10; round < last; round++) {
            store.edit(pseudowires(0, 200, "<description>" + "%0250d".formatted(round) + "</description>"));
        }
        assertThat(Files.size(directory.resolve(Journal.FILE))).isLessThan(MIB);
        assertRestartKeeps(store);
    }
}
