package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.Key;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

/** What a pseudowire writes into the forwarding table, and when. */
class TableEntriesTest {
    private static final CircuitConfig PORT = new CircuitConfig("ac", false, OptionalInt.empty());

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    /** The actions that each write of A's has added. */
    private final List<List<Action>> writes = new ArrayList<>();

    private void comeUp(boolean stopOnFailure) {
        a.configure(TestEdge.blue(false, 1, 0x10).circuit(PORT).stopOnFailure(stopOnFailure));
        b.configure(TestEdge.blue(true, 1, 0x10));
        run(3000);
        assertThat(a.pseudowire.status().isUp()).isTrue();
        a.edge.table()
                .addReader((_, added) ->
                        writes.add(added.stream().map(Entry::action).toList()));
    }

    private void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 10) {
            time.advanceMillis(10);
            a.carryTo(b);
            b.carryTo(a);
        }
    }

    @Test
    void stoppingOnAFailureIsOneWriteAndSoIsResuming() {
        comeUp(true);
        time.advanceMillis(1000);
        Action drop = new Action.Drop(Discard.NOT_FORWARDING);
        assertThat(writes).containsExactly(List.of(drop, drop));

        a.sent.clear();
        b.sent.clear();
        run(3000);
        assertThat(writes).hasSize(2);
        assertThat(writes.getLast()).hasExactlyElementsOfTypes(Action.Deliver.class, Action.Send.class);
    }

    @Test
    void aFailureThatStopsNoFramesWritesNothing() {
        comeUp(false);
        time.advanceMillis(1000);
        assertThat(a.pseudowire.status().isUp()).isFalse();
        assertThat(writes).isEmpty();
    }

    @Test
    void aDeletedPseudowireLeavesNoEntry() {
        comeUp(false);
        List<Key> keys = List.of(new Key.Label(1001), new Key.Circuit(a.circuit.port(), CircuitPort.NO_VLAN));
        assertThat(keys).allMatch(key -> a.edge.table().find(key).isPresent());
        a.pseudowire.delete();
        assertThat(keys).allMatch(key -> a.edge.table().find(key).isEmpty());
    }
}
