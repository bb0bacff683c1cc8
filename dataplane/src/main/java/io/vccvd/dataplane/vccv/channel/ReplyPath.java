package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;

/** The plain IP path to a tunnel's far end, over which an LSP ping can be answered out of band. */
public interface ReplyPath {
    /** A buffer to append a UDP payload to. */
    ByteBuf begin();

    /** Queues what was appended, from LSP ping's port to a port of the far end. */
    void send(int port, int tos, boolean routerAlert, Consumer<Discard> refused);

    /** The local port at which such replies are received. */
    int replyPort();
}
