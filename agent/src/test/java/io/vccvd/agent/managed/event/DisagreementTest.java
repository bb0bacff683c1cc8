package io.vccvd.agent.managed.event;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.event.Disagreement.Sample;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DisagreementTest {
    /** Which of twelve samples, five seconds apart, find a mismatch. */
    private static int[] alarmed(IntFunction<Sample> samples) {
        Disagreement disagreement = new Disagreement();
        return IntStream.range(0, 12)
                .filter(i -> disagreement
                        .judge(Optional.of(samples.apply(i)), SECONDS.toNanos(5L * i))
                        .isPresent())
                .toArray();
    }

    @Test
    void framesThatKeepArrivingOnAnotherMemberAreAMismatch() {
        assertThat(alarmed(i -> new Sample("p", 0, false, i < 9 ? 0 : 1, Math.min(i, 6))))
                .containsExactly(5, 6, 7, 8);
    }

    @Test
    void aPeerThatSaysThatItHasComeOverNeedSendNoFrame() {
        assertThat(alarmed(i -> new Sample("p", 0, i < 7, 0, Math.min(i, 7)))).containsExactly(5, 6);
    }

    @Test
    void switchoversAreNoMismatch() {
        assertThat(alarmed(i -> new Sample("p", 0, i < 5, 0, Math.min(i, 4)))).isEmpty();
        assertThat(alarmed(i -> new Sample("p", 0, false, 0, Math.min(i, 2)))).isEmpty();
        assertThat(alarmed(i -> new Sample("p", i, true, 0, i))).isEmpty();
    }

    @Test
    void aPeerThatSendsOnEveryMemberIsNoMismatch() {
        assertThat(alarmed(i -> new Sample("p", 0, true, i, i))).isEmpty();
    }
}
