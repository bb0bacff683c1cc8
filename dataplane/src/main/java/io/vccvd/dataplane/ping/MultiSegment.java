package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import java.util.List;

/** What LSP ping has for pseudowires of several segments. */
@Internal
public final class MultiSegment {
    /** The return code of a node that does not know the FEC. */
    public static final int NO_MAPPING = 4;

    /** The return code of a switching PE whose next segment cannot be sent on. */
    public static final int NO_FORWARDING = 9;

    /** The TTL TLV: a TTL, a reserved byte and 16 flags. A node that does not know it ignores it. */
    private static final int TTL_TLV = 32769;

    private static final int FOR_THE_REPLY = 1;
    private static final int RETURN_CODE = 6;

    private MultiSegment() {}

    /** Appends to a request the TTL that its label starts with, from which the responder works out how far it came. */
    public static void writeTtl(ByteBuf out, int labelTtl) {
        out.writeShort(TTL_TLV).writeShort(Integer.BYTES).writeInt(labelTtl << 24 | FOR_THE_REPLY);
    }

    /** How many segments a request has crossed, given the TTL that it arrived with. 0 if it does not say. */
    public static int distance(LspEcho request, int labelTtl) {
        int value = request.firstWord(TTL_TLV);
        return (value & FOR_THE_REPLY) == 0 ? 0 : Math.max(0, (value >>> 24) - Math.max(1, labelTtl) + 1);
    }

    /** Appends the next segment's FEC to the reply that begins at an index, if that accepts the request (RFC 6073 §9.6.1.2). */
    public static void writeNextSegment(ByteBuf out, int reply, Fec next) {
        int code = out.getUnsignedByte(reply + RETURN_CODE);
        if (code == LspEcho.SWITCHED || code == NO_FORWARDING) {
            next.writeStack(out, LspEcho.TARGET_FEC_STACK);
        }
    }

    /** The FEC that a switching PE's reply gives its next segment, or {@link Fec#UNKNOWN} if it withholds it. */
    public static Fec nextSegment(LspEcho reply) {
        List<Fec> named =
                reply.value(LspEcho.TARGET_FEC_STACK).map(Fec::pseudowiresIn).orElse(List.of());
        return named.isEmpty() ? Fec.UNKNOWN : named.getLast();
    }
}
