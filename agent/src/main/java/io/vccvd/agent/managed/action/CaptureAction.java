package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.pw.Capture;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The capture action of vccvd-pseudowire. */
public final class CaptureAction implements Actions.Handler {
    /** The memory of a captured packet, without its content and with the most that is kept of it. */
    private static final int PACKET_BYTES = 128;

    private static final int LARGEST_PACKET_BYTES = PACKET_BYTES + 2 * 2048;

    private final Engine engine;
    private final Pseudowires pseudowires;

    public CaptureAction(Engine engine, Pseudowires pseudowires) {
        this.engine = engine;
        this.pseudowires = pseudowires;
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        caller.reserve(Math.min(input.number("count") * LARGEST_PACKET_BYTES, PendingOutput.MAX_BACKLOG_BYTES));
        PendingOutput<Capture.Packet> results =
                new PendingOutput<>(packet -> PACKET_BYTES + packet.hex().length());
        Instant start = Instant.now();
        long startNanos = System.nanoTime();
        Runnable cancel = engine.capture(
                pseudowire.pseudowire(),
                input.integer("count"),
                Duration.ofSeconds(input.number("duration")),
                new Capture.Listener() {
                    @Override
                    public void captured(Capture.Packet packet) {
                        results.add(packet);
                    }

                    @Override
                    public void ended() {
                        results.end(Optional.empty());
                    }
                });
        AtomicInteger count = new AtomicInteger();
        Consumer<Capture.Packet> tell = packet -> {
            count.incrementAndGet();
            caller.tell(Container.builder(Schema.get().root().notification("captured-packet"))
                    .set("time", start.plusNanos(packet.time() - startNanos).truncatedTo(ChronoUnit.MICROS))
                    .set("outgoing", packet.outgoing())
                    .set("length", packet.length())
                    .set("frame", packet.hex())
                    .build());
        };
        results.await(caller, cancel, tell, "capture", Pseudowires.pathOf(pseudowire.name()));
        output.set("packets", count.get());
    }
}
