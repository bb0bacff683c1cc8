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

/** A transit LSR keeps loss and delay measurement in the frames' queue, and other OAM out of it. */
class MeasurementInTransitTest implements Egress, LspOamReceiver {
    private final List<String> queues = new ArrayList<>();

    /** Below the LSP's label: its own GAL, or a pseudowire's label. */
    @ParameterizedTest
    @CsvSource({
        "0000d101 1000000a, frames",
        "003e91ff 1000000c, frames",
        "0000d101 10000022, oam",
        "003e91ff 10000007, oam"
    })
    void measurementsStayAmongTheFrames(String below, String queue) {
        ForwardingTable table = new ForwardingTable();
        DiscardCounters totals = DiscardCounters.withoutOffenders();
        MplsInput input = new MplsInput("core", table, totals);
        PsnTunnel tunnel = new PsnTunnel(this, input, Optional.empty(), OptionalInt.empty());
        table.newWriter()
                .write(List.of(new Entry.LspLabel(
                        100, tunnel, false, new Action.Swap(tunnel, 200), new FrameCounters(totals), this)));
        input.receive(Unpooled.wrappedBuffer(HexFormat.of().parseHex("000640ff" + below.replace(" ", ""))), 0, 0);
        assertThat(queues).containsExactly(queue);
    }

    @Override
    public ByteBuf begin() {
        return Unpooled.buffer();
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {
        queues.add("oam");
    }

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        queues.add("frames");
    }

    @Override
    public Discard receiveAfterGal(ByteBuf packet, boolean ttlExpired) {
        throw new AssertionError("the packet was not for this node");
    }

    @Override
    public Discard receiveAfterLabel(ByteBuf packet, boolean ttlExpired) {
        throw new AssertionError("the packet was not for this node");
    }
}
