package io.vccvd.agent.history;

import static io.vccvd.agent.history.Change.Kind.ADDED;
import static io.vccvd.agent.history.Change.Kind.AGENT_STARTED;
import static io.vccvd.agent.history.Change.Kind.AGENT_STOPPED;
import static io.vccvd.agent.history.Change.Kind.ALARM_CLEARED;
import static io.vccvd.agent.history.Change.Kind.ALARM_RAISED;
import static io.vccvd.agent.history.Change.Kind.CLOCK_STEPPED;
import static io.vccvd.agent.history.Change.Kind.DELETED;
import static io.vccvd.agent.history.Change.Kind.DOWN;
import static io.vccvd.agent.history.Change.Kind.GAP;
import static io.vccvd.agent.history.Change.Kind.RENAMED;
import static io.vccvd.agent.history.Change.Kind.SUMMARY;
import static io.vccvd.agent.history.Change.Kind.UP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.vccvd.agent.managed.event.Alarms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration HOUR = Duration.ofHours(1);

    @TempDir
    Path directory;

    private static void outage(Site site, String name, int seconds) {
        site.down(name);
        site.pass(seconds);
        site.up(name);
        site.pass(seconds);
    }

    private static void assertSeconds(long millis, long seconds) {
        assertThat(millis).isCloseTo(1000 * seconds, within(20L));
    }

    private static List<Alarms.Severity> alarms(Site site) {
        return site.alarms.byNumber().values().stream()
                .filter(alarm -> alarm.type() == Alarms.Type.HISTORY_UNWRITABLE)
                .map(Alarms.Alarm::severity)
                .toList();
    }

    @Test
    void aRenameKeepsThePastAndANewServiceOfAnOldNameHasNone() {
        Site site = new Site(directory, SECOND);
        site.alarms.set(Alarms.Type.PSEUDOWIRE_DOWN, "red", Alarms.Severity.MAJOR, "heard before its service");
        outage(site, "red", 3);
        site.rename("red", "blue");
        site.pass(1);
        site.alarms.repeatClearing(Alarms.Type.PSEUDOWIRE_DOWN, "blue", "up");
        site.restart();
        site.pass(1);
        site.delete("blue");
        site.pass(5);
        List<Change.Kind> past = List.of(
                AGENT_STARTED,
                ADDED,
                DOWN,
                ALARM_RAISED,
                UP,
                RENAMED,
                ALARM_CLEARED,
                AGENT_STOPPED,
                AGENT_STARTED,
                DELETED);
        assertThat(site.events("blue")).isEqualTo(past);
        assertSeconds(site.total("blue").tally().length(), 8);

        site.up("blue");
        site.pass(2);
        site.restart();
        assertThat(site.events("blue")).containsOnly(AGENT_STARTED, AGENT_STOPPED, ADDED, UP);
        assertThat(site.total("blue").tally().down()).isZero();
        Past all = site.past();
        assertThat(all.named("red", false)).isEmpty();
        assertSeconds(
                new Timeline(all.named("blue", true).getFirst(), all.present())
                        .between(Instant.EPOCH, site.clock.now())
                        .orElseThrow()
                        .tally()
                        .down(),
                3);
    }

    @Test
    void aServiceThatIsGoneAfterARestartWasDeleted() {
        Site site = new Site(directory, SECOND);
        outage(site, "blue", 2);
        site.kill();
        site.delete("blue");
        site.up("blue");
        site.start();
        assertThat(site.events("blue")).doesNotContain(DOWN);
        assertThat(site.past().named("blue", true)).hasSize(1);
    }

    @Test
    void aFlappingServiceKeepsItsTotalsAndPushesOutNobodyElse() throws IOException {
        Site site = new Site(directory, HOUR);
        site.limits = new Limits(Duration.ofDays(92), 60_000);
        site.restart();
        Instant start = site.clock.now();
        List<String> flapping = List.of("a", "b", "c");
        outage(site, "quiet", 15);
        List<Change.Kind> quiet = site.events("quiet");
        for (int i = 0; i < 6000; i++) {
            flapping.forEach(site::down);
            site.pass(i == 100 ? 50 : 20);
            flapping.forEach(site::up);
            site.pass(i == 100 ? 10 : 40);
            assertThat(Files.size(site.changes())).isLessThan(40_000);
        }
        site.restart();

        assertThat(site.events("quiet")).startsWith(quiet.toArray(Change.Kind[]::new));
        assertThat(site.events("a"))
                .contains(SUMMARY)
                .containsSubsequence(DOWN, UP, DOWN, UP)
                .hasSizeLessThan(2000);
        Tally tally = site.total("a").tally();
        assertThat(tally.outages()).isEqualTo(6000);
        assertSeconds(tally.down(), 6000 * 20 + 30);
        assertSeconds(tally.longest(), 50);

        // Periods that meet within a summary still share its time out between them.
        Timeline timeline = site.timeline("a");
        Instant middle = start.plusSeconds(50_123);
        Timeline.Availability before = timeline.between(start, middle).orElseThrow();
        Timeline.Availability after = timeline.between(middle, site.clock.now()).orElseThrow();
        assertThat(before.until()).isEqualTo(after.since()).isNotEqualTo(middle);
        assertThat(before.tally().then(after.tally())).isEqualTo(tally);
    }

    @Test
    void oneServiceHasALimitOfItsOwnAndItsQuarterHoursStayExact() {
        Site site = new Site(directory, HOUR);
        Instant start = site.clock.now();
        IntStream.range(0, 15_000).forEach(_ -> outage(site, "blue", 1));
        site.restart();
        assertThat(site.past().named("blue", false).getFirst().size()).isLessThanOrEqualTo(Limits.TRACK_BYTES);
        Tally quarter = site.timeline("blue")
                .between(start.plusSeconds(900), start.plusSeconds(1800))
                .orElseThrow()
                .tally();
        assertThat(List.of(quarter.outages(), quarter.down(), quarter.up())).containsExactly(450L, 450_000L, 450_000L);
    }

    @Test
    void whatIsTooOldLeavesTheDiskAndItsStateRemains() throws IOException {
        Site site = new Site(directory, HOUR);
        site.limits = new Limits(Duration.ofDays(2), 48 << 20);
        site.restart();
        outage(site, "former", 5);
        site.delete("former");
        site.down("blue");
        site.pass(HOUR);
        assertThat(Files.readString(site.changes(), ISO_8859_1)).contains("former");
        site.pass(Duration.ofDays(4));
        assertThat(Files.readString(site.changes(), ISO_8859_1)).doesNotContain("former");
        assertThat(site.events("blue")).isEmpty();
        assertSeconds(site.total("blue").tally().down(), 2 * 86_400);
    }

    @Test
    void endlessDeletionsStayWithinTheLimitAndSpareTheLiving() {
        Site site = new Site(directory, HOUR);
        site.limits = new Limits(Duration.ofDays(92), 90_000);
        site.restart();
        outage(site, "blue", 5);
        for (int i = 0; i < 2000; i++) {
            outage(site, "gone" + i, 20);
            site.delete("gone" + i);
        }
        site.pass(HOUR);
        assertThat(site.changes().toFile().length()).isLessThan(60_000);
        assertThat(site.events("blue")).contains(ADDED, DOWN, UP);
        assertThat(site.events("gone1999")).contains(DOWN, DELETED);
        assertThat(site.past().named("gone0", true)).isEmpty();
    }

    @Test
    void aStepOfTheClockMovesDatesAndNoDuration() {
        Site site = new Site(directory, SECOND);
        site.down("blue");
        site.pass(3);
        site.clock.step(HOUR.negated());
        site.pass(4);
        site.up("blue");
        assertThat(site.events("blue")).containsSubsequence(DOWN, CLOCK_STEPPED, UP);
        assertThat(site.total("blue").since()).isEqualTo(site.clock.now().minusSeconds(7));
        assertSeconds(site.total("blue").tally().down(), 7);
    }

    @Test
    void aWholeRunWithTheClockYearsBehindDoesNotDragTheRunsBeforeItBack() {
        Site site = new Site(directory, SECOND);
        Instant start = site.clock.now();
        outage(site, "blue", 3);
        for (int days : new int[] {-20_000, 20_000}) {
            site.stop();
            site.clock.step(Duration.ofDays(days));
            site.pass(100);
            site.start();
            outage(site, "blue", 3);
        }
        assertThat(site.total("blue").since()).isEqualTo(start);
        assertSeconds(site.total("blue").tally().down(), 9);
        assertSeconds(site.total("blue").notRunning(), 200);
    }

    /** A folder in the draft's place makes every write fail, even for root, once the file has to be replaced. */
    private Path block(Site site) throws IOException {
        Path obstacle = Files.createDirectories(site.changes().resolveSibling(HistoryFiles.CHANGES + ".new/x"));
        Files.write(site.changes(), new byte[1], StandardOpenOption.APPEND);
        return obstacle;
    }

    @Test
    void whatCouldNotBeWrittenIsWrittenLater() throws IOException {
        Site site = new Site(directory, SECOND);
        Path obstacle = block(site);
        outage(site, "blue", 3);
        assertThat(alarms(site)).containsExactly(Alarms.Severity.MINOR);
        Files.delete(obstacle);
        site.pass(1);
        assertThat(alarms(site)).isEmpty();
        site.kill();
        site.start();
        assertThat(site.events("blue")).doesNotContain(GAP);
        assertSeconds(site.total("blue").tally().down(), 3);
    }

    @Test
    void whatWasNeverWrittenIsAGapAndIsNotUp() throws IOException {
        Site site = new Site(directory, SECOND);
        site.up("blue");
        site.pass(20);
        Path obstacle = block(site);
        outage(site, "blue", 3);
        site.restart();
        site.pass(4);
        site.kill();
        Files.delete(obstacle);
        site.start();
        assertThat(site.events("blue")).contains(GAP);
        Timeline.Availability total = site.total("blue");
        assertSeconds(total.tally().up(), 20);
        assertSeconds(total.tally().unknown(), 10);
        assertSeconds(total.notRunning(), 10);
    }

    @Test
    void anyDamageIsToldAndNeverTurnsAnOutageIntoTimeUp() throws IOException {
        Site first = new Site(Files.createDirectory(directory.resolve("sound")), SECOND);
        for (int i = 0; i < 6; i++) {
            outage(first, i % 2 == 0 ? "blue" : "green", 2);
            if (i == 2) {
                first.restart();
            }
        }
        long up = first.total("blue").tally().up();
        first.stop();
        byte[] sound = Files.readAllBytes(first.changes());
        Random random = new Random(1);
        int partlyKept = 0;
        for (int i = 0; i < 40; i++) {
            byte[] bytes = i % 4 == 0 ? Arrays.copyOf(sound, random.nextInt(sound.length)) : sound.clone();
            if (i % 4 != 0) {
                bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
            }
            Path alive = first.changes().resolveSibling(HistoryFiles.ALIVE);
            byte[] lastSeen = Files.readAllBytes(alive);
            Files.write(first.changes(), bytes);
            first.start();
            assertThat(alarms(first)).as("case %d", i).containsExactly(Alarms.Severity.WARNING);
            assertThat(first.events("blue")).as("case %d", i).contains(GAP);
            Tally tally = first.total("blue").tally();
            assertThat(tally.up()).as("case %d", i).isLessThanOrEqualTo(up + 2);
            partlyKept += tally.outages() > 0 ? 1 : 0;
            first.kill();
            Files.write(alive, lastSeen);
        }
        assertThat(partlyKept).isGreaterThan(20);
    }

    @Test
    void filesThatWereBothEmptiedAreDamaged() throws IOException {
        Site site = new Site(directory, SECOND);
        outage(site, "blue", 2);
        site.stop();
        Files.write(site.changes(), new byte[0]);
        Files.write(site.changes().resolveSibling(HistoryFiles.ALIVE), new byte[0]);
        site.start();
        assertThat(alarms(site)).containsExactly(Alarms.Severity.WARNING);
        assertThat(site.events("blue")).contains(GAP);
    }

    @ParameterizedTest
    @ValueSource(strings = {HistoryFiles.ALIVE, HistoryFiles.CHANGES})
    void damageAtTheEndCostsAnHourAtMostOfTheQuietTimeBeforeIt(String name) throws IOException {
        Site site = new Site(directory, Duration.ofMinutes(10));
        site.up("blue");
        site.pass(HOUR.multipliedBy(10).plusMinutes(30));
        if (name.equals(HistoryFiles.CHANGES)) {
            site.down("blue");
        }
        site.stop();
        Path file = site.changes().resolveSibling(name);
        byte[] bytes = Files.readAllBytes(file);
        Files.write(file, Arrays.copyOf(bytes, name.equals(HistoryFiles.ALIVE) ? 5 : bytes.length - 20));
        site.start();
        assertThat(alarms(site)).containsExactly(Alarms.Severity.WARNING);
        assertThat(Duration.ofMillis(site.total("blue").tally().up())).isGreaterThan(HOUR.multipliedBy(9));
    }

    @Test
    void anAdditionThatACrashCutShortIsNoDamage() throws IOException {
        Site site = new Site(directory, SECOND);
        outage(site, "blue", 2);
        site.kill();
        Files.write(site.changes(), Arrays.copyOf(Frames.mark(99_999), 11), StandardOpenOption.APPEND);
        site.start();
        assertThat(alarms(site)).isEmpty();
        assertThat(site.events("blue")).containsExactly(AGENT_STARTED, ADDED, DOWN, UP, AGENT_STOPPED, AGENT_STARTED);
    }

    @Test
    void theAlarmOfDamageEndsAfterAnHour() throws IOException {
        Site site = new Site(directory, Duration.ofMinutes(10));
        site.stop();
        Files.writeString(site.changes().resolveSibling(HistoryFiles.ALIVE), "rubbish");
        site.start();
        assertThat(alarms(site)).containsExactly(Alarms.Severity.WARNING);
        site.pass(HOUR);
        assertThat(alarms(site)).isEmpty();
    }

    @Test
    void tenThousandServicesHaveTwoFiles() throws IOException {
        Site site = new Site(directory, SECOND);
        IntStream.range(0, 10_000).forEach(i -> site.up("pw" + i));
        site.restart();
        assertThat(site.changes().getParent().toFile().list()).containsExactlyInAnyOrder("alive", "changes-1");
        assertThat(Files.size(site.changes())).isLessThan(10_000 * 40);
        assertThat(site.past().tracks()).hasSize(10_000);
    }
}
