package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.L2tpInput;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The demultiplexer of an L2TPv3 port. It works by an edge's forwarding table. */
public final class L2tpDemultiplexer extends L2tpInput implements Demultiplexer {
    /** Where control messages go. */
    public interface ControlReceiver {
        /** Returns why the message was discarded, or null. */
        @Nullable
        Discard receive(ByteBuf message, Predicate<Tunnel> isSource, int sourcePort);
    }

    /** {@code sourcePort} tells the UDP port that the present packet came from. */
    public L2tpDemultiplexer(ProviderEdge edge, boolean inUdp, ControlReceiver control, IntSupplier sourcePort) {
        super(
                edge.table(),
                edge.totals().discards(),
                inUdp,
                (message, port, high, low) -> control.receive(
                        message, tunnel -> tunnel.psn().isSource(port, high, low), inUdp ? sourcePort.getAsInt() : 0));
    }
}
