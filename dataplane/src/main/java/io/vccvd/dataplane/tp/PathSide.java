package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One side of a node on an LSP or a pseudowire, as route verification needs it. */
interface PathSide {
    /** In place of a channel type: IP, after an associated channel header only if the path needs one. */
    int NO_CHANNEL = -1;

    /** The settings of the node that it is on. */
    MplsTpConfig nodeConfig();

    /** Whether the path ends at this node. */
    boolean isEnd();

    /** The other side, at a node in transit that has one. */
    @Nullable
    PathSide onward();

    /** The label that arrives from the neighbour, or 0. */
    int inLabel();

    boolean sends();

    /** Whether it has a label to send with, and nothing is known to stop its packets. */
    boolean isUsable();

    /** Whether a well-formed request names the path that arrives here. */
    boolean isNamedBy(Message request);

    /** Whether this node is the one that a request is for. */
    boolean isDestination(InetAddress destination);

    /** A request that arrived on the other side, as it is to leave on this one. */
    default Message relayed(Message request) {
        return request;
    }

    /** What this node says of the way onward, after its record or in a failure to go that way. */
    default List<Tlv> wayOnward() {
        return List.of();
    }

    /** Whether a reply with too large a TTL would pass the requester by, so that each hop must relay it. */
    default boolean relaysReplies() {
        return false;
    }

    /** At an end: hands a reply to the trace that waits for it, and says whether one did. */
    boolean verified(Message reply);

    /** Sends OAM that is no larger than a limit, from the path's label on. Returns why it could not, or null. */
    @Nullable
    Discard send(int channelType, int ttl, int tos, int limit, Consumer<ByteBuf> message);
}
