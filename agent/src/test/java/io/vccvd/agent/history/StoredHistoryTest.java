package io.vccvd.agent.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.state.CanonicalForm;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files in {@code format-1} are as the first release with a history wrote them, and must never be made afresh. */
class StoredHistoryTest {
    @Test
    void theFirstFormatOpensWhole(@TempDir Path directory) throws IOException {
        Site site = new Site(directory, Duration.ofSeconds(1));
        site.stop();
        for (String name : List.of("alive", "changes-1")) {
            try (InputStream stored = getClass().getResourceAsStream("format-1/" + name)) {
                Files.write(site.changes().resolveSibling(name), stored.readAllBytes());
            }
        }
        site.pass(Duration.ofDays(1));
        site.start();

        assertThat(site.alarms.byNumber()).isEmpty();
        assertThat(site.total("blue"))
                .isEqualTo(new Timeline.Availability(
                        Instant.parse("2027-01-05T10:00:10Z"),
                        Instant.parse("2027-01-05T10:06:40Z"),
                        new Tally(181_001, 127_000, 7000, 12_000, 0, 61, 7000, 2000, 0),
                        69_999));
        assertThat(site.events("blue").stream().map(CanonicalForm::of))
                .containsSubsequence(
                        "summary",
                        "down",
                        "up",
                        "renamed",
                        "circuit-down",
                        "alarm-raised",
                        "shelved",
                        "clock-stepped",
                        "deleted");
    }
}
