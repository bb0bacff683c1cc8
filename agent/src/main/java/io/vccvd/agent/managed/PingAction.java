package io.vccvd.agent.managed;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.Optional;

/** The ping action of vccvd-pseudowire. */
public final class PingAction implements Actions.Handler {
    private static final int DIAGNOSTIC_PROBES = 3;

    private final Pseudowires pseudowires;

    PingAction(Pseudowires pseudowires) {
        this.pseudowires = pseudowires;
    }

    /** Reads the action's input. A diagnosis needs LSP ping, since only that can be answered out of band. */
    public static PingRequest request(Container input) throws DataException {
        ReplyMode mode = Names.parse(ReplyMode.class, input.text("reply-mode"));
        Optional<CvType> type = input.optional("type").map(name -> Names.parse(CvType.class, name));
        if (input.flag("diagnose")
                && (mode != ReplyMode.CONTROL_CHANNEL || type.equals(Optional.of(CvType.ICMP_PING)))) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            "a diagnosis starts with an lsp-ping that is answered on the control channel")
                    .exception();
        }
        return PingCall.request(
                input,
                input.flag("diagnose") ? Optional.of(CvType.LSP_PING) : type,
                mode,
                input.optional("fec").map(name -> Names.parse(PingRequest.Target.class, name)),
                input.flag("without-ip"));
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        PingRequest request = request(input);
        output.set("type", Names.of(request.typeUnder(pseudowire.status().selection())));
        PingCall call = new PingCall(
                Pseudowires.pathOf(pseudowire.name()),
                input,
                caller,
                (next, listener) -> pseudowires.ping(pseudowire, next, listener));
        PingSummary summary = call.run(request, output);
        if (input.flag("diagnose")) {
            output.set("diagnosis", diagnose(call, request, summary));
        }
    }

    /** draft-ietf-pwe3-vccv-10 §3: a reply out of band shows that the requests arrive. */
    private static String diagnose(PingCall call, PingRequest request, PingSummary inBand) throws DataException {
        if (inBand.received() + inBand.errors() > 0) {
            return inBand.received() > 0 ? "both-directions-work" : "misconnected";
        }
        PingSummary outOfBand = call.runAside(new PingRequest(
                request.type(),
                DIAGNOSTIC_PROBES,
                request.sizes().subList(0, 1),
                request.interval(),
                request.timeout(),
                request.trafficClass(),
                ReplyMode.UDP,
                request.target()));
        return outOfBand.received() > 0
                ? "receive-direction-broken"
                : outOfBand.errors() > 0 ? "misconnected" : "transmit-direction-broken";
    }
}
