package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StoredState;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    private static final Instant NOW = Instant.parse("2027-03-01T00:00:00Z");
    private static final String TOP = "vccvd-backup/";

    @TempDir
    Path home;

    private final List<String> warnings = new ArrayList<>();
    private Path old;
    private Path fresh;
    private Path file;
    private Site site;

    @BeforeEach
    void start() throws Exception {
        old = home.resolve("old");
        fresh = home.resolve("fresh");
        file = home.resolve("backup.tar.gz");
        site = new Site(old);
        site.commit("first");
        Files.createDirectories(old.resolve("history"));
        Files.writeString(old.resolve("history/changes-1"), "the past");
    }

    @AfterEach
    void stop() throws IOException {
        site.close();
    }

    private void backUp(boolean overwrite) throws IOException {
        Backup.write(old, file, overwrite, new Manifest("1.0", NOW), warnings::add);
    }

    private boolean restore(Path into, boolean overwrite) throws IOException {
        return Restore.of(file).into(into, overwrite, Optional.empty(), 0, NOW);
    }

    private static String contactIn(Path directory) throws IOException {
        return StoredState.configuration(directory).orElseThrow().text("system/contact");
    }

    private static Map<String, String> contents(Path directory) throws IOException {
        Map<String, String> all = new TreeMap<>();
        for (Path path : Scratch.tree(directory)) {
            all.put(
                    directory.relativize(path).toString(),
                    Files.isRegularFile(path) ? Files.readString(path, ISO_8859_1) : "");
        }
        return all;
    }

    @Test
    void whatIsRestoredIsPrivateAndHasTheEngineTheConfigurationAndTheHistory() throws Exception {
        Files.writeString(old.resolve("history/changes-1.new"), "a draft");
        Map<String, String> before = contents(old);
        backUp(false);
        assertThat(contents(old)).isEqualTo(before);
        assertThat(restore(fresh, false)).isFalse();

        assertThat(contactIn(fresh)).isEqualTo("first");
        assertThat(contents(fresh.resolve("history"))).isEqualTo(Map.of("", "", "changes-1", "the past"));
        for (Path path :
                Stream.concat(Stream.of(file), Scratch.tree(fresh).stream()).toList()) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .endsWith("------");
        }
        try (Site restored = new Site(fresh)) {
            assertThat(restored.identity.hex()).isEqualTo(site.identity.hex());
            assertThat(restored.identity.boots()).isGreaterThan(30_000_000);
            restored.commit("second");
        }
        assertThat(contents(home).keySet()).noneMatch(name -> name.contains(".vccvd-"));
        assertThat(warnings).isEmpty();
    }

    @Test
    void anUnconfirmedCommitIsNotEvenInTheArchive() throws Exception {
        site.commitUnconfirmed("on trial");
        site.commit("also on trial");
        backUp(false);
        assertThat(warnings).singleElement().asString().contains("not been confirmed");
        assertThat(entries().values()).noneMatch(content -> content.contains("on trial"));
        restore(fresh, false);
        assertThat(contactIn(fresh)).isEqualTo("first");
    }

    @Test
    void aBackupAmidCommitsHasAllThatWasAcknowledgedBeforeIt() throws Exception {
        AtomicInteger acknowledged = new AtomicInteger();
        AtomicBoolean done = new AtomicBoolean();
        site.commit("0");
        FutureTask<Boolean> writer = new FutureTask<>(() -> {
            while (!done.get() && acknowledged.get() < 2000) {
                site.commit(String.valueOf(acknowledged.get() + 1));
                acknowledged.incrementAndGet();
            }
            return true;
        });
        Thread.ofPlatform().start(writer);
        try {
            for (int round = 0; round < 4; round++) {
                int before = acknowledged.get();
                backUp(true);
                int after = acknowledged.get();
                restore(fresh, true);
                assertThat(Integer.parseInt(contactIn(fresh))).isBetween(before, after + 1);
            }
        } finally {
            done.set(true);
            assertThat(writer.get()).isTrue();
        }
    }

    @Test
    void noCommitIsLostWhenTheJournalIsWrittenAfreshDuringABackup() throws Exception {
        site.commitAfresh("second");
        // The warning about this file comes when the commit log has been listed, and before the journal is copied.
        Files.writeString(old.resolve("commits/.stray"), "");
        Backup.write(old, file, false, new Manifest("1.0", NOW), warning -> {
            if (warnings.isEmpty()) {
                assertThatCode(() -> {
                            site.commit("third");
                            site.commitAfresh("fourth");
                        })
                        .doesNotThrowAnyException();
            }
            warnings.add(warning);
        });
        restore(fresh, false);
        new Site(fresh).close();
        assertThat(contactIn(fresh)).isEqualTo("fourth");
        assertThat(StoredState.commits(fresh)).containsOnlyKeys(1L, 2L, 3L, 4L);
        assertThat(warnings).hasSize(1);
    }

    @Test
    void aHostKeyThatWouldStopTheStartIsRefusedAndAMissingOneIsToldOf() throws Exception {
        backUp(false);
        Map<String, String> sound = entries();
        Path key = old.resolve("ssh_host_ecdsa_key");
        Files.writeString(key, Files.readString(key).substring(0, 100));
        assertThatThrownBy(() -> backUp(true)).hasMessage(key + " is damaged: it is not a private key");
        assertThat(entries()).isEqualTo(sound);
        Files.delete(key);
        backUp(true);
        assertThat(warnings).singleElement().asString().contains(key + " is missing");
        repack(sound, true, all -> all.put(TOP + "state/ssh_host_ed25519_key", ""));
        assertRefused("state/ssh_host_ed25519_key is damaged");
    }

    @Test
    void aFileIsReplacedOnlyOnRequestAndOnlyByASoundBackup() throws Exception {
        Files.writeString(file, "precious");
        assertThatThrownBy(() -> backUp(false)).hasMessageContaining("--force");
        Path journal = old.resolve("running.journal");
        byte[] whole = Files.readAllBytes(journal);
        Files.write(journal, Arrays.copyOf(whole, whole.length - 9));
        assertThatThrownBy(() -> backUp(true)).hasMessageStartingWith(journal + " is damaged");
        assertThat(file).hasContent("precious");
        assertThat(contents(home).keySet()).noneMatch(name -> name.contains(".vccvd-"));
        Files.write(journal, whole);
        backUp(true);
        assertThat(entries()).containsKey(TOP + "manifest");
    }

    @Test
    void aLinkIsNeverFollowed() throws Exception {
        Path other = Files.writeString(home.resolve("other"), "not the agent's");
        Files.createSymbolicLink(old.resolve("history/link"), other);
        backUp(false);
        assertThat(warnings).singleElement().asString().contains("history/link is left out");
        assertThat(entries().values()).doesNotContain("not the agent's");
        Files.createSymbolicLink(old.resolve("notified"), other);
        assertThatThrownBy(() -> backUp(true))
                .hasMessage(old.resolve("notified") + ": it is not a plain file, and a backup follows no link");
    }

    @Test
    void storedStateIsReplacedOnlyOnRequestAndNeverUnderAnAgent() throws Exception {
        backUp(false);
        site.commit("later");
        Files.writeString(old.resolve("history/later"), "not in the backup");
        assertThatThrownBy(() -> restore(old, true)).hasMessageContaining("in use by another vccvd");
        site.close();
        Files.writeString(old.resolve("snmp-engine"), "id " + site.identity.hex() + "\nboots 500000000\n");
        Map<String, String> before = contents(old);
        assertThatThrownBy(() -> restore(old, false)).hasMessageContaining("--force");
        assertThat(contents(old)).isEqualTo(before);

        assertThat(restore(old, true)).isTrue();
        assertThat(contactIn(old)).isEqualTo("first");
        assertThat(old.resolve("history/later")).doesNotExist();
        assertThat(contactIn(old.resolve("before-restore"))).isEqualTo("later");
        site = new Site(old);
        assertThat(site.identity.boots()).isEqualTo(500_000_001);
    }

    @Test
    void anInterruptedRestoreKeepsTheAgentOutUntilItIsRepeated() throws Exception {
        backUp(false);
        site.commit("later");
        site.close();
        Path aside = Files.createDirectory(old.resolve("restoring"));
        Files.writeString(old.resolve("snmp-engine"), "id " + site.identity.hex() + "\nboots 500000000\n");
        Path staged = Files.createDirectory(old.resolve(".restore-1"));
        Files.copy(old.resolve("ssh_host_ed25519_key"), staged.resolve("ssh_host_ed25519_key"));
        for (String name : List.of("format", "snmp-engine", "running.journal")) {
            Files.move(old.resolve(name), aside.resolve(name));
        }
        Files.writeString(old.resolve("format"), "vccvd state format 1\n");
        assertThatThrownBy(() -> StateDirectory.open(old)).hasMessageContaining("was interrupted");
        restore(old, true);
        assertThat(contactIn(old)).isEqualTo("first");
        assertThat(contactIn(old.resolve("before-restore"))).isEqualTo("later");
        site = new Site(old);
        assertThat(site.identity.boots()).isEqualTo(500_000_001);
        assertThat(staged).as("the secrets that it had unpacked").doesNotExist();
    }

    @Test
    void noDamageOrTruncationGoesUnnoticed() throws Exception {
        backUp(false);
        byte[] whole = Files.readAllBytes(file);
        BackupReader.Contents sound = BackupReader.read(file, _ -> OutputStream.nullOutputStream());
        for (int length = whole.length - 1; length >= 0; length -= length > whole.length - 12 ? 1 : 37) {
            Files.write(file, Arrays.copyOf(whole, length));
            assertRefused(length < 2 ? "not a .tar.gz" : "is cut short");
        }
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            byte[] damaged = whole.clone();
            damaged[random.nextInt(whole.length)] ^= (byte) (1 << random.nextInt(8));
            Files.write(file, damaged);
            try {
                // Some bits of gzip mean nothing.
                assertThat(BackupReader.read(file, _ -> OutputStream.nullOutputStream()))
                        .isEqualTo(sound);
            } catch (BadArchiveException _) {
                assertRefused("");
            }
        }
    }

    @Test
    void anArchiveThatWasAlteredOrIsNewerIsRefused() throws Exception {
        backUp(false);
        Map<String, String> sound = entries();
        repack(sound, false, all -> all.put(TOP + "state/history/changes-1", "another past"));
        assertRefused("\"state/history/changes-1\" does not match its checksum");
        repack(sound, false, all -> all.remove(TOP + "state/running.journal"));
        assertRefused("\"state/running.journal\" is missing");
        repack(sound, false, all -> all.put(TOP + "state/notified", ""));
        assertRefused("has no checksum");
        repack(sound, false, all -> all.remove(TOP + "SHA256SUMS"));
        assertRefused("lacks SHA256SUMS");
        repack(sound, true, all -> all.remove(TOP + "state/snmp-engine"));
        assertRefused("state/snmp-engine is missing");
        repack(
                sound,
                true,
                all -> all.computeIfPresent(
                        TOP + "state/running.journal", (_, text) -> text.replace("first", "worst")));
        assertRefused("state/running.journal is damaged");
        repack(sound, true, all -> all.put(TOP + "state/format", "vccvd state format 99\n"));
        assertRefused("state format 99, which is newer");
        repack(sound, true, all -> {
            all.put(TOP + "manifest", "vccvd backup format 2\n");
            all.put(TOP + "state/novelty", "");
        });
        assertRefused("backup format 2, which is newer");
        repack(Map.of("vccvd-support/README.txt", ""), false, _ -> {});
        assertRefused("is not a backup of vccvd");
        repack(sound, true, _ -> {});
        restore(fresh, false);
    }

    @Test
    void oddPathsLinksAndHugeEntriesAreRefused() throws Exception {
        backUp(false);
        Map<String, String> sound = entries();
        for (String name :
                List.of("../escaped", "history/../../escaped", "history//x", "lock", "historyx", "history/a\nb")) {
            repack(sound, false, all -> all.put(TOP + "state/" + name, ""));
            assertRefused("not a file that a backup has");
        }
        repack(sound, false, all -> all.put(home.resolve("escaped").toString(), ""));
        assertRefused("is not a backup of vccvd");
        writeHeader(new TarArchiveEntry("././@LongLink", TarConstants.LF_GNUTYPE_LONGNAME), 1L << 30);
        assertRefused("too many bytes between its files");
        for (byte type : new byte[] {TarConstants.LF_SYMLINK, TarConstants.LF_LINK, TarConstants.LF_FIFO}) {
            writeHeader(new TarArchiveEntry(TOP + "state/history", type), 0);
            assertRefused("not a file that a backup has");
        }
        writeHeader(new TarArchiveEntry(TOP + "state/running.journal"), 5L << 30);
        assertRefused("larger than a backup may be");
        writeHeader(new TarArchiveEntry(TOP + "manifest"), 1 << 20);
        assertRefused("larger than a backup may be");
        assertThat(home.resolve("escaped")).doesNotExist();
    }

    private void assertRefused(String cause) {
        assertThatThrownBy(() -> restore(fresh, true))
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll(file.toString(), cause, "Nothing was changed");
        assertThat(fresh).doesNotExist();
    }

    private Map<String, String> entries() throws IOException {
        Map<String, String> all = new LinkedHashMap<>();
        try (TarArchiveInputStream tar = new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(file)))) {
            while (tar.getNextEntry() != null) {
                all.put(tar.getCurrentEntry().getName(), new String(tar.readAllBytes(), ISO_8859_1));
            }
        }
        return all;
    }

    private void repack(Map<String, String> sound, boolean withNewSums, Consumer<Map<String, String>> change)
            throws IOException {
        Map<String, String> all = new LinkedHashMap<>(sound);
        change.accept(all);
        if (withNewSums) {
            all.remove(TOP + "SHA256SUMS");
            all.put(
                    TOP + "SHA256SUMS",
                    all.entrySet().stream()
                            .map(entry -> DigestUtils.sha256Hex(entry.getValue().getBytes(ISO_8859_1)) + "  "
                                    + entry.getKey().substring(TOP.length()) + "\n")
                            .collect(joining()));
        }
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(file)), UTF_8.name())) {
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            for (Map.Entry<String, String> one : all.entrySet()) {
                TarArchiveEntry entry = new TarArchiveEntry(one.getKey(), true);
                entry.setSize(one.getValue().length());
                tar.putArchiveEntry(entry);
                tar.write(one.getValue().getBytes(ISO_8859_1));
                tar.closeArchiveEntry();
            }
        }
    }

    private void writeHeader(TarArchiveEntry entry, long size) throws IOException {
        byte[] header = new byte[512];
        entry.setSize(size);
        entry.writeEntryHeader(header);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            out.write(header);
            out.write(new byte[64 << 10]);
        }
    }
}
