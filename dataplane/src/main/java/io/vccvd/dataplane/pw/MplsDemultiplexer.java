package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.MplsInput;
import io.vccvd.dataplane.wire.DiscardSink;

/** The demultiplexer of an MPLS port. It works by an edge's forwarding table. */
public final class MplsDemultiplexer extends MplsInput implements Demultiplexer {
    public MplsDemultiplexer(ProviderEdge edge) {
        this(edge, DiscardSink.NO_PORT);
    }

    /** The offenders that arrive at the port are shown with its name. */
    public MplsDemultiplexer(ProviderEdge edge, String name) {
        super(name, edge.table(), edge.totals().discards());
    }

    /** Takes what is left of a packet once the label of an LSP that ends here has been popped. */
    public void receiveFromLsp(ByteBuf packet, Link lsp) {
        receivePopped(packet, lsp, 0, 0);
    }
}
