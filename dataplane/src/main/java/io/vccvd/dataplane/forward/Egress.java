package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;

/** A way out to a network or a customer. A packet is appended to {@link #begin}'s buffer, and then sent. */
public interface Egress {
    /** A buffer with room for the largest packet after its writer index. */
    ByteBuf begin();

    /** Queues what was appended as OAM, which may overtake other packets. {@code refused} hears if it cannot go. */
    void send(int tos, Consumer<Discard> refused);

    /** Queues what was appended as a customer's frame, which stays in order. */
    void sendFrame(Consumer<Discard> refused);

    /** The same for a frame in transit that has a traffic class. */
    default void sendFrame(int tos, Consumer<Discard> refused) {
        sendInOrder(tos, refused);
    }

    /** The same for a frame that need stay in order only with those of the same {@link FlowHash}. */
    default void sendFlow(int flow, Consumer<Discard> refused) {
        sendFrame(refused);
    }

    /** Says that {@link #sendFlow} will be called, so that a link which can spread flows gets ready to. */
    default void expectFlows() {}

    /** Queues what was appended as a control message, which stays in order and may be lost. */
    default void sendInOrder(int tos) {
        sendInOrder(tos, _ -> {});
    }

    /** The same for OAM that has sequence numbers. {@code refused} hears if it cannot go. */
    default void sendInOrder(int tos, Consumer<Discard> refused) {
        send(tos, refused);
    }

    /** Sends what follows to another UDP port of the peer, or with 0 to the usual one. Other links have no ports. */
    default void redirect(int port) {}
}
