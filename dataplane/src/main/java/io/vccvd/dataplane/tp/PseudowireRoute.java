package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.Internal;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * What the trace of a pseudowire found.
 *
 * @param result as for an LSP. Its target is 0.0.0.0 if it was for the far end, and did not get there.
 * @param segments from this node on, as far as their names or their nodes could be learned
 */
@Internal
public record PseudowireRoute(TraceResult result, List<PseudowireRoute.Part> segments) {
    /** What a trace shows of one segment. */
    public enum Verdict {
        /** The node at its far end answered on it. */
        WORKS,
        /** The node before it answered, and it is not set up, leads to another pseudowire, or carries nothing. */
        BROKEN,
        /** The node at its far end did not answer, and the segment may not be the cause. */
        UNKNOWN
    }

    /** One segment. A switching PE may withhold the name of the next, and a name may lack the addresses. */
    public record Part(Optional<String> name, Optional<InetAddress> from, Optional<InetAddress> to, Verdict verdict) {}

    /** Hears how one trace ends. It is called once, on the engine's thread, which it must not block. */
    public interface Listener {
        void finished(PseudowireRoute route);

        /** It could not start, or could not go on. */
        void failed(String reason);
    }

    /** The number of the first segment with a verdict, counted from 1. */
    public OptionalInt first(Verdict verdict) {
        return IntStream.rangeClosed(1, segments.size())
                .filter(number -> segments.get(number - 1).verdict() == verdict)
                .findFirst();
    }
}
