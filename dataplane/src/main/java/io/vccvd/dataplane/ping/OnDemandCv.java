package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;

/** The TLVs that RFC 6426 adds to LSP ping. */
public final class OnDemandCv {
    static final int SOURCE = 13;
    static final int DESTINATION = 14;
    static final int REVERSE_PATH = 16;

    private OnDemandCv() {}

    public static void writeSource(ByteBuf out, NodeId node) {
        node.write(out.writeShort(SOURCE).writeShort(NodeId.SIZE));
    }

    public static Optional<NodeId> source(LspEcho echo) {
        return identifier(echo, SOURCE);
    }

    /** Whether a request names no destination, or this one. */
    public static boolean isFor(LspEcho request, NodeId node) {
        return identifier(request, DESTINATION).map(node::equals).orElse(true);
    }

    /** Whether a reply names no reverse path, or the expected one from either end (§3.4.3). */
    public static boolean returnedBy(LspEcho reply, Fec forward, Fec reverse) {
        return reply.value(REVERSE_PATH)
                .map(stack -> forward.isFirstOf(stack) || reverse.isFirstOf(stack))
                .orElse(true);
    }

    private static Optional<NodeId> identifier(LspEcho echo, int type) {
        return echo.value(type)
                .filter(value -> value.readableBytes() == NodeId.SIZE)
                .map(NodeId::read);
    }
}
