package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.DataException;
import java.util.List;
import java.util.Optional;

/** Finds out why the ping of a pseudowire failed, or whether one that passed would pass with full-size frames too. */
record PingDiagnosis(ManagedPseudowire pseudowire, PingCall call, PingRequest request) {
    /** The values of the leaf diagnosis. */
    enum Result {
        BOTH_DIRECTIONS_WORK,
        RECEIVE_DIRECTION_BROKEN,
        TRANSMIT_DIRECTION_BROKEN,
        MISCONNECTED,
        TOO_BIG,
        UNDECIDED
    }

    private static final int PROBES = 3;

    /** Return codes below that of success say that the request was not understood, and nothing of the path. */
    private static Result ofErrors(PingVerdict verdict) {
        int code = verdict.summary().lastReturnCode();
        boolean fromTransit = code == LspEcho.SWITCHED || code == MultiSegment.NO_FORWARDING;
        boolean misconnected = verdict.saw(Probe.Outcome.CROSS_CONNECTED)
                || (verdict.saw(Probe.Outcome.ERROR) && code >= LspEcho.EGRESS && !fromTransit);
        return misconnected ? Result.MISCONNECTED : Result.UNDECIDED;
    }

    Result of(PingVerdict inBand) throws DataException {
        if (inBand.summary().errors() > 0) {
            return ofErrors(inBand);
        }
        if (inBand.largest().isPresent()) {
            return inBand.stopsAtASize() || losesFullFrames(inBand.largest().getAsInt())
                    ? Result.TOO_BIG
                    : Result.BOTH_DIRECTIONS_WORK;
        }
        CvType type = request.typeUnder(pseudowire.status().selection());
        if (request.sizes().getFirst() > 0) {
            PingVerdict small = aside("No reply. Trying small probes:", type, ReplyMode.CONTROL_CHANNEL, 0);
            if (small.summary().received() + small.summary().errors() > 0) {
                return small.passed() ? Result.TOO_BIG : ofErrors(small);
            }
        }
        // A reply to a static FEC that comes on another pseudowire is dropped, and so looks like no reply.
        if (pseudowire
                .pseudowire()
                .findings()
                .crossing()
                .filter(crossing -> crossing.kind() == Findings.Crossing.Kind.ARRIVES_ELSEWHERE)
                .isPresent()) {
            return Result.MISCONNECTED;
        }
        return type == CvType.LSP_PING ? byReplyOutOfBand() : Result.UNDECIDED;
    }

    /** draft-ietf-pwe3-vccv-10 §3: a reply out of band shows that the requests arrive. */
    private Result byReplyOutOfBand() throws DataException {
        PingVerdict outOfBand =
                aside("No reply in band. Asking for one out of band:", CvType.LSP_PING, ReplyMode.UDP, 0);
        if (outOfBand.summary().received() > 0) {
            return Result.RECEIVE_DIRECTION_BROKEN;
        }
        return outOfBand.summary().errors() > 0 ? ofErrors(outOfBand) : Result.TRANSMIT_DIRECTION_BROKEN;
    }

    /** Small probes of the same type go too, so that a peer which ignores that type is not taken for a small MTU. */
    private boolean losesFullFrames(int proven) throws DataException {
        PingNotes.FullSize full = PingNotes.FullSize.of(pseudowire.status());
        return pseudowire.status().config().circuit().isPresent()
                && proven < full.size()
                && aside(
                                "Comparing small probes with those of a full-size frame:",
                                full.type(),
                                ReplyMode.CONTROL_CHANNEL,
                                0,
                                full.size())
                        .stopsAtASize();
    }

    private PingVerdict aside(String step, CvType type, ReplyMode mode, Integer... sizes) throws DataException {
        boolean lspPing = type == CvType.LSP_PING;
        return call.runAside(
                new PingRequest(
                        Optional.of(type),
                        PROBES,
                        List.of(sizes),
                        request.interval(),
                        request.timeout(),
                        request.trafficClass(),
                        mode,
                        request.target().filter(_ -> lspPing),
                        request.withoutIp() && lspPing && mode == ReplyMode.CONTROL_CHANNEL),
                step);
    }
}
