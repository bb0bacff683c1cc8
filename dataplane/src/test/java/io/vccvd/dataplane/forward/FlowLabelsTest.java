package io.vccvd.dataplane.forward;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Flow labels at a node that has a pseudowire with the label 1001 (0x3e9), and an LSP in transit with 201 (0xc9). */
class FlowLabelsTest {
    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);

    private final List<String> outcomes = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({
        "003e90ff 000c9101 00000000, a frame for the customer",
        "000c90ff 003e90ff 12345101 00000000, a frame for the next hop",
        "000c90ff 003e90ff 000c9101, a frame for the next hop",
        "000c90ff 003e9001 12345101, OAM for the next hop",
        "000c90ff 003e90ff 12345101 10000007, OAM for the next hop"
    })
    void aFlowLabelIsNeitherAnLspsLabelNorAMarkOfOam(String headers, String outcome) {
        ForwardingTable table = new ForwardingTable();
        DiscardCounters totals = DiscardCounters.withoutOffenders();
        FrameCounters counters = new FrameCounters(totals);
        MplsInput input = new MplsInput("core", table, totals);
        PsnTunnel tunnel = new PsnTunnel(new Way("the next hop"), input, Optional.empty(), OptionalInt.empty());
        CircuitPort port = new CircuitPort("ac", new Way("the customer"), totals);
        port.setUp(true);
        Action.Deliver deliver = new Action.Deliver(port, CircuitPort.NO_VLAN, false, 1500);
        table.newWriter()
                .write(List.of(
                        new Entry.PseudowireLabel(
                                1001, tunnel, true, null, deliver, counters, null, FlowLabelRule.PRESENT),
                        new Entry.LspLabel(201, tunnel, false, new Action.Swap(tunnel, 202), counters, null)));
        input.receive(Unpooled.wrappedBuffer(HexFormat.of().parseHex(headers.replace(" ", "") + FRAME)), 0, 0);
        assertThat(outcomes).containsExactly(outcome);
    }

    private final class Way implements Egress {
        private final String name;

        Way(String name) {
            this.name = name;
        }

        @Override
        public ByteBuf begin() {
            return Unpooled.buffer();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            outcomes.add("OAM for " + name);
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            outcomes.add("a frame for " + name);
        }
    }
}
