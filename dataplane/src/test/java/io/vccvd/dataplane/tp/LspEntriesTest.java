package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.Key;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.LspLayer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What an LSP writes into the forwarding table. */
class LspEntriesTest {
    private final TestNetwork network = new TestNetwork();

    private Optional<Action> actionAt(int node, int label) {
        return network.node(node).edge.table().find(new Key.Label(label)).map(Entry::action);
    }

    @Test
    void aTransitLabelIsSwappedOnlyWhileTheOnwardTunnelIsUp() {
        Tunnel onward = network.node(2).tunnel(3);
        assertThat(actionAt(2, 201)).contains(new Action.Swap(onward.psn(), 302));
        onward.setUp(false);
        assertThat(actionAt(2, 201)).contains(new Action.Drop(Discard.SEND_FAILED));
        onward.setUp(true);
        assertThat(actionAt(2, 201)).contains(new Action.Swap(onward.psn(), 302));
    }

    @Test
    void anEndPopsItsLabelUntilTheLspIsDeleted() {
        Lsp east = network.node(1).lsp("east");
        assertThat(actionAt(1, 102)).contains(new Action.Pop(east.link()));
        east.delete();
        assertThat(actionAt(1, 102)).isEmpty();

        List<Discard> refusals = new ArrayList<>();
        east.link().begin();
        east.link().sendFrame(refusals::add);
        assertThat(refusals).containsExactly(Discard.SEND_FAILED);
    }

    /** A program may give LDP a range of labels that holds an LSP's. */
    @Test
    void anLspKeepsItsLabelFromAPseudowireThatComesAndGoes() {
        TestNetwork.Node transit = network.node(2);
        Action swap = new Action.Swap(transit.tunnel(3).psn(), 302);
        Pseudowire rival = new Pseudowire(transit.edge);
        rival.configure(
                PseudowireConfig.builder("rival", "to1", 1, new Setup.StaticMpls(201, 201))
                        .build(),
                transit.tunnel(1),
                null);
        assertThat(actionAt(2, 201)).contains(swap);
        rival.delete();
        assertThat(actionAt(2, 201)).contains(swap);
    }

    /** A program may wire the label switch in as an {@link LspLayer}, or wrap it in one of its own. */
    @Test
    void aLayerThatTheEdgeSwitchesWithIsOfferedEachPacketFirst() {
        TestNetwork.Node transit = network.node(2);
        List<String> seen = new ArrayList<>();
        transit.edge.switchWith(new LspLayer() {
            @Override
            public boolean take(ByteBuf packet, int bottom, MplsDemultiplexer port, long high, long low) {
                boolean taken = transit.labelSwitch.take(packet, bottom, port, high, low);
                seen.add(taken ? "taken" : "left");
                return taken;
            }

            @Override
            public void stray(ByteBuf packet, int bottom, MplsDemultiplexer port, long high, long low) {
                seen.add("stray");
            }
        });
        network.inject(1, 2, "000c90ff 003e81ff 00000000");
        network.inject(1, 2, "00999001 0000d101 10000025");

        assertThat(seen).containsExactly("taken", "left", "stray");
        assertThat(transit.lsp("east").counters().get(Counter.PACKETS_OUT)).isEqualTo(1);
    }
}
