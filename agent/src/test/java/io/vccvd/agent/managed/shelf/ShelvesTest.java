package io.vccvd.agent.managed.shelf;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShelvesTest {
    private static final Duration HOUR = Duration.ofHours(1);

    private final ManualClock clock = new ManualClock();
    private final Shelf shelf =
            new Shelf(Shelf.Selector.tunnel("to pé 2"), "100% a.b + c", clock.nanos() + HOUR.toNanos());
    private final String text = ShelfFile.toText(List.of(shelf), clock, "one");

    @TempDir
    Path state;

    private List<Long> secondsLeft(String stored, String boot) {
        return ShelfFile.parse(stored, clock, boot).stream()
                .map(found -> found.secondsLeft(clock.nanos()))
                .toList();
    }

    @Test
    void withinOneBootTheWallClockDoesNotCount() {
        clock.jump(Duration.ofMinutes(10));
        clock.step(Duration.ofDays(3));
        assertThat(ShelfFile.parse(text, clock, "one")).containsExactly(shelf);
    }

    @Test
    void afterARebootTheWallClockCountsUnlessItHasGoneBack() {
        clock.step(Duration.ofMinutes(10));
        assertThat(secondsLeft(text, "two")).containsExactly(3000L);
        clock.step(HOUR);
        assertThat(secondsLeft(text, "two")).isEmpty();
        clock.step(Duration.ofDays(-20_000));
        assertThat(secondsLeft(text, "two")).containsExactly(3600L);
    }

    @Test
    void aDamagedFileShelvesNothingThatWasNotShelved() {
        for (int length = 0; length < text.length() - 1; length++) {
            assertThat(secondsLeft(text.substring(0, length), "one")).isEmpty();
        }
        assertThat(secondsLeft(text + "pseudowire x 5000 y .\nnode %zz 1 y .\n", "one"))
                .containsExactly(3600L);
    }

    @Test
    void aStepOfTheClockIsStoredForAfterAReboot() throws IOException {
        try (StateDirectory directory = StateDirectory.open(state)) {
            Shelves shelves = new Shelves(clock);
            shelves.restore(directory);
            shelves.shelve(Shelf.Selector.NODE, HOUR, "work");
            clock.step(Duration.ofDays(1));
            clock.advance(Duration.ofSeconds(10));
            assertThat(secondsLeft(directory.read(ShelfFile.NAME).orElseThrow(), "two"))
                    .containsExactly(3590L);
        }
    }

    @Test
    void aShelfHoldsWithoutTheDiskAndIsStoredWhenItCanBe() throws IOException {
        try (StateDirectory directory = StateDirectory.open(state)) {
            Shelves shelves = new Shelves(clock);
            shelves.restore(directory);
            Path obstacle = Files.createDirectories(state.resolve(ShelfFile.NAME + ".new/obstacle"));
            shelves.shelve(Shelf.Selector.NODE, HOUR, "work");
            assertThat(shelves.coverage().coversNode()).isTrue();
            assertThat(shelves.areStored()).isFalse();

            Files.delete(obstacle);
            clock.advance(Duration.ofSeconds(10));
            Shelves restarted = new Shelves(clock);
            restarted.restore(directory);
            assertThat(restarted.coverage().coversNode()).isTrue();
        }
    }
}
