package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks, relays and answers the messages of route verification (draft-boutros-mpls-tp-cv-01 §5). Methods return why a
 * message went no further, or null.
 */
final class Verifier {
    private final LocalNode node;
    private final LoopGuard loops = new LoopGuard();

    Verifier(LocalNode node) {
        this.node = node;
    }

    @Nullable
    Discard receive(PathSide side, Envelope envelope, ByteBuf bytes) {
        if (!node.config().verifies()) {
            return Discard.VERIFICATION_DISABLED;
        }
        if (bytes.readableBytes() > node.config().mtu()) {
            return Discard.TOO_BIG;
        }
        Message.Received received = Message.read(bytes, node.config().key()).orElse(null);
        if (received == null) {
            return Discard.MALFORMED;
        }
        return received.message().reply() ? reply(side, envelope, received) : request(side, envelope, received);
    }

    /** A request under a label that is not its LSP's shows that its direction is not set up here. */
    void receiveStray(Envelope envelope, ByteBuf bytes, Predicate<Side> fromItsNeighbour) {
        if (node.config().verifies() && bytes.readableBytes() <= node.config().mtu()) {
            Message.read(bytes, node.config().key())
                    .filter(received -> received.wellFormed()
                            && received.authentic()
                            && !received.message().reply())
                    .map(Message.Received::message)
                    .ifPresent(request -> request.lsp()
                            .flatMap(node::sideOf)
                            .filter(fromItsNeighbour)
                            .ifPresent(side ->
                                    fail(side, envelope, request, Cause.ofDirections(false, isSetUpUpstream(side)))));
        }
    }

    private @Nullable Discard request(PathSide side, Envelope envelope, Message.Received received) {
        Message request = received.message();
        Cause cause = judge(side, received);
        if (cause == Cause.LSP_NOT_FOUND) {
            // Where two LSPs are crossed in one direction only, the requester is at the end of the one that it named.
            request.lsp().flatMap(node::sideOf).ifPresent(named -> fail(named, envelope, request, cause));
        }
        if (cause != Cause.NONE) {
            return fail(side, envelope, request, cause);
        }
        boolean records = request.operation() != TraceRequest.Operation.VERIFY.ordinal();
        Message grown = records ? request.plus(recordOf(side)).plus(side.wayOnward()) : request;
        InetAddress destination = request.address(Tlv.DESTINATION).orElseThrow();
        if (side.isDestination(destination) || destination.equals(Message.ANY_NODE)) {
            int ttl = isChecked(request) ? 1 : replyTtl(side);
            return envelope.send(side, ttl, grown.answer(address(), Cause.NONE));
        }
        PathSide onward = side.onward();
        if (onward == null) {
            // The path ends here, short of the destination.
            return fail(side, envelope, request, Cause.DOWNSTREAM_NOT_SET_UP);
        }
        return records || loops.allows(request) ? envelope.send(onward, 1, onward.relayed(grown)) : Discard.TTL_EXPIRED;
    }

    /** Authentication comes before the rest, so that a stranger learns nothing of the LSPs. */
    private Cause judge(PathSide side, Message.Received received) {
        if (!received.wellFormed()) {
            return Cause.MALFORMED;
        } else if (!received.authentic()) {
            return Cause.AUTHENTICATION_FAILED;
        } else if (!side.isNamedBy(received.message())) {
            return Cause.LSP_NOT_FOUND;
        } else if (!received.message().unknown().isEmpty()) {
            return Cause.UNKNOWN_TLV;
        }
        PathSide onward = side.onward();
        return Cause.ofDirections(side.isEnd() || (onward != null && onward.isUsable()), isSetUpUpstream(side));
    }

    private static boolean isSetUpUpstream(PathSide side) {
        PathSide onward = side.onward();
        return side.sends() && (side.isEnd() || (onward != null && onward.inLabel() != 0));
    }

    private @Nullable Discard reply(PathSide side, Envelope envelope, Message.Received received) {
        Message reply = received.message();
        if (!received.wellFormed()) {
            return Discard.MALFORMED;
        }
        if (side.isEnd()) {
            // A node that has another key, or none, can say so but cannot prove it.
            if (!received.authentic() && !(reply.failed() && reply.cause() == Cause.AUTHENTICATION_FAILED)) {
                return Discard.CONTROL_AUTHENTICATION;
            }
            boolean ours = reply.address(Tlv.DESTINATION).map(address()::equals).orElse(true);
            return ours && side.verified(reply) ? null : Discard.UNEXPECTED_REPLY;
        }
        PathSide back = side.onward();
        if (back == null) {
            return Discard.LSP_INCOMPLETE;
        } else if (!loops.allows(reply)) {
            return Discard.TTL_EXPIRED;
        } else if (!received.authentic()) {
            return reply.failed()
                    ? Discard.CONTROL_AUTHENTICATION
                    : fail(back, envelope, reply, Cause.AUTHENTICATION_FAILED);
        } else if (reply.failed()) {
            // With a fresh TTL of 255, one that has expired in a loop would go round as often again.
            return envelope.send(back, 1, reply);
        }
        return (side.relaysReplies() && !isChecked(reply)) || reply.tlvs().contains(recordOf(back))
                ? envelope.send(back, 1, reply)
                : fail(back, envelope, reply, Cause.RECORD_MISSING);
    }

    private @Nullable Discard fail(PathSide towardRequester, Envelope envelope, Message message, Cause cause) {
        return envelope.send(
                towardRequester,
                replyTtl(towardRequester),
                message.answer(address(), cause)
                        .plus(cause.isOfDirections() ? towardRequester.wayOnward() : List.of()));
    }

    private static int replyTtl(PathSide side) {
        return side.relaysReplies() ? 1 : LabelEntry.MAX_TTL;
    }

    private static boolean isChecked(Message message) {
        return message.operation() == TraceRequest.Operation.RECORD_AND_CHECK.ordinal();
    }

    /** This node's record of a request that arrives on a side (§4.4). */
    private Tlv recordOf(PathSide side) {
        PathSide onward = side.onward();
        return Tlv.record(address(), side.inLabel(), onward == null ? 0 : onward.inLabel());
    }

    private InetAddress address() {
        return node.id().address();
    }
}
