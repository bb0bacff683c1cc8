package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementListener;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.MeasurementWatcher;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.tp.Lsp;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** An engine's loss and delay measurement (RFC 6374). It is safe for any thread. */
public final class Measuring {
    private final MeasurementNode node;
    private final EngineLoop loop;
    private final Function<Supplier<Runnable>, Runnable> cancellable;

    /** {@code cancellable} starts something on the engine's thread, and returns what stops it there. */
    Measuring(MeasurementNode node, EngineLoop loop, Function<Supplier<Runnable>, Runnable> cancellable) {
        this.node = node;
        this.loop = loop;
        this.cancellable = cancellable;
    }

    /** Starts a measurement on demand, and returns what cancels it. Only the far end needs a {@link MeasurementConfig}. */
    public Runnable start(Pseudowire pseudowire, MeasurementRequest request, MeasurementListener listener) {
        return cancellable.apply(() -> pseudowire.measure(request, listener));
    }

    public Runnable start(Lsp lsp, MeasurementRequest request, MeasurementListener listener) {
        return cancellable.apply(() -> lsp.measure(request, listener));
    }

    /** Says what an LSP's end answers and measures from now on. A pseudowire has that in its configuration. */
    public void configure(Lsp lsp, Optional<MeasurementConfig> config) {
        loop.execute(List.of(() -> lsp.configureMeasurement(config)));
    }

    /** Has a watcher hear of every continuous measurement. */
    public void watch(MeasurementWatcher watcher) {
        node.watch(watcher);
    }
}
