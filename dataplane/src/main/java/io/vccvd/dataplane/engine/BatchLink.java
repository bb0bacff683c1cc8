package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A link whose packets go into the engine's batch. Until it is aimed, or once it has no aim, they are refused. */
final class BatchLink implements Link {
    private final SendBatch batch;
    private final int zeroPrefix;
    private @Nullable Destination destination;

    /** Each packet starts with {@code zeroPrefix} bytes of zero, for a socket that expects a header. */
    BatchLink(SendBatch batch, int zeroPrefix) {
        this.batch = batch;
        this.zeroPrefix = zeroPrefix;
    }

    void aim(@Nullable Destination next) {
        destination = next;
    }

    @Override
    public ByteBuf begin() {
        return batch.begin().writeZero(zeroPrefix);
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {
        add(tos, false, refused);
    }

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        add(0, true, refused);
    }

    private void add(int tos, boolean inOrder, Consumer<Discard> refused) {
        if (destination == null) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            batch.add(destination, tos, inOrder, refused);
        }
    }
}
