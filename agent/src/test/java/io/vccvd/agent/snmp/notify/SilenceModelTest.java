package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.shelf.Shelf.Selector;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded mixtures of flaps, shelves, damping, restarts and steps of the clock, in virtual time. */
class SilenceModelTest {
    private static final int COUNT = 2;

    /** The seconds after a restart by which what ended meanwhile has been told. */
    private static final int FIRST_REVIEW = 33;

    private static final List<Selector> SELECTORS =
            List.of(Selector.NODE, Selector.tunnel("t"), Selector.pseudowire(1), Selector.pseudowire(2));

    @TempDir
    Path state;

    /** When each shelf should end, on the monotonic clock. */
    private final Map<Selector, Long> ends = new HashMap<>();

    private final boolean[] down = new boolean[COUNT + 1];

    private int secondsRun = FIRST_REVIEW;

    static IntStream seeds() {
        return IntStream.rangeClosed(1, Integer.getInteger("vccvd.seeds", 5));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aShelvedFaultIsNeverToldAndEveryLastWordIsTrueOnceAllIsQuiet(int seed) throws Exception {
        Random random = new Random(new Random(seed).nextLong());
        try (WatchedAgent watched = new WatchedAgent(state, COUNT)) {
            watched.setDamping(random.nextInt(4) > 0);
            for (int step = 0; step < 40; step++) {
                act(watched, random);
                pass(watched, random.nextInt(8) == 0 ? 3 + random.nextInt(60) : 3);
            }
            pass(watched, 75);
            assertThat(watched.raised).noneMatch(word -> word.startsWith("flapping"));
            SELECTORS.forEach(watched::unshelve);
            watched.pass(2);
            assertThat(watched.raised).allMatch(word -> down[numberIn(word)]);
            IntStream.rangeClosed(1, COUNT).forEach(number -> assertToldIfDown(watched, number));
        }
    }

    private void act(WatchedAgent watched, Random random) throws IOException, DataException {
        Selector selector = SELECTORS.get(random.nextInt(SELECTORS.size()));
        Duration step = Duration.ofHours(random.nextInt(-2, 3));
        switch (random.nextInt(24)) {
            case 0, 1, 2 -> {
                int seconds = 1 + random.nextInt(random.nextBoolean() ? 30 : 300);
                ends.put(selector, watched.agent.clock.nanos() + seconds * 1_000_000_000L);
                watched.shelve(selector, seconds);
            }
            case 3, 4 -> {
                ends.remove(selector);
                watched.unshelve(selector);
            }
            case 5, 8 -> {
                watched.restart(random.nextInt(40), step);
                secondsRun = 0;
                pass(watched, random.nextBoolean() ? FIRST_REVIEW : 1);
            }
            case 6 -> watched.agent.clock.step(step);
            case 7 -> watched.setDamping(random.nextInt(4) > 0);
            case 9, 10 -> {
                int number = 1 + random.nextInt(COUNT);
                for (int i = 0; i < 6; i++) {
                    down[number] = !down[number];
                    watched.setUp(number, !down[number]);
                }
                pass(watched, random.nextBoolean() ? 65 : 1);
            }
            default -> {
                int number = 1 + random.nextInt(COUNT);
                down[number] = !down[number];
                watched.setUp(number, !down[number]);
                if (down[number] && !isShelved(watched, number)) {
                    pass(watched, 2);
                    assertToldIfDown(watched, number);
                }
            }
        }
    }

    private void pass(WatchedAgent watched, int seconds) {
        List<Integer> shelved = shelved(watched);
        List<String> heard = watched.pass(seconds);
        List<Integer> still = shelved(watched);
        secondsRun += seconds;
        if (secondsRun >= FIRST_REVIEW) {
            // Only damping may leave a fault raised after its end, and then the manager has the alarm that says so.
            // Removing BFD is no event, and waits for the next review.
            assertThat(watched.raised)
                    .filteredOn(word -> !word.startsWith("bfd"))
                    .allMatch(word -> down[numberIn(word)] || watched.raised.contains("flapping p" + numberIn(word)));
        }
        assertThat(heard).noneMatch(word -> !word.startsWith("-") && still.contains(numberIn(word)));
        for (int number = 1; number <= COUNT; number++) {
            assertThat(watched.agent.objects.silences().isShelved(watched.pseudowire(number)))
                    .isEqualTo(still.contains(number));
        }
        List<Integer> released =
                shelved.stream().filter(number -> !still.contains(number)).toList();
        if (!released.isEmpty()) {
            pass(watched, 2);
            released.forEach(number -> assertToldIfDown(watched, number));
        }
    }

    private void assertToldIfDown(WatchedAgent watched, int number) {
        if (down[number]) {
            assertThat(watched.raised).contains("pw " + number, "link " + number, "pseudowire-down p" + number);
        }
    }

    private List<Integer> shelved(WatchedAgent watched) {
        return IntStream.rangeClosed(1, COUNT)
                .filter(number -> isShelved(watched, number))
                .boxed()
                .toList();
    }

    private boolean isShelved(WatchedAgent watched, int number) {
        return Stream.of(Selector.NODE, Selector.tunnel("t"), Selector.pseudowire(number))
                .anyMatch(
                        selector -> ends.containsKey(selector) && ends.get(selector) - watched.agent.clock.nanos() > 0);
    }

    private static int numberIn(String word) {
        return Character.digit(word.charAt(word.length() - 1), 10);
    }
}
