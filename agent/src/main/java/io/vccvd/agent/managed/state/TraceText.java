package io.vccvd.agent.managed.state;

import static java.util.stream.Collectors.joining;

import io.vccvd.dataplane.tp.Cause;
import io.vccvd.dataplane.tp.Hop;
import io.vccvd.dataplane.tp.TraceResult;
import java.net.InetAddress;
import java.util.Optional;

/** What a trace found, in words for an operator. */
public final class TraceText {
    private TraceText() {}

    public static String of(TraceResult result) {
        TraceResult.Finding finding = result.finding();
        String node = finding.node().map(CanonicalForm::of).orElse("a node that gave no address");
        return switch (finding.outcome()) {
            case SUCCESS ->
                "the route to " + node + " is verified"
                        + (result.fellBack()
                                ? " hop by hop, but one pass got no reply; if that persists, check the mtu of each node"
                                : "");
            case FAILURE ->
                node + " "
                        + (finding.returnCode() != 0
                                ? "answers with return code " + finding.returnCode() + ": "
                                        + ofReturnCode(finding.returnCode())
                                : failure(result));
            case SILENT_HOP -> silence(result, finding.node());
            case LOOP ->
                "there is a loop: "
                        + finding.loop().stream().map(CanonicalForm::of).collect(joining(" -> ")) + " -> " + node
                        + "; check where " + CanonicalForm.of(finding.loop().getLast()) + " sends the LSP";
            case BROKEN ->
                finding.node().isPresent()
                        ? "nothing answers beyond " + node
                                + "; check its tunnel and labels toward the target, and those of the next node"
                        : "nothing answers; check this node's tunnel and labels, and those of the first hop";
        };
    }

    /** RFC 8029 §3.1. */
    public static String ofReturnCode(int code) {
        return switch (code) {
            case 1 -> "the peer found the request malformed";
            case 2 -> "the peer did not understand a TLV";
            case 4 -> "the peer has no mapping for the FEC";
            case 5 -> "the request arrived with another label than the hop before said";
            case 8 -> "the TTL expired in transit";
            case 9 -> "the peer has no label to send it on with";
            case 10 -> "FEC mismatch: the peer has this FEC on another label";
            case 11 -> "the peer has no entry for the label";
            default -> "see RFC 8029 section 3.1";
        };
    }

    private static String failure(TraceResult result) {
        Cause cause = result.finding().cause();
        return switch (cause) {
                    case NONE -> "ends the trace, and no hop has answered as " + CanonicalForm.of(result.target());
                    case LSP_NOT_FOUND ->
                        "has another LSP on this label; compare its identifiers and labels with those of the hop before";
                    case MALFORMED -> "found the request malformed";
                    case UNKNOWN_TLV ->
                        "does not know the TLVs " + result.finding().unknownTlvs();
                    case AUTHENTICATION_FAILED ->
                        "could not authenticate the message; compare its key with its neighbours'";
                    case DOWNSTREAM_NOT_SET_UP ->
                        "has no way on to " + CanonicalForm.of(result.target())
                                + ": it lacks the out-label, expects another in-label, has its tunnel down, or is the LSP's end";
                    case UPSTREAM_NOT_SET_UP -> "lacks the in-label for the way back";
                    case NEITHER_DIRECTION_SET_UP -> "lacks labels for both directions";
                    case RECORD_MISSING ->
                        "is not in the record of the reply that came through it: the two directions take different routes";
                }
                + (cause == Cause.NONE ? "" : " (cause " + cause.ordinal() + ")");
    }

    private static String silence(TraceResult result, Optional<InetAddress> node) {
        long number = 1
                + result.hops().stream()
                        .takeWhile(hop -> hop.answer() == Hop.Answer.ANSWERED)
                        .count();
        return node.map(address -> "hop " + number + ", " + CanonicalForm.of(address)
                        + ", ignores route verification; check that it is enabled there, with the same channel-type")
                .orElse("hop " + number + " passes the LSP on, but answers nothing");
    }
}
