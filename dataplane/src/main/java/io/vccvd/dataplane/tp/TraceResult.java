package io.vccvd.dataplane.tp;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What a trace found.
 *
 * @param fellBack whether one pass got no reply, so that the rest was found hop by hop
 * @param hops in order, from the first node after this one
 * @param routeChanged whether it found the whole route, and another than the last trace that did
 * @param finishedAt on the engine's clock
 */
public record TraceResult(
        TraceRequest.Method method,
        InetAddress target,
        boolean scheduled,
        boolean fellBack,
        Finding finding,
        List<Hop> hops,
        boolean routeChanged,
        Duration elapsed,
        long finishedAt) {
    /** How a trace ended. */
    public enum Outcome {
        SUCCESS,
        /** The node answered with a cause code, or with a return code that tells of a fault. */
        FAILURE,
        /** The target was reached, but the node did not answer, and is named if it could be. */
        SILENT_HOP,
        /** The request came back to the node. */
        LOOP,
        /** Nothing answers beyond the node; without one, nothing answers at all. */
        BROKEN
    }

    /**
     * An outcome, and the node that it is about.
     *
     * @param returnCode of an echo reply, or 0
     * @param unknownTlvs the types that the node returned
     * @param loop the nodes of a loop, in order
     */
    public record Finding(
            Outcome outcome,
            Optional<InetAddress> node,
            Cause cause,
            int returnCode,
            List<Integer> unknownTlvs,
            List<InetAddress> loop) {
        static Finding of(Outcome outcome, Optional<InetAddress> node) {
            return new Finding(outcome, node, Cause.NONE, 0, List.of(), List.of());
        }

        static Finding failure(Optional<InetAddress> node, Cause cause, int returnCode, List<Integer> unknownTlvs) {
            return new Finding(Outcome.FAILURE, node, cause, returnCode, unknownTlvs, List.of());
        }
    }

    /** Hears how one trace ends. It is called once, on the engine's thread, which it must not block. */
    public interface Listener {
        void finished(TraceResult result);

        /** It could not start, or could not go on. */
        void failed(String reason);
    }

    public boolean succeeded() {
        return finding.outcome == Outcome.SUCCESS;
    }
}
