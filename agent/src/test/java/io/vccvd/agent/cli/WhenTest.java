package io.vccvd.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WhenTest {
    private static final Instant NOW = Instant.parse("2027-01-05T10:00:00Z");

    @ParameterizedTest
    @CsvSource({
        "90s, 90",
        "1h30m, 5400",
        "30d, 2592000",
        "999999999w, 4294967295",
        "2027-01-01, 2027-01-01T00:00:00Z",
        "2027-01-01 02:30, 2027-01-01T02:30:00Z",
        "2027-01-01T02:30:05.250Z, 2027-01-01T02:30:05.250Z",
        "2027-01-01T02:30+01:00, 2027-01-01T01:30:00Z",
        "02:30, 2027-01-05T02:30:00Z",
        "22:00:10, 2027-01-04T22:00:10Z"
    })
    void aTimeADateOrAnAge(String text, String moment) {
        assertThat(When.parse(text, NOW)).contains(moment);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "90", "-5m", "yesterday", "2027-02-30", "25:00", "+12027-01-01", "1y"})
    void nothingElse(String text) {
        assertThat(When.parse(text, NOW)).isEmpty();
    }
}
