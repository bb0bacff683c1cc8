package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.PseudowireTraces;
import io.vccvd.dataplane.tp.TraceRequest;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The traces of an engine's pseudowires. It is safe for any thread. Listeners are called on the engine's thread. */
@Internal
public final class Traces {
    private final PseudowireTraces traces;
    private final Function<Supplier<Runnable>, Runnable> engine;

    /** {@code engine} starts something on the engine's thread, and returns what cancels it there. */
    Traces(PseudowireTraces traces, Function<Supplier<Runnable>, Runnable> engine) {
        this.traces = traces;
        this.engine = engine;
    }

    /** Starts a trace, and returns what cancels it. */
    public Runnable start(Pseudowire pseudowire, TraceRequest request, PseudowireRoute.Listener listener) {
        return engine.apply(() -> traces.trace(pseudowire, request, listener));
    }

    /** Repeats a trace or, with none, stops doing so. */
    public void schedule(Pseudowire pseudowire, Optional<LspConfig.Schedule> schedule) {
        var _ = engine.apply(() -> {
            traces.schedule(pseudowire, schedule);
            return () -> {};
        });
    }

    public Optional<PseudowireRoute> last(Pseudowire pseudowire) {
        return traces.lastTrace(pseudowire);
    }

    /** The listener hears of each trace that ends, whoever asked for it. */
    public void addListener(BiConsumer<Pseudowire, PseudowireRoute> listener) {
        traces.addListener(listener);
    }
}
