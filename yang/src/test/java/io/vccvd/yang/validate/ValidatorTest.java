package io.vccvd.yang.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ValidatorTest {
    private static final Validator VALIDATOR = new Validator(Samples.SCHEMA, List.of());

    private static Optional<Validated> validate(Validated before, Container after) {
        try {
            return Optional.of(VALIDATOR.validate(before, after, Difference.between(before.root(), after)));
        } catch (DataException _) {
            return Optional.empty();
        }
    }

    @Property(seed = "1", tries = 100)
    void checkingWhatChangedGivesTheVerdictOfCheckingEverything(@ForAll long seed) throws DataException {
        Random random = new Random(seed);
        Validated current = Validated.empty(Samples.SCHEMA);
        Set<Boolean> verdicts = new HashSet<>();
        for (int step = 0; step < 100; step++) {
            Container next =
                    Samples.edit(Samples.edit(current.root(), Samples.randomEdit(random)), Samples.randomEdit(random));
            Optional<Validated> incremental = validate(current, next);
            assertThat(incremental.isPresent())
                    .as(Samples.xml(next))
                    .isEqualTo(validate(Validated.empty(Samples.SCHEMA), next).isPresent());
            verdicts.add(incremental.isPresent());
            current = incremental.orElse(current);
        }
        assertThat(verdicts).hasSize(2);
    }
}
