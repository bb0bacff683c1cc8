package io.vccvd.agent.snmp.usm;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EngineFileTest {
    private static final String ID = "80007ed90501";
    private static final Instant NOW = Instant.parse("2027-03-01T00:00:00Z");

    private record Saved(EngineFile file, Instant time) {}

    /** One copy of the engine runs at a time. Starts come far faster than one a second, and standbys wait for months. */
    @Test
    void everyStartCountsHigherThanAllBeforeItWhateverIsRestored() {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            Instant now = NOW;
            EngineFile active = new EngineFile(ID, 1, false);
            List<Saved> backups = new ArrayList<>(List.of(new Saved(active, now)));
            List<EngineFile> standbys = new ArrayList<>();
            int highest = 1;
            for (int step = 0; step < 200; step++) {
                now = now.plusMillis(random.nextInt(40) == 0 ? random.nextLong(1L << 33) : random.nextInt(300));
                switch (random.nextInt(6)) {
                    case 0 -> backups.add(new Saved(active, now));
                    case 1 -> {
                        Saved backup = backups.get(random.nextInt(backups.size()));
                        standbys.add(backup.file().afterRestore(backup.time(), now, 0));
                    }
                    default -> {
                        if (!standbys.isEmpty() && random.nextInt(3) == 0) {
                            active = standbys.remove(random.nextInt(standbys.size()));
                        }
                        active = EngineFile.parse(active.text()).orElseThrow().started(now);
                        now = now.plus(active.leadOverClock(now));
                        assertThat(active.boots()).as("seed " + seed).isGreaterThan(highest);
                        highest = active.boots();
                    }
                }
            }
        }
    }

    @Test
    void anOrdinaryStartAddsOneAndDoesNotWait() {
        EngineFile next =
                EngineFile.parse("id " + ID + "\nboots 7\n").orElseThrow().started(NOW);
        assertThat(next.text()).isEqualTo("id " + ID + "\nboots 8\n");
        assertThat(next.leadOverClock(NOW)).isZero();
    }

    @Test
    void aClockThatIsUnsetOrAbsurdStillGivesTheCountOfTheBackupsTime() {
        for (Instant wrong : List.of(Instant.EPOCH, Instant.parse("2200-01-01T00:00:00Z"))) {
            EngineFile next =
                    new EngineFile(ID, 7, false).afterRestore(NOW, wrong, 0).started(wrong);
            assertThat(next.boots()).isEqualTo((365 + 59) * 86_400 + 1);
            assertThat(next.leadOverClock(wrong)).isZero();
        }
    }

    @Test
    void aCountThatIsAheadOfTheClockGrowsWithTheBackupsAgeAndCanBeRaised() {
        EngineFile ahead = new EngineFile(ID, 900_000_000, false);
        Instant later = NOW.plus(Duration.ofHours(1));
        assertThat(ahead.afterRestore(NOW, later, 0).started(later).boots()).isEqualTo(900_003_601);
        EngineFile raised = ahead.afterRestore(NOW, later, 1_500_000_000);
        assertThat(EngineFile.parse(raised.text()).orElseThrow().started(later).boots())
                .isEqualTo(1_500_000_001);
    }

    @Test
    void aCountThatCannotRiseIsRefused() {
        assertThat(EngineFile.parse("id " + ID + "\nboots 2147483647\n")).isEmpty();
    }
}
