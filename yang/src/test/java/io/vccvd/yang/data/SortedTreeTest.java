package io.vccvd.yang.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SortedTreeTest {
    @Property(seed = "1", tries = 200)
    void behavesAsASortedMapAndReportsExactlyWhatChanged(@ForAll long seed) {
        Random random = new Random(seed);
        SortedTree<String> tree = new SortedTree<>();
        NavigableMap<String, String> model = new TreeMap<>();
        for (int round = 0; round < 20; round++) {
            SortedTree<String> before = tree;
            Set<String> old = new TreeSet<>(model.values());
            for (int step = random.nextInt(30); step > 0; step--) {
                String key = Integer.toString(random.nextInt(60), 4);
                if (random.nextInt(3) == 0) {
                    tree = tree.without(key);
                    model.remove(key);
                } else {
                    model.put(key, key + "=" + round);
                    tree = tree.with(key, model.get(key));
                }
            }
            before.compare(tree, (gone, come) -> {
                assertThat(gone == null || old.remove(gone)).isTrue();
                assertThat(come == null || old.add(come)).isTrue();
            });
            assertThat(old).containsExactlyInAnyOrderElementsOf(model.values());
            assertThat(tree.size()).isEqualTo(model.size());
            assertThat(tree.values("")).containsExactlyElementsOf(model.values());
            assertThat(tree.values("2"))
                    .containsExactlyElementsOf(model.subMap("2", "3").values());
        }
    }
}
