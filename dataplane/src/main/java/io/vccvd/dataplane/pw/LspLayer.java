package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;

/** The MPLS-TP LSPs of a node, as the demultiplexer sees them. */
public interface LspLayer {
    /**
     * Takes the packet if one of its labels is an LSP's, and says whether it did.
     *
     * @param bottom the index of the last label stack entry
     */
    boolean take(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow);

    /** Looks at a packet that ends in a GAL and has been discarded for its unknown label: it may deserve an answer. */
    void stray(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow);
}
