package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A link whose packets go into the engine's batch. Until it is aimed, or once it has no aim, they are refused. */
final class BatchLink implements Link {
    private final SendBatch batch;
    private final int zeroPrefix;
    private @Nullable Destination destination;
    private @Nullable IntFunction<Destination> redirection;
    private int presentPort;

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

    @Override
    public void sendInOrder(int tos, Consumer<Discard> refused) {
        add(tos, true, refused);
    }

    @Override
    public void redirect(int port) {
        if (port != presentPort && redirection != null) {
            presentPort = port;
            destination = redirection.apply(port);
        }
    }

    /** Says where a port of the peer is. */
    void allowRedirection(IntFunction<Destination> byPort) {
        redirection = byPort;
    }

    private void add(int tos, boolean inOrder, Consumer<Discard> refused) {
        if (destination == null) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            batch.add(destination, tos, inOrder, refused);
        }
    }
}
