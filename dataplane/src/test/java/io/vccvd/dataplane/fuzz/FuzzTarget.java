package io.vccvd.dataplane.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.junit.Lifecycle;
import java.util.HexFormat;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A receive path to fuzz. Every build gives it a short, seeded run; {@code tests/fuzz} finds each subclass whose name
 * ends in {@code FuzzTest}, and gives it to Jazzer.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class FuzzTarget {
    private static final int SEEDED_RUNS = 1000;

    /** Sound conversations to start from. */
    protected abstract Stream<Script> seeds();

    /** Plays a script to a new receiver, asserts what must hold for any, and says whether its last step was accepted. */
    protected abstract boolean play(Script script) throws Exception;

    /** A seed that is refused at the door would leave the code behind it untried. */
    @Test
    protected void everySeedIsAccepted() {
        assertThat(encodedSeeds().map(HexFormat.of()::formatHex))
                .isNotEmpty()
                .allMatch(seed -> accepts(HexFormat.of().parseHex(seed)));
    }

    @Test
    protected void seededDamageBreaksNoInvariant() {
        Mutations mutations = new Mutations(encodedSeeds().toList());
        Set<Boolean> outcomes = Stream.generate(mutations::next)
                .limit(SEEDED_RUNS)
                .map(this::accepts)
                .collect(Collectors.toSet());
        assertThat(outcomes).as("some damage is refused, and some gets through").hasSize(2);
    }

    @MethodSource("encodedSeeds")
    @FuzzTest(lifecycle = Lifecycle.PER_TEST)
    protected void guidedDamageBreaksNoInvariant(byte[] input) {
        accepts(input);
    }

    protected Stream<byte[]> encodedSeeds() {
        return seeds().map(Script::encode);
    }

    private boolean accepts(byte[] input) {
        try {
            return play(Script.read(input));
        } catch (Exception | AssertionError e) {
            throw new AssertionError("on the input " + HexFormat.of().formatHex(input) + ": " + e, e);
        }
    }
}
