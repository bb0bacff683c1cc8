package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.contact;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    @TempDir
    Path directory;

    private byte[] extentBeforeLastCommit;

    private Path extent() {
        return directory.resolve(JournalExtent.FILE);
    }

    private Path journal() {
        return directory.resolve(Journal.FILE);
    }

    /** Returns the size of the file before the last commit. */
    private int commitTwice() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(contact("first"));
            int size = (int) Files.size(journal());
            extentBeforeLastCommit = Files.readAllBytes(extent());
            store.edit(contact("second"));
            return size;
        }
    }

    @Test
    void aCommitCutShortAtAnyByteIsDroppedWhole() throws Exception {
        int before = commitTwice();
        byte[] whole = Files.readAllBytes(journal());
        for (int length = before; length < whole.length; length += 7) {
            Files.write(journal(), Arrays.copyOf(whole, length));
            Files.write(extent(), extentBeforeLastCommit);
            try (TestStore store = new TestStore(directory)) {
                assertThat(store.contact()).isEqualTo("first");
                store.edit(contact("third"));
            }
            try (TestStore store = new TestStore(directory)) {
                assertThat(store.contact()).isEqualTo("third");
            }
        }
    }

    @Test
    void theLossOfAnyAcknowledgedByteStopsTheStart() throws Exception {
        int before = commitTwice();
        byte[] whole = Files.readAllBytes(journal());
        for (int length : List.of(0, 20, before - 1, before, before + 40, whole.length - 1)) {
            Files.write(journal(), Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> new TestStore(directory))
                    .as(length + " bytes")
                    .hasMessageContaining("To recover");
        }
        Files.write(journal(), Arrays.copyOf(Arrays.copyOf(whole, before), whole.length));
        assertThatThrownBy(() -> new TestStore(directory)).as("an end of zeros").hasMessageContaining("To recover");
    }

    @Test
    void aShorterJournalFromAReleaseThatKeepsNoExtentIsNotTakenForDamage(@TempDir Path other) throws Exception {
        try (TestStore store = new TestStore(other)) {
            store.edit(contact("a"));
            Files.delete(other.resolve(Journal.FILE));
            store.edit(contact("b"));
        }
        commitTwice();
        assertThat(Files.size(other.resolve(Journal.FILE))).isLessThan(Files.size(journal()));
        Files.write(journal(), Files.readAllBytes(other.resolve(Journal.FILE)));
        try (TestStore store = new TestStore(directory)) {
            assertThat(store.contact()).isEqualTo("b");
        }
    }

    @Test
    void aJournalThatIsEmptiedUnderTheAgentIsWrittenAfreshWithoutConfirmingAnything() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(contact("confirmed"));
            store.edit(TestStore.ONE, Target.CANDIDATE, contact("unconfirmed"));
            store.datastore.commit(
                    TestStore.ONE,
                    new Confirmation(Optional.of(Duration.ofHours(1)), Optional.empty(), Optional.empty()));
            Files.write(journal(), new byte[0]);
            store.edit(contact("also unconfirmed"));
        }
        try (TestStore store = new TestStore(directory)) {
            assertThat(store.contact()).isEqualTo("confirmed");
        }
    }

    @Test
    void damageStopsTheStartAndIsNeverOverwritten() throws Exception {
        commitTwice();
        byte[] whole = Files.readAllBytes(journal());
        for (int at : IntStream.range(0, whole.length)
                .filter(i -> i % 5 == 0 || whole[i] == '\n')
                .toArray()) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 4;
            Files.write(journal(), damaged);
            assertThatThrownBy(() -> new TestStore(directory))
                    .as("byte " + at)
                    .isInstanceOf(StateException.class)
                    .hasMessageContaining("To recover");
            assertThat(journal()).hasBinaryContent(damaged);
        }
    }

    @Test
    void compactionKeepsTheConfigurationAndNeverReusesAnIndex() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(TestStore.tunnel("kept", "create", 1));
            store.edit(TestStore.tunnel("gone", "create", 2));
            store.edit(TestStore.tunnel("gone", "delete", 2));
            for (int round = 0; round < 30; round++) {
                String secret = String.valueOf(round).repeat(100);
                store.edit(TestStore.system(IntStream.range(0, 200)
                        .mapToObj(i ->
                                "<community><name>c%d</name><secret>%s-%d</secret></community>".formatted(i, secret, i))
                        .collect(joining("", "<snmp>", "</snmp>"))));
            }
        }
        assertThat(Files.size(journal())).isLessThan(1 << 20);
        try (TestStore store = new TestStore(directory)) {
            assertThat(store.datastore
                            .running()
                            .system()
                            .list("snmp/community")
                            .get("c7")
                            .orElseThrow()
                            .text("secret"))
                    .startsWith("2929");
            assertThat(store.datastore.running().indexes().numberOf(Indexes.Kind.TUNNEL, "kept"))
                    .isEqualTo(1);
            assertThat(store.datastore.running().indexes().next(Indexes.Kind.TUNNEL))
                    .isEqualTo(3);
        }
    }

    @Test
    void anAccessRuleWithAnIdentityInItsPathIsReadBack() throws Exception {
        Configuration stored;
        try (TestStore store = new TestStore(directory)) {
            store.edit(TestStore.nacm("<rule><name>r</name><action>deny</action>"
                    + "<path xmlns:l='urn:ietf:params:xml:ns:yang:ietf-yang-library' xmlns:d='urn:ietf:params:xml:ns:yang:ietf-datastores'>"
                    + "/l:yang-library/l:datastore[l:name='d:running']</path></rule>"));
            stored = store.datastore.running();
        }
        try (TestStore store = new TestStore(directory)) {
            assertThat(store.datastore.running().root()).isEqualTo(stored.root());
        }
    }

    /** Release 0.1.0 wrote the module's name there, and declared no prefix for it. */
    @Test
    void aStoredPathMayNameAnIdentityByItsModule() throws Exception {
        String record = "<commit confirmed='true'><config>"
                + TestStore.nacm("<rule><name>r</name><action>deny</action>"
                        + "<path xmlns:l='urn:ietf:params:xml:ns:yang:ietf-yang-library'>"
                        + "/l:yang-library/l:datastore[l:name='ietf-datastores:running']</path></rule>")
                + "</config></commit>";
        JournalRecord.Stored read = JournalRecord.replay(
                        new ByteArrayInputStream(record.getBytes(StandardCharsets.UTF_8)),
                        new JournalRecord.Stored(Configuration.empty().root(), Indexes.EMPTY))
                .stored();
        assertThat(read.root()
                        .list("nacm/rule-list")
                        .get("l")
                        .flatMap(list -> list.list("rule").get("r")))
                .hasValueSatisfying(rule -> assertThat(rule.text("path"))
                        .isEqualTo("/ietf-yang-library:yang-library/datastore[name='ietf-datastores:running']"));
    }

    @Test
    void aLaterFormatIsRefused() throws Exception {
        commitTwice();
        Files.writeString(directory.resolve("format"), "vccvd state format 3\n");
        assertThatThrownBy(() -> new TestStore(directory)).hasMessageContaining("has state format 3, which is newer");
    }
}
