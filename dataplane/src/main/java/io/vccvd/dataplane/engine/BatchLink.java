package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.FlowHash;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A link whose packets go into the engine's batch. While it has no aim, they are refused. */
final class BatchLink implements Link {
    /**
     * Where OAM and signalling go, and where frames go: to one place, through different sockets.
     *
     * @param flows the ways for frames that are spread, of which there is at least one
     */
    record Aim(Destination control, Destination frames, List<Destination> flows) {
        Aim(Destination control, Destination frames) {
            this(control, frames, List.of(frames));
        }
    }

    private final SendBatch batch;
    private final int zeroPrefix;
    private @Nullable IntFunction<Aim> byPort;
    private @Nullable Aim aim;
    private int presentPort;
    private BooleanSupplier open = () -> true;
    private Runnable flowsExpected = () -> {};

    /** Each packet starts with {@code zeroPrefix} bytes of zero, for a socket that expects a header. */
    BatchLink(SendBatch batch, int zeroPrefix) {
        this.batch = batch;
        this.zeroPrefix = zeroPrefix;
    }

    /** Takes the aim for each UDP port of the peer, where 0 is the usual one. */
    void aim(@Nullable IntFunction<Aim> next) {
        byPort = next;
        aim = next == null ? null : next.apply(presentPort);
    }

    /** Refuses packets whenever a condition does not hold. */
    void sendOnlyIf(BooleanSupplier condition) {
        open = condition;
    }

    /** Says who hears that frames are to be spread. */
    void onFlowsExpected(Runnable listener) {
        flowsExpected = listener;
    }

    void confirmNextHop() {
        if (aim != null) {
            aim.control().confirmNextHop();
        }
    }

    @Override
    public ByteBuf begin() {
        return batch.begin().writeZero(zeroPrefix);
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {
        add(aim == null ? null : aim.control(), tos, false, refused);
    }

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        sendFrame(0, refused);
    }

    @Override
    public void sendFrame(int tos, Consumer<Discard> refused) {
        add(aim == null ? null : aim.frames(), tos, true, refused);
    }

    @Override
    public void sendFlow(int flow, Consumer<Discard> refused) {
        if (aim == null || !open.getAsBoolean()) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            batch.addSpread(aim.flows().get(FlowHash.choose(flow, aim.flows().size())), refused);
        }
    }

    @Override
    public void expectFlows() {
        flowsExpected.run();
    }

    @Override
    public void sendInOrder(int tos, Consumer<Discard> refused) {
        add(aim == null ? null : aim.control(), tos, true, refused);
    }

    @Override
    public void redirect(int port) {
        if (port != presentPort) {
            presentPort = port;
            aim(byPort);
        }
    }

    private void add(@Nullable Destination destination, int tos, boolean inOrder, Consumer<Discard> refused) {
        if (destination == null || !open.getAsBoolean()) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            batch.add(destination, tos, inOrder, refused);
        }
    }
}
