package io.vccvd.agent.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.DownReason;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A seeded month of outages, shelves, restarts and steps of the clock, against a model that shares nothing with the history:
 * it has one cell for each second of true time, and counts cells.
 */
class MonthTest {
    private static final int MONTH = 31 * 86_400;
    private static final int PERIOD = 1200;
    private static final List<String> NAMES = List.of("blue", "green", "red");

    private static final byte UP = 0;
    private static final byte DOWN = 1;
    private static final byte CIRCUIT = 2;
    private static final byte PLANNED = 3;
    private static final byte NOT_RUNNING = 4;

    private final byte[][] cells = new byte[NAMES.size()][MONTH + 86_400];
    private final byte[] condition = new byte[NAMES.size()];
    private final boolean[] shelved = new boolean[NAMES.size()];
    private final int[] happened = new int[5];
    private int second;
    private int startedAt;
    private Site site;
    private Instant origin;
    private Random random;

    @ParameterizedTest
    @CsvSource({"1, false", "2, false", "3, true"})
    void availabilityIsRightToTheSecond(long seed, boolean shortOfRoom, @TempDir Path directory) {
        random = new Random(seed);
        site = new Site(directory, Duration.ofSeconds(PERIOD));
        if (shortOfRoom) {
            site.limits = new Limits(Duration.ofDays(92), 21_000);
            site.history.limit(site.limits);
        }
        origin = site.clock.now();
        NAMES.forEach(site::up);
        while (second < MONTH) {
            run(1 + random.nextInt(random.nextBoolean() ? 20 : 9000));
            int dice = random.nextInt(100);
            int service = random.nextInt(NAMES.size());
            if (dice < 80) {
                change(service);
            } else if (dice < 90) {
                shelved[service] = !shelved[service] && random.nextBoolean();
                site.shelve(NAMES.get(service), shelved[service]);
            } else if (dice < 96) {
                restart();
            } else {
                withTheClockWrong();
            }
        }
        site.stop();
        site.start();

        assertThat(happened).as("stops, kills, freezes, steps and wrong starts").doesNotContain(0);
        for (int service = 0; service < NAMES.size(); service++) {
            assertThat(site.events(NAMES.get(service)).contains(Change.Kind.SUMMARY))
                    .isEqualTo(shortOfRoom);
            check(service, 0, second, false);
            for (int i = 0; i < 60; i++) {
                int from = random.nextInt(second - 1);
                check(
                        service,
                        from,
                        Math.min(second, from + 1 + random.nextInt(i % 3 == 0 ? 900 : 200_000)),
                        shortOfRoom);
            }
        }
    }

    private void run(int seconds) {
        for (int service = 0; service < NAMES.size(); service++) {
            Arrays.fill(cells[service], second, second + seconds, shelved[service] ? PLANNED : condition[service]);
        }
        second += seconds;
        site.pass(seconds);
    }

    private void change(int service) {
        State up = State.of(Optional.empty());
        record Choice(State state, byte cell) {}
        Choice next = switch (random.nextInt(10)) {
            case 0 -> new Choice(State.of(Optional.of(DownReason.RECEIVE_DEFECT)), DOWN);
            case 1 -> new Choice(State.of(Optional.of(DownReason.TUNNEL_DOWN)).with(State.CIRCUIT_DOWN, true), DOWN);
            case 2 -> new Choice(State.of(Optional.of(DownReason.REMOTE_ADMIN_DOWN)), DOWN);
            case 3 -> new Choice(up.with(State.CIRCUIT_DOWN, true), CIRCUIT);
            case 4 -> new Choice(up.with(State.REMOTE_CIRCUIT_DOWN, true), CIRCUIT);
            case 5 -> new Choice(State.of(Optional.of(DownReason.ADMIN_DOWN)), PLANNED);
            default -> new Choice(up, UP);
        };
        condition[service] = next.cell();
        site.set(NAMES.get(service), next.state());
    }

    /** Stops, kills or freezes the agent. A kill or a freeze comes just after it has looked at the clock. */
    private void restart() {
        int how = random.nextInt(3);
        happened[how]++;
        if (how > 0) {
            run(PERIOD - (second - startedAt) % PERIOD);
        }
        if (how == 2) {
            int frozen = 11 * PERIOD;
            site.clock.jump(Duration.ofSeconds(frozen));
            notRunning(frozen);
            site.clock.settle();
            return;
        }
        if (how == 0) {
            site.stop();
        } else {
            site.kill();
        }
        int stopped = 1 + random.nextInt(5000);
        site.pass(stopped);
        notRunning(stopped);
        change(random.nextInt(NAMES.size()));
        site.start();
    }

    private void notRunning(int seconds) {
        Stream.of(cells).forEach(service -> Arrays.fill(service, second, second + seconds, NOT_RUNNING));
        second += seconds;
        startedAt = second;
    }

    /** The clock is wrong by up to an hour or 30 years, either way, from now or from a start, until it is put right. */
    private void withTheClockWrong() {
        int most = random.nextBoolean() ? 3600 : 1_000_000_000;
        Duration error = Duration.ofSeconds(random.nextInt(-most, most));
        boolean fromAStart = random.nextBoolean();
        happened[fromAStart ? 4 : 3]++;
        if (fromAStart) {
            site.stop();
            site.pass(60);
            notRunning(60);
        }
        site.clock.step(error);
        if (fromAStart) {
            site.start();
        }
        for (int i = 0; i < 4; i++) {
            run(1 + random.nextInt(2 * PERIOD));
            change(random.nextInt(NAMES.size()));
        }
        site.clock.step(error.negated());
        run(PERIOD);
    }

    private int secondOf(Instant date) {
        return (int) Math.round(Duration.between(origin, date).toMillis() / 1e3);
    }

    /** A period that {@code mayMove} to the ends of summaries must be right for the times that the answer gives. */
    private void check(int service, int since, int until, boolean mayMove) {
        Timeline.Availability found = site.timeline(NAMES.get(service))
                .between(origin.plusSeconds(since), origin.plusSeconds(until))
                .orElseThrow();
        int from = mayMove ? secondOf(found.since()) : since;
        int to = mayMove ? secondOf(found.until()) : until;
        long[] count = new long[5];
        long outages = 0;
        long longest = 0;
        long outage = 0;
        for (int at = from; at < to; at++) {
            byte cell = cells[service][at];
            count[cell]++;
            if (cell == DOWN || cell == CIRCUIT) {
                outages += outage++ == 0 ? 1 : 0;
                longest = Math.max(longest, outage);
            } else if (cell != NOT_RUNNING) {
                outage = 0;
            }
        }
        Tally tally = found.tally();
        assertThat(LongStream.of(
                                tally.up(),
                                tally.down(),
                                tally.circuitDown(),
                                tally.planned(),
                                found.notRunning(),
                                tally.unknown(),
                                tally.longest(),
                                1000 * tally.outages())
                        .map(millis -> Math.round(millis / 1e3)))
                .as("%s from second %d to %d", NAMES.get(service), from, to)
                .containsExactly(
                        count[UP],
                        count[DOWN] + count[CIRCUIT],
                        count[CIRCUIT],
                        count[PLANNED],
                        count[NOT_RUNNING],
                        0L,
                        longest,
                        outages);
    }
}
