package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.ONE;
import static io.vccvd.agent.store.TestStore.TWO;
import static io.vccvd.agent.store.TestStore.contact;
import static io.vccvd.agent.store.TestStore.pseudowires;
import static io.vccvd.agent.store.TestStore.refusal;
import static io.vccvd.agent.store.TestStore.system;
import static io.vccvd.agent.store.TestStore.tunnel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.managed.config.Rename;
import io.vccvd.agent.store.CommitRecord.Cause;
import io.vccvd.agent.store.CommitRecord.Via;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommitLogTest {
    private static final Confirmation MINUTE =
            new Confirmation(Optional.of(Duration.ofMinutes(1)), Optional.empty(), Optional.empty());
    private static final Origin GUEST = new Origin("guest", 3, Optional.empty(), false);

    @TempDir
    Path directory;

    private TestStore store;

    @BeforeEach
    void start() throws Exception {
        store = new TestStore(directory);
    }

    @AfterEach
    void stop() throws IOException {
        store.close();
    }

    /** As after kill -9: what the clock's thread has not done yet is never done. */
    private void crash() throws Exception {
        stop();
        start();
    }

    private CommitLog log() {
        return store.datastore.log();
    }

    private List<Cause> causes() {
        return log().ids().stream()
                .map(id -> log().find(id).orElseThrow().cause())
                .toList();
    }

    private List<String> changes(long id, Origin reader) throws DataException {
        return log().changes(id, store.datastore.access(reader)).stream()
                .map(change -> change.path().describe() + ": " + change.before().orElse("-") + " > "
                        + change.after().orElse("-"))
                .toList();
    }

    private Datastore.Outcome rollBack(Origin origin, long id, boolean credentials) throws DataException {
        return store.datastore.rollBack(origin, new Rollback(log(), id, credentials), Confirmation.NONE, false);
    }

    private Path file(long id) {
        return directory.resolve("commits/%010d.zip".formatted(id));
    }

    private void commitUnconfirmed(String xml) throws DataException {
        store.edit(ONE, Target.CANDIDATE, xml);
        store.datastore.commit(ONE, MINUTE);
    }

    private static String delete(String name) {
        return "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire nc:operation='remove'><name>" + name
                + "</name></pseudowire></pseudowires>";
    }

    private static String community(String name, String secret) {
        return system("<snmp><community><name>" + name + "</name><secret>" + secret + "</secret></community></snmp>");
    }

    private static String key(String secret) {
        return "<vccv><bfd><authentication><key><id>1</id><secret>" + secret
                + "</secret></key></authentication></bfd></vccv>";
    }

    @Test
    void aCommitWhoseFileWasNeverWrittenIsRecoveredWithItsAuthor() throws Exception {
        store.edit(contact("a"));
        store.edit(TWO.saying("line one\n<two> & \"three\""), Target.RUNNING, contact("b"));
        CommitRecord before = log().require(2);
        assertThat(file(2)).doesNotExist();
        crash();
        assertThat(Files.getPosixFilePermissions(file(2))).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        crash();
        assertThat(log().ids()).containsExactly(1L, 2L);
        assertThat(log().require(2)).isEqualTo(before);
        assertThat(before.author())
                .isEqualTo(new CommitRecord.Author(Via.COMMAND_LINE, "two", "", 2, "line one\n<two> & \"three\""));
        assertThat(changes(2, ONE)).containsExactly("system/contact: a > b");
    }

    @Test
    void theJournalIsNotCompactedBeforeItsCommitsHaveFiles() throws Exception {
        store.edit(tunnel("t", "merge", 6635));
        long size = 0;
        for (int round = 0; Files.size(directory.resolve(Journal.FILE)) > size; round++) {
            size = Files.size(directory.resolve(Journal.FILE));
            store.edit(pseudowires(0, 200, "<description>" + round + "d".repeat(200) + "</description>"));
        }
        List<Long> ids = log().ids();
        crash();
        assertThat(log().ids()).isEqualTo(ids);
    }

    @Test
    void whatIsRefusedOrChangesNothingTakesNoId() throws Exception {
        try (PhaseLab lab = new PhaseLab(directory.resolve("lab"))) {
            lab.store.edit(contact("a"));
            lab.store.edit(contact("a"));
            lab.prepare(PhaseLab.SNMP, contact("never committed")).close();
            lab.followers.getLast().breaks = true;
            assertThatThrownBy(() -> lab.store.edit(contact("fails"))).isInstanceOf(DataException.class);
            lab.store.edit(contact("b"));
            assertThat(lab.datastore.log().ids()).containsExactly(1L, 2L);
        }
    }

    @Test
    void anUndoneSetIsFollowedByItsUndoing() throws Exception {
        store.edit(contact("a"));
        Transaction set = store.datastore.prepare(
                PhaseLab.SNMP, now -> TestStore.parse(contact("b")).applyTo(now.root()), List.of());
        set.commit();
        set.undo();
        crash();
        assertThat(causes()).containsExactly(Cause.EDIT, Cause.EDIT, Cause.UNDO);
        assertThat(log().require(2).author().via()).isEqualTo(Via.SNMP);
        assertThat(changes(3, ONE)).containsExactly("system/contact: b > a");
    }

    @Test
    void everyEndOfAConfirmedCommitIsRecorded() throws Exception {
        store.edit(contact("a"));
        commitUnconfirmed(contact("b"));
        store.datastore.commit(ONE, Confirmation.NONE);
        commitUnconfirmed(contact("timed out"));
        store.clock.advance(Duration.ofMinutes(1));
        commitUnconfirmed(contact("cancelled"));
        store.datastore.cancelCommit(ONE, Optional.empty());
        commitUnconfirmed(contact("abandoned"));
        store.datastore.sessionEnded(ONE);
        commitUnconfirmed(contact("crashed"));
        crash();
        crash();
        assertThat(causes())
                .containsExactly(
                        Cause.EDIT,
                        Cause.EDIT,
                        Cause.CONFIRMATION,
                        Cause.EDIT,
                        Cause.TIMEOUT,
                        Cause.EDIT,
                        Cause.CANCELLATION,
                        Cause.EDIT,
                        Cause.SESSION_END,
                        Cause.EDIT,
                        Cause.RESTART);
        assertThat(log().ids().stream()
                        .filter(id -> log().find(id).orElseThrow().unconfirmed()))
                .containsExactly(2L, 4L, 6L, 8L, 10L);
        assertThat(log().require(5).author().via()).isEqualTo(Via.AGENT);
        assertThat(log().require(7).author().user()).isEqualTo("one");
        assertThat(changes(11, ONE)).containsExactly("system/contact: crashed > b");
        rollBack(ONE, 4, false);
        assertThat(store.contact()).isEqualTo("timed out");
    }

    @Test
    void aRollbackReachesEveryCommitOfARandomPast() throws Exception {
        Random random = new Random(16);
        Map<Long, Container> past = new HashMap<>();
        store.edit(tunnel("t", "merge", 6635));
        past.put(1L, store.datastore.running().root());
        for (int step = 0; step < 150; step++) {
            int n = random.nextInt(6);
            switch (random.nextInt(9)) {
                case 0 -> store.edit(pseudowires(n, n + 2, "<description>d" + step + "</description>"));
                case 1 -> store.edit(delete("p" + n));
                case 2 -> store.edit(pseudowires(n, n + 1, key("k" + step)));
                case 3 -> store.edit(TestStore.rules(n, n + 2) + contact("c" + step));
                case 4 ->
                    store.edit("<ldp xmlns='urn:vccvd:ldp' nc:operation='"
                            + (n < 3 ? "remove'>" : "merge'><lsr-id>10.0.0." + n + "</lsr-id>") + "</ldp>");
                case 5 ->
                    store.edit("<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm' nc:operation='remove'/>");
                case 6 -> crash();
                default -> {
                    long id = 1 + random.nextLong(log().lastId());
                    rollBack(ONE, id, true);
                    assertThat(store.datastore.running().root()).isEqualTo(past.get(id));
                }
            }
            past.put(log().lastId(), store.datastore.running().root());
        }
        assertThat(causes()).containsOnly(Cause.EDIT, Cause.ROLLBACK).hasSize((int) log().lastId());
    }

    @Test
    void whatARollbackCreatesAgainGetsItsOldIndex() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 3, ""));
        List<Indexes.Assignment> numbers = store.datastore.running().indexes().all();
        store.edit(delete("p1"));
        store.edit(pseudowires(5, 6, ""));
        crash();
        assertThat(rollBack(ONE, 1, false).id()).contains(4L);
        assertThat(store.datastore.running().indexes().all()).isEqualTo(numbers);
        assertThat(log().require(4).restored()).contains(1L);
        assertThat(rollBack(ONE, 1, false).id()).isEmpty();
    }

    @Test
    void credentialsStayUnlessAskedFor() throws Exception {
        String target =
                "<snmp><target><name>nms</name><address>192.0.2.1</address><community>%s</community></target></snmp>";
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 2, key("old")));
        store.edit(system("<contact>a</contact><user><name>gone</name><password>$0$secret</password></user>"));
        store.edit(community("leaked", "old"));
        store.edit(system(target.formatted("leaked")));
        Container earlier = store.datastore.running().root();
        store.edit(pseudowires(0, 1, key("new") + "<description>x</description>"));
        store.edit(delete("p1") + TestStore.rules(0, 1));
        store.edit(community("fresh", "new"));
        store.edit(system(target.formatted("fresh")));
        store.edit(system("<contact>b</contact><user nc:operation='delete'><name>gone</name></user>"
                + "<snmp><community nc:operation='delete'><name>leaked</name></community></snmp>"));
        Container present = store.datastore.running().root();

        rollBack(ONE, 4, false);
        Container root = store.datastore.running().root();
        assertThat(store.contact()).isEqualTo("a");
        assertThat(root.list("system/user").size()).isZero();
        assertThat(root.child("system/snmp")).isEqualTo(present.child("system/snmp"));
        assertThat(root.child("nacm")).isEqualTo(present.child("nacm"));
        assertThat(root.list("pseudowires/pseudowire").stream()
                        .map(entry -> entry.has("description") + " "
                                + entry.list("vccv/bfd/authentication/key")
                                        .get("1")
                                        .orElseThrow()
                                        .text("secret")))
                .containsExactly("false new", "false old");

        rollBack(ONE, 4, true);
        assertThat(store.datastore.running().root()).isEqualTo(earlier);
    }

    @Test
    void keysThatHaveMovedToAProfileAreNotLostWithIt() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 1, key("old")));
        store.edit(
                "<bfd-profiles xmlns='urn:vccvd:pseudowire'><bfd-profile><name>safe</name><authentication><key><id>1</id>"
                        + "<secret>new</secret></key></authentication></bfd-profile></bfd-profiles>"
                        + pseudowires(
                                0,
                                1,
                                "<vccv><bfd><profile>safe</profile><authentication nc:operation='delete'/></bfd></vccv>"));
        rollBack(ONE, 1, false);
        assertThat(store.datastore.running().root())
                .isEqualTo(TestStore.content(tunnel("t", "merge", 6635) + pseudowires(0, 1, key("new"))));
    }

    @Test
    void accessRulesAndLocksApply() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 2, ""));
        store.edit("<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><groups><group><name>g</name>"
                + "<user-name>guest</user-name></group></groups><rule-list><name>l</name><group>g</group><rule><name>r</name>"
                + "<path xmlns:p='urn:vccvd:pseudowire'>/p:pseudowires/p:pseudowire[p:name='p1']</path><action>deny</action>"
                + "</rule></rule-list></nacm>");
        store.edit(pseudowires(0, 2, "<description>#</description>") + community("c", "hush"));
        assertThat(changes(3, ONE))
                .contains("system/snmp/community \"c\", secret: - > (secret)", "pseudowire \"p1\", description: - > 1");
        assertThat(changes(3, GUEST))
                .containsExactly("system/snmp/community \"c\": - > ", "pseudowire \"p0\", description: - > 0");
        assertThat(refusal(() -> rollBack(GUEST, 2, false))).isEqualTo(ErrorTag.ACCESS_DENIED);
        store.datastore.lock(TWO, Target.RUNNING);
        assertThat(refusal(() -> rollBack(ONE, 2, false))).isEqualTo(ErrorTag.IN_USE);
        assertThat(log().lastId()).isEqualTo(3);
    }

    @Test
    void aChangeOfTheAccessRulesIsShownToWhoeverMayReadThem() throws Exception {
        store.edit(TestStore.rules(0, 1));
        store.edit(TestStore.nacm("<rule><name>r0</name><action>permit</action></rule>"));
        assertThat(changes(2, ONE)).singleElement().asString().endsWith("action: deny > permit");
        assertThat(changes(2, GUEST)).isEmpty();
    }

    private void rename(Origin origin, String oldName, String newName) throws DataException {
        List<Indexes.Assignment> wishes = new ArrayList<>();
        var _ = store.datastore.change(
                origin, now -> Rename.apply(now, oldName, newName, wishes), wishes, Confirmation.NONE, false);
    }

    /** Puts the guest under these rules alone. */
    private void restrictGuest(String... rules) throws DataException {
        store.edit(
                "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm' nc:operation='replace'><groups><group><name>g</name>"
                        + "<user-name>guest</user-name></group></groups><rule-list><name>l</name><group>g</group>"
                        + String.join("", rules) + "</rule-list></nacm>");
    }

    private static String rule(String name, String path, String action) {
        return "<rule><name>%s</name><path xmlns:p='urn:vccvd:pseudowire' xmlns:a='urn:vccvd:alarms'>%s</path><action>%s</action></rule>"
                .formatted(name, path, action);
    }

    private static String deny(String pseudowire) {
        return rule(pseudowire, "/p:pseudowires/p:pseudowire[p:name='" + pseudowire + "']", "deny");
    }

    @Test
    void aRenameCannotTakeAServiceOutOfAnAccessRule() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 2, ""));
        String permitAll = rule("all", "/p:pseudowires", "permit");
        for (String rules : List.of(
                deny("p0"),
                deny("p0") + permitAll + deny("new"),
                deny("p0") + deny("new").replace("deny", "permit"),
                rule("p0", "/a:alarms/a:alarm[a:resource='p0']", "deny"),
                rule("p0", "/p:pseudowires/p:pseudowire[p:name='p0']/p:mtu", "deny") + permitAll)) {
            restrictGuest(rules);
            assertThatThrownBy(() -> rename(ONE, "p0", "new"), rules)
                    .hasMessageContainingAll("rule \"p0\"", "give both names the same rules");
        }
        assertThatThrownBy(() -> rename(GUEST, "p0", "new")).hasMessageContaining("this user cannot read");
        rename(GUEST, "p1", "unguarded");

        restrictGuest(deny("p0"), deny("other"), deny("new"), permitAll);
        rename(ONE, "p0", "new");
        assertThat(changes(log().lastId(), GUEST)).isEmpty();
    }

    @Test
    void norCanTheRollbackOfOneUnlessTheRulesGoBackToo() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 1, ""));
        rename(ONE, "p0", "new");
        restrictGuest(deny("new"));
        assertThatThrownBy(() -> rollBack(ONE, 1, false)).hasMessageContaining("give both names the same rules");
        assertThat(rollBack(ONE, 1, true).id()).contains(4L);
    }

    @Test
    void aRenameOrItsRollbackWaitsForTheCandidatesChangesToEitherName() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 1, ""));
        rename(ONE, "p0", "new");
        store.edit(TWO, Target.CANDIDATE, pseudowires(5, 6, ""));
        assertThat(refusal(() -> rename(ONE, "new", "p5"))).isEqualTo(ErrorTag.IN_USE);
        store.edit(TWO, Target.CANDIDATE, pseudowires(0, 1, "<mtu>1400</mtu>").replace("p0", "new"));
        assertThat(refusal(() -> rename(ONE, "new", "p6"))).isEqualTo(ErrorTag.IN_USE);
        assertThat(refusal(() -> rollBack(ONE, 1, false))).isEqualTo(ErrorTag.IN_USE);
    }

    @Test
    void aServiceThatComesBackDoesNotGetTheKeysOfTheOneThatTookItsName() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 2, key("key of #")));
        Container earlier = store.datastore.running().root();
        store.edit(delete("p1"));
        rename(ONE, "p0", "p1");
        rollBack(ONE, 1, false);
        assertThat(store.datastore.running().root()).isEqualTo(earlier);
    }

    @Test
    void damageToAFileNeverYieldsAWrongConfiguration() throws Exception {
        for (String name : List.of("a", "b")) {
            store.edit(contact(name));
        }
        store.edit(system("<location>c</location>"));
        store.clock.settle();
        byte[] sound = Files.readAllBytes(file(2));
        int refused = 0;
        for (int at = 0; at < sound.length; at += 23) {
            byte[] damaged = sound.clone();
            damaged[at] ^= 0x10;
            Files.write(file(2), damaged);
            crash();
            try {
                Commit commit = store.datastore
                        .rollBack(ONE, new Rollback(log(), 1, true), Confirmation.NONE, true)
                        .commit();
                assertThat(commit.after().root()).isEqualTo(TestStore.content(contact("a")));
            } catch (DataException e) {
                assertThat(e).hasMessageContaining("log");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(5);
        Files.delete(file(2));
        crash();
        assertThatThrownBy(() -> rollBack(ONE, 1, true)).hasMessageContaining("has lost a change");
        store.edit(contact("d"));
        rollBack(ONE, 3, true);
        assertThat(store.contact()).isEqualTo("b");
    }

    @Test
    void aLogThatCannotBeWrittenFailsNoCommitAndCatchesUp() throws Exception {
        Files.writeString(directory.resolve("commits"), "in the way");
        crash();
        store.edit(contact("a"));
        store.edit(contact("b"));
        store.clock.settle();
        assertThat(log().fault()).contains("a file is in the way");
        assertThat(changes(2, ONE)).containsExactly("system/contact: a > b");
        Files.delete(directory.resolve("commits"));
        store.clock.advance(Duration.ofSeconds(5));
        assertThat(log().fault()).isEmpty();
        assertThat(List.of(file(1), file(2))).allMatch(Files::exists);
    }

    /** Writes to the journal as a release without a log does. */
    private void editWithoutLog(String xml) throws Exception {
        stop();
        try (StateDirectory state = StateDirectory.open(directory)) {
            Running running = new Running(new Journal(state), 1L << 40);
            Optional<Commit> stored = running.planStart((_, _, _) -> {});
            stored.ifPresent(commit -> running.publish(commit.after(), Footprint.NONE, true));
            Container root = TestStore.parse(xml).applyTo(running.current().root());
            running.store(running.plan(root, ONE, List.of(), Commit.Kind.EDIT), true, Optional.empty());
        }
        start();
    }

    @Test
    void whatAReleaseWithoutALogDidIsNoticed() throws Exception {
        editWithoutLog(contact("old"));
        assertThat(log().ids()).isEmpty();
        store.edit(contact("a"));
        editWithoutLog(contact("unseen"));
        assertThat(causes()).containsExactly(Cause.EDIT, Cause.UNRECORDED);
        assertThat(changes(2, ONE)).containsExactly("system/contact: a > unseen");
        rollBack(ONE, 0, false);
        assertThat(store.contact()).isEqualTo("old");
    }

    @Test
    void theOldestCommitsGoAtTheLimits() throws Exception {
        Delta delta = Delta.between(
                JournalRecord.Stored.EMPTY, new JournalRecord.Stored(TestStore.content(contact("a")), Indexes.EMPTY));
        for (long limit : new long[] {CommitLog.MAX_BYTES, 10_000}) {
            try (StateDirectory state = StateDirectory.open(directory.resolve("limit" + limit))) {
                CommitLog log = new CommitLog(state, store.clock, limit);
                int count = limit == CommitLog.MAX_BYTES ? CommitLog.MAX_COMMITS + 5 : 40;
                for (int i = 0; i < count; i++) {
                    log.add(log.describe(Purpose.edit(ONE), delta, true), delta);
                }
                store.clock.settle();
                Map<Long, Long> files = new CommitFolder(state).list();
                assertThat(files.keySet())
                        .containsExactlyInAnyOrderElementsOf(log.ids())
                        .hasSizeBetween(5, count - 5);
                assertThat(files.values().stream().mapToLong(size -> size).sum())
                        .isLessThanOrEqualTo(limit);
                assertThat(log.lastId()).isEqualTo(count);
            }
        }
    }

    @Test
    void aFileDoesNotGrowWithTheConfiguration() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 10, ""));
        store.edit(pseudowires(1, 2, "<description>a</description>"));
        store.edit(pseudowires(10, 1000, ""));
        store.edit(pseudowires(2, 3, "<description>a</description>"));
        store.clock.settle();
        assertThat(Files.size(file(4))).isLessThan(Files.size(file(2)) + 50);
    }

    /** The logs that are on users' disks hold fingerprints. */
    @Test
    void fingerprintsStayTheSameInEveryRelease() throws Exception {
        store.edit(tunnel("t", "merge", 6635) + pseudowires(0, 1, key("k")) + TestStore.rules(0, 2));
        assertThat(log().require(1).after()).isEqualTo(-3566532926401361479L);
    }
}
