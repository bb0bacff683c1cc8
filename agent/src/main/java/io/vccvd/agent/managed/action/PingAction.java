package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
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
    private final Pseudowires pseudowires;
    private final OnDemandOam oam;

    public PingAction(Pseudowires pseudowires, OnDemandOam oam) {
        this.oam = oam;
        this.pseudowires = pseudowires;
    }

    /** Reads the action's input. */
    public static PingRequest request(Container input) throws DataException {
        ReplyMode mode = CanonicalForm.parse(ReplyMode.class, input.text("reply-mode"));
        Optional<CvType> type = input.optional("type").map(name -> CanonicalForm.parse(CvType.class, name));
        if (input.flag("diagnose") && mode != ReplyMode.CONTROL_CHANNEL) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            "a diagnosis starts with a ping that is answered on the control channel")
                    .exception();
        }
        return PingCall.request(
                input,
                type,
                mode,
                input.optional("fec").map(name -> CanonicalForm.parse(PingRequest.Target.class, name)),
                input.flag("without-ip"));
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        PingRequest request = request(input);
        output.set(
                "type", CanonicalForm.of(request.typeUnder(pseudowire.status().selection())));
        PingCall call = new PingCall(
                Pseudowires.pathOf(pseudowire.name()),
                input,
                caller,
                (next, listener) -> oam.ping(pseudowire, next, listener));
        PingVerdict verdict = call.run(request, output);
        if (input.flag("diagnose")) {
            PingDiagnosis.Result diagnosis = new PingDiagnosis(pseudowire, call, request).of(verdict);
            output.set("diagnosis", CanonicalForm.of(diagnosis))
                    .set("passed", verdict.passed() && diagnosis == PingDiagnosis.Result.BOTH_DIRECTIONS_WORK);
        }
        output.setAll("note", PingNotes.of(pseudowire, request, verdict));
    }
}
