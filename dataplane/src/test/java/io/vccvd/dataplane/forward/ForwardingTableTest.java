package io.vccvd.dataplane.forward;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ForwardingTableTest {
    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);
    private static final Action.Drop DROP = new Action.Drop(Discard.NOT_FORWARDING);

    private final ForwardingTable table = new ForwardingTable();
    private final DiscardCounters totals = DiscardCounters.withoutOffenders();
    private final FrameCounters counters = new FrameCounters(totals);
    private final MplsInput input = new MplsInput("core", table, totals);
    private final Wire core = new Wire();
    private final Wire customer = new Wire();
    private final PsnTunnel tunnel = new PsnTunnel(core, input, Optional.empty(), OptionalInt.empty());
    private final CircuitPort port = new CircuitPort("ac", customer, totals);
    private final List<String> oam = new ArrayList<>();

    private final OamReceiver receiver = new OamReceiver() {
        @Override
        public void receive(ByteBuf packet, int start, Marking marking, boolean ttlExpired) {
            oam.add(marking + " " + ByteBufUtil.hexDump(packet));
        }

        @Override
        public void mismatched(Discard reason) {
            oam.add(reason.name());
        }
    };

    private Entry label(int label, Action.OnPseudowire action) {
        return label(label, action, counters);
    }

    private Entry label(int label, Action.OnPseudowire action, FrameCounters owner) {
        return new Entry.PseudowireLabel(label, tunnel, true, null, action, owner, receiver);
    }

    private Entry circuitTo(int label) {
        PwHeader header = new PwHeader.Mpls(tunnel, label, true);
        return new Entry.FromCircuit(
                port,
                CircuitPort.NO_VLAN,
                new Action.Send(header, Action.Send.Tag.KEEP, CircuitPort.NO_VLAN, 1500, null),
                counters);
    }

    private static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex));
    }

    @Test
    void oneWriteMovesACircuitToAnotherPseudowireWhileBothKeepTheirOam() {
        port.setUp(true);
        Action.Deliver deliver = new Action.Deliver(port, CircuitPort.NO_VLAN, false, 1500);
        ForwardingTable.Writer writer = table.newWriter();
        writer.write(List.of(label(0x10, deliver), label(0x11, DROP), circuitTo(0x20)));
        port.receive(bytes(FRAME));

        writer.write(List.of(label(0x10, DROP), label(0x11, deliver), circuitTo(0x21)));
        port.receive(bytes(FRAME));
        input.receive(bytes("000101ff00000000" + FRAME), 0, 0);
        input.receive(bytes("000111ff00000000" + FRAME), 0, 0);
        input.receive(bytes("000101ff10000007"), 0, 0);

        assertThat(core.sent).containsExactly("000201ff00000000" + FRAME, "000211ff00000000" + FRAME);
        assertThat(customer.sent).containsExactly(FRAME);
        assertThat(totals.get(Discard.NOT_FORWARDING)).isEqualTo(1);
        assertThat(oam).containsExactly("ASSOCIATED_CHANNEL 10000007");
    }

    @Test
    void aTunnelsNewLabelNeedsNoWrite() {
        table.newWriter().write(List.of(circuitTo(0x20)));
        tunnel.setLabels(List.of(0x99));
        port.receive(bytes(FRAME));
        assertThat(core.sent).containsExactly("000990ff000201ff00000000" + FRAME);
    }

    @Test
    void aWriterNeitherChangesNorRemovesAKeyThatItHasLost() {
        ForwardingTable.Writer first = table.newWriter();
        first.write(List.of(label(100, DROP)));
        Entry successor = label(100, DROP, new FrameCounters(totals));
        table.newWriter().write(List.of(successor));

        first.write(List.of(label(100, new Action.Drop(Discard.DISABLED))));
        assertThat(table.find(new Key.Label(100))).contains(successor);
        first.write(List.of());
        assertThat(table.find(new Key.Label(100))).contains(successor);
    }

    @Test
    void aKeyReturnsToTheWriterThatLostIt() {
        Entry first = label(100, DROP);
        table.newWriter().write(List.of(first));
        ForwardingTable.Writer second = table.newWriter();
        second.write(List.of(label(100, DROP, new FrameCounters(totals))));
        second.write(List.of());
        assertThat(table.find(new Key.Label(100))).contains(first);
    }

    @Property(seed = "1", tries = 100)
    void aReaderThatAppliesEachWriteHasTheSameTable(@ForAll long seed) {
        new ForwardingTableTest().mirrorRandomWrites(new Random(seed));
    }

    private void mirrorRandomWrites(Random random) {
        Map<Key, Entry> mirror = new HashMap<>();
        table.addReader((removed, added) -> {
            removed.forEach(entry -> assertThat(mirror.remove(entry.key())).isEqualTo(entry));
            added.forEach(entry -> assertThat(mirror.put(entry.key(), entry)).isNull());
        });
        List<ForwardingTable.Writer> writers =
                Stream.generate(table::newWriter).limit(3).toList();
        List<FrameCounters> owners =
                Stream.generate(() -> new FrameCounters(totals)).limit(3).toList();
        List<Key> keys = List.of(
                new Key.Label(16),
                new Key.Label(LabelEntry.MAX_LABEL),
                new Key.Session(16),
                new Key.Session(-1),
                new Key.Circuit(port, 16),
                new Key.Circuit(port, CircuitPort.NO_VLAN));
        for (int step = 0; step < 30; step++) {
            int writer = random.nextInt(3);
            writers.get(writer)
                    .write(keys.stream()
                            .filter(_ -> random.nextInt(3) == 0)
                            .map(key -> entry(
                                    key,
                                    random.nextBoolean() ? DROP : new Action.Drop(Discard.DISABLED),
                                    owners.get(writer)))
                            .toList());
            keys.forEach(key -> assertThat(table.find(key)).isEqualTo(Optional.ofNullable(mirror.get(key))));
        }
        writers.forEach(writer -> writer.write(List.of()));
        assertThat(mirror).isEmpty();
    }

    private Entry entry(Key key, Action.Drop action, FrameCounters owner) {
        return switch (key) {
            case Key.Label(int value) -> label(value, action, owner);
            case Key.Session(int id) ->
                new Entry.L2tpSession(id, tunnel, Cookie.parse(""), true, false, null, action, owner, receiver);
            case Key.Circuit(CircuitPort on, int vlan) -> new Entry.FromCircuit(on, vlan, action, owner);
        };
    }

    @Test
    void anEntryDoesNotShowItsCookie() {
        assertThat(Cookie.parse("0000000000003039").toString()).doesNotContain("3039", "12345");
    }

    private static final class Wire implements Egress {
        final List<String> sent = new ArrayList<>();
        private final ByteBuf buffer = Unpooled.buffer();

        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            throw new AssertionError("a frame was sent as OAM");
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            sent.add(ByteBufUtil.hexDump(buffer));
        }
    }
}
