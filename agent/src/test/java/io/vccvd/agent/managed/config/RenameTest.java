package io.vccvd.agent.managed.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.Transaction;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RenameTest {
    @TempDir
    Path directory;

    private TestNode node;
    private final List<String> heard = new ArrayList<>();

    @BeforeEach
    void start() throws IOException, DataException {
        node = new TestNode(directory);
        int port;
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            port = socket.getLocalPort();
        }
        node.commit(TestNode.edited(
                node.root(), """
                tunnels/tunnel[t] .local-address=127.0.0.1 .remote-address=127.0.0.2 .mpls-udp/local-port=%1$d .mpls-udp/remote-port=%1$d
                bfd-profiles/bfd-profile[slow] .local-multiplier=7
                """.formatted(port) + pseudowire("a", 101) + pseudowire("b", 102) + pseudowire("c", 103)));
        node.pseudowires.addListener(new Pseudowires.Listener() {
            @Override
            public void configured(ManagedPseudowire pseudowire) {
                heard.add("configured " + pseudowire.name());
            }

            @Override
            public void renamed(ManagedPseudowire pseudowire, String oldName) {
                heard.add("renamed " + oldName + " " + pseudowire.name());
            }

            @Override
            public void deleted(ManagedPseudowire pseudowire) {
                heard.add("deleted " + pseudowire.name());
            }
        });
    }

    @AfterEach
    void stop() throws IOException {
        node.close();
    }

    private static String pseudowire(String name, int number) {
        return " pseudowires/pseudowire[%s] .tunnel=t .pw-id=%2$d .static-mpls/in-label=%2$d .static-mpls/out-label=%2$d .vccv/cv-types=bfd-ach"
                .formatted(name, number);
    }

    private Transaction renaming(String oldName, String newName) throws DataException {
        List<Indexes.Assignment> wishes = new ArrayList<>();
        Transaction transaction = node.datastore.prepare(
                TestNode.OPERATOR, running -> Rename.apply(running, oldName, newName, wishes), wishes);
        transaction.commit();
        return transaction;
    }

    /** All that a rename must keep. */
    private record Kept(ManagedPseudowire managed, long index, int ifIndex, int discriminator) {}

    private Map<String, Kept> everything() {
        Indexes indexes = node.datastore.running().indexes();
        Map<String, Kept> all = new HashMap<>();
        for (ManagedPseudowire one : node.pseudowires.byIndex().values()) {
            assertThat(node.pseudowires.named(one.name())).contains(one);
            assertThat(node.engine.pseudowire(one.name())).contains(one.pseudowire());
            assertThat(one.status().config().name()).isEqualTo(one.name());
            assertThat(indexes.numberOf(Indexes.Kind.PSEUDOWIRE, one.name())).isEqualTo(one.index());
            assertThat(2 * indexes.numberOf(Indexes.Kind.INTERFACE, one.name()) - 1)
                    .isEqualTo(one.ifIndex());
            all.put(
                    one.name(),
                    new Kept(
                            one,
                            one.index(),
                            one.ifIndex(),
                            one.status().bfd().orElseThrow().localDiscriminator()));
        }
        assertThat(all).hasSize(node.root().list(Pseudowires.LIST).size());
        return all;
    }

    @Test
    void aRenameKeepsThePseudowireAndOutlastsARestart() throws IOException, DataException {
        Configuration before = node.datastore.running();
        Kept b = everything().get("b");

        renaming("b", "z").close();

        assertThat(everything()).containsEntry("z", b).doesNotContainKey("b");
        assertThat(node.engine.pseudowire("b")).isEmpty();
        assertThat(heard).containsExactly("renamed b z", "configured z");
        assertThat(Interruptions.of(before, node.datastore.running())).isEmpty();
        node.close();
        node = new TestNode(directory);
        assertThat(everything().get("z")).extracting(Kept::index, Kept::ifIndex).containsExactly(2L, 3);
    }

    @Test
    void anUndoIsARenameToo() throws DataException {
        Map<String, Kept> before = everything();

        renaming("b", "z").undo();

        assertThat(everything()).isEqualTo(before);
    }

    @Test
    void aNameThatIsTakenOrUnknownIsRefused() {
        assertThatThrownBy(() -> renaming("a", "b")).hasMessageContaining("exists already");
        assertThatThrownBy(() -> renaming("x", "y")).hasMessageContaining("does not exist");
    }

    /** Names are swapped, passed on and reused, and then all is rolled back in one commit. */
    @Test
    void aRollbackKeepsEveryPseudowireThatWasOnlyRenamed() throws DataException {
        Random random = new Random(1);
        int number = 200;
        for (int round = 0; round < 10; round++) {
            Map<String, Kept> start = everything();
            Configuration first = node.datastore.running();
            List<Indexes.Assignment> wishes = Stream.of(Indexes.Kind.PSEUDOWIRE, Indexes.Kind.INTERFACE)
                    .flatMap(kind -> Stream.of("a", "b", "c")
                            .map(name -> new Indexes.Assignment(
                                    kind, name, first.indexes().numberOf(kind, name))))
                    .toList();
            for (int step = 0; step < 6; step++) {
                List<String> names = new ArrayList<>(List.of("a", "b", "c", "d"));
                Collections.shuffle(names, random);
                Set<String> used = everything().keySet();
                Optional<String> old = names.stream().filter(used::contains).findFirst();
                Optional<String> free =
                        names.stream().filter(name -> !used.contains(name)).findFirst();
                if (old.isPresent() && free.isPresent() && random.nextInt(4) > 0) {
                    renaming(old.get(), free.get()).close();
                } else if (free.isPresent() && used.size() < 3) {
                    node.commit(TestNode.edited(node.root(), pseudowire(free.get(), number++)));
                } else {
                    node.commit(TestNode.edited(node.root(), "pseudowires/pseudowire[" + old.orElseThrow() + "]="));
                }
            }
            Collection<Kept> survivors = everything().values();
            try (Transaction rollback = node.datastore.prepare(TestNode.OPERATOR, _ -> first.root(), wishes)) {
                rollback.commit();
            }
            Map<String, Kept> end = everything();
            start.forEach((name, kept) -> {
                if (survivors.contains(kept)) {
                    assertThat(end).containsEntry(name, kept);
                }
            });
        }
    }

    @Test
    void editingAProfileReachesItsPseudowiresAndEditingOneReachesNoOther() throws DataException {
        node.commit(TestNode.edited(
                node.root(),
                "pseudowires/pseudowire[a] .vccv/bfd/profile=slow pseudowires/pseudowire[b] .vccv/bfd/profile=slow"));
        heard.clear();

        node.commit(TestNode.edited(node.root(), "pseudowires/pseudowire[b] .vccv/bfd/local-multiplier=3"));
        assertThat(heard).containsExactly("configured b");

        node.commit(TestNode.edited(
                node.root(), "bfd-profiles/bfd-profile[slow] .local-multiplier=9 .desired-min-tx-interval=2000000"));
        assertThat(heard).containsExactly("configured b", "configured a", "configured b");
        assertThat(node.pseudowires.byIndex().values())
                .extracting(one -> one.status().config().bfd())
                .containsExactly(
                        new BfdParameters(2_000_000, 1_000_000, 9, false),
                        new BfdParameters(2_000_000, 1_000_000, 3, false),
                        BfdParameters.DEFAULT);
        assertThatThrownBy(() -> node.commit(TestNode.edited(node.root(), "bfd-profiles/bfd-profile[slow]=")))
                .hasMessageContaining("slow");
    }
}
