package io.vccvd.yang.edit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SequenceTest {
    @Test
    void itKeepsTheOrderThatAPlainListDoes() {
        Random random = new Random(1);
        Sequence<String> sequence = new Sequence<>();
        List<String> model = new ArrayList<>();
        for (int step = 0; step < 5000; step++) {
            String value = "v" + random.nextInt(12);
            if (random.nextInt(3) == 0) {
                sequence.remove(List.of(value));
                model.remove(value);
            } else {
                sequence.put(List.of(value), value);
                if (!model.contains(value)) {
                    model.add(value);
                }
                Optional<String> neighbour =
                        Optional.of("v" + random.nextInt(12)).filter(_ -> random.nextBoolean());
                boolean before = random.nextBoolean();
                assertThat(sequence.move(List.of(value), new Edit.Insert(before, neighbour.map(List::of))))
                        .isEqualTo(move(model, value, before, neighbour));
            }
            assertThat(sequence.stream()).containsExactlyElementsOf(model);
        }
    }

    private static boolean move(List<String> model, String value, boolean before, Optional<String> neighbour) {
        if (neighbour.isPresent() && (neighbour.get().equals(value) || !model.contains(neighbour.get()))) {
            return false;
        }
        model.remove(value);
        model.add(
                neighbour.map(other -> model.indexOf(other) + (before ? 0 : 1)).orElse(before ? 0 : model.size()),
                value);
        return true;
    }
}
