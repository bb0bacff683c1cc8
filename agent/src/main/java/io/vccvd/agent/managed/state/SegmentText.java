package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.PseudowireRoute.Verdict;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.dataplane.vccv.channel.HopProbe;
import java.util.OptionalInt;

/** What the trace of a pseudowire found, in words for an operator. */
public final class SegmentText {
    private SegmentText() {}

    public static String of(PseudowireRoute route) {
        TraceResult result = route.result();
        TraceResult.Finding finding = result.finding();
        String node = finding.node().map(CanonicalForm::of).orElse("a node that gave no address");
        OptionalInt broken = route.first(Verdict.BROKEN);
        OptionalInt unknown = route.first(Verdict.UNKNOWN);
        if (broken.isPresent()) {
            return segment(route, broken.getAsInt()) + " is broken: " + whyBroken(finding, node);
        } else if (finding.outcome() == TraceResult.Outcome.SILENT_HOP && unknown.isPresent()) {
            return segment(route, unknown.getAsInt())
                    + " is unknown: its far end does not answer on it, but BFD or other replies suggest that it works;"
                    + " check that lsp-ping is on there";
        } else if (unknown.isPresent() && hasNoWayOnward(finding)) {
            return "segment " + unknown.getAsInt() + " is unknown: " + node
                    + " waits for the next PE to signal it, so the fault is there or further on";
        } else if (result.succeeded() && !result.fellBack() && !route.segments().isEmpty()) {
            int count = route.segments().size();
            return (count == 1 ? "the one segment to %s works" : "all " + count + " segments to %s work")
                    .formatted(node);
        }
        return TraceText.of(result);
    }

    /** The far end that a ping has reached through switching PEs. */
    public static String ofFarEnd(HopProbe.Answer far) {
        return "%s, %d segments away"
                .formatted(far.node().map(CanonicalForm::of).orElse("the far end"), far.labelTtl());
    }

    private static String whyBroken(TraceResult.Finding finding, String node) {
        if (finding.outcome() == TraceResult.Outcome.BROKEN) {
            return "nothing answers on it or beyond it; check its tunnel and labels both ways, and that its far end runs";
        } else if (hasNoWayOnward(finding)) {
            return node + " has it disabled, or cannot signal it; see 'vccvd show pseudowires' there";
        }
        return "it leads to another pseudowire at " + node + ", or has another name there ("
                + (finding.returnCode() != 0 ? "return code " + finding.returnCode() : "cause 1")
                + "); compare its labels and its PW ID at both ends";
    }

    private static boolean hasNoWayOnward(TraceResult.Finding finding) {
        return finding.returnCode() == MultiSegment.NO_FORWARDING
                || finding.cause().isOfDirections();
    }

    private static String segment(PseudowireRoute route, int number) {
        PseudowireRoute.Part part = route.segments().get(number - 1);
        return "segment " + number + " (" + part.name().orElse("name unknown")
                + part.from().map(from -> ", from " + CanonicalForm.of(from)).orElse("")
                + part.to().map(to -> " to " + CanonicalForm.of(to)).orElse("") + ")";
    }
}
