package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.LabelHook;
import io.vccvd.dataplane.forward.MplsInput;

/** Shows an {@link LspLayer} the packets of an edge's MPLS ports. */
record LspLayerHook(LspLayer layer) implements LabelHook {
    @Override
    public boolean intercept(ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow) {
        return layer.take(packet, bottom, (MplsDemultiplexer) port, sourceHigh, sourceLow);
    }

    @Override
    public void unknownLabel(ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow) {
        layer.stray(packet, bottom, (MplsDemultiplexer) port, sourceHigh, sourceLow);
    }
}
