package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.wire.NodeId;

/** The name of a co-routed LSP (RFC 6370 §5.2.1), read in the direction from {@code source} to {@code destination}. */
public record LspId(End source, End destination, int number) {
    static final int SIZE = 24;

    /** One end, and the number that it has given the tunnel. */
    public record End(NodeId node, int tunnel) {}

    public LspId {
        if ((source.tunnel | destination.tunnel | number) >>> Short.SIZE != 0) {
            throw new IllegalArgumentException("a tunnel number and an LSP number have 16 bits each");
        }
    }

    /** Takes the {@link #SIZE} bytes of RFC 6426 §2.3.1. */
    static LspId read(ByteBuf in) {
        End source = new End(NodeId.read(in), in.readUnsignedShort());
        int number = in.readUnsignedShort();
        return new LspId(source, new End(NodeId.read(in), in.readUnsignedShort()), number);
    }

    void write(ByteBuf out) {
        source.node.write(out).writeShort(source.tunnel).writeShort(number);
        destination.node.write(out).writeShort(destination.tunnel).writeShort(0);
    }

    LspId reversed() {
        return new LspId(destination, source, number);
    }

    Fec fec() {
        return Fec.staticLsp(this::write);
    }

    MepId sourceMep() {
        return MepId.ofLsp(source.node, source.tunnel, number);
    }

    /** In the notation of RFC 6370. */
    @Override
    public String toString() {
        return "A1-{%s::%d}::Z9-{%s::%d}::%d"
                .formatted(source.node, source.tunnel, destination.node, destination.tunnel, number);
    }
}
