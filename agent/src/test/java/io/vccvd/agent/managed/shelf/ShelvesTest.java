package io.vccvd.agent.managed.shelf;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.event.ShelfEvents;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShelvesTest {
    private static final Duration HOUR = Duration.ofHours(1);

    private final ManualClock clock = new ManualClock();
    private final Shelf shelf =
            new Shelf(Shelf.Selector.tunnel("to pé 2"), "100% a.b + c", "an operator", clock.nanos() + HOUR.toNanos());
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
    void aShelfThatWasStoredWithoutAUserIsKept() {
        assertThat(ShelfFile.parse(text + "node  5000 upgrade .\n", clock, "one"))
                .map(found -> found.user() + "/" + found.reason())
                .containsExactly("an operator/100% a.b + c", "/upgrade");
    }

    @Test
    void aStepOfTheClockIsStoredForAfterAReboot() throws IOException {
        try (StateDirectory directory = StateDirectory.open(state)) {
            Shelves shelves = new Shelves(clock);
            shelves.restore(directory);
            shelves.shelve(Shelf.Selector.NODE, HOUR, "work", "operator");
            clock.step(Duration.ofDays(1));
            clock.advance(Duration.ofSeconds(10));
            assertThat(secondsLeft(directory.read(ShelfFile.NAME).orElseThrow(), "two"))
                    .containsExactly(3590L);
        }
    }

    @Test
    void aShelfThatEndsWhileTheConfigurationIsLoadingTakesNoOtherWithIt() throws IOException {
        try (StateDirectory directory = StateDirectory.open(state);
                EventRoute route = new EventRoute()) {
            directory.write(ShelfFile.NAME, text + "node  1000 upgrade .\n");
            Shelves shelves = new Shelves(clock);
            shelves.addListener(new ShelfEvents(route, shelves, new Alarms(new EventStream(), clock))::stir);
            route.start();
            shelves.restore(directory);
            clock.advance(Duration.ofSeconds(1));
            CompletableFuture<Boolean> heard = new CompletableFuture<>();
            route.execute(() -> heard.complete(true));
            heard.orTimeout(1, TimeUnit.MINUTES).join();
            clock.advance(Duration.ofSeconds(20));
            assertThat(shelves.coverage().shelves()).containsExactly(shelf);
        }
    }

    @Test
    void aShelfHoldsWithoutTheDiskAndIsStoredWhenItCanBe() throws IOException {
        try (StateDirectory directory = StateDirectory.open(state)) {
            Shelves shelves = new Shelves(clock);
            shelves.restore(directory);
            Path obstacle = Files.createDirectories(state.resolve(ShelfFile.NAME + ".new/obstacle"));
            shelves.shelve(Shelf.Selector.NODE, HOUR, "work", "operator");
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
