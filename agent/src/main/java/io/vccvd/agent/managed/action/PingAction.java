package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.ArrayList;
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
        if (input.flag("diagnose") && input.integer("ttl") != LabelEntry.MAX_TTL) {
            throw DataError.of(ErrorTag.INVALID_VALUE, "a diagnosis is of the whole pseudowire, and takes no ttl")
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
                (next, listener) -> oam.ping(pseudowire, next, input.integer("ttl"), listener));
        PingVerdict verdict = call.run(request, output);
        List<String> notes = new ArrayList<>();
        if (input.flag("diagnose")) {
            PingDiagnosis.Result diagnosis = new PingDiagnosis(pseudowire, call, request).of(verdict);
            // Only the next node answers over plain IP, so silence there says nothing of the segments beyond it.
            boolean beyondTheFirst = diagnosis == PingDiagnosis.Result.TRANSMIT_DIRECTION_BROKEN
                    && firstNodeSwitches(pseudowire, input, caller, request);
            if (beyondTheFirst) {
                diagnosis = PingDiagnosis.Result.UNDECIDED;
                notes.add("The first segment works, and ends at a switching PE. 'vccvd trace' finds the broken one.");
            }
            output.set("diagnosis", CanonicalForm.of(diagnosis))
                    .set("passed", verdict.passed() && diagnosis == PingDiagnosis.Result.BOTH_DIRECTIONS_WORK);
        }
        notes.addAll(0, PingNotes.of(pseudowire, request, verdict));
        output.setAll("note", notes);
    }

    private boolean firstNodeSwitches(
            ManagedPseudowire pseudowire, Container input, Actions.Caller caller, PingRequest request)
            throws DataException {
        PingCall call = new PingCall(
                Pseudowires.pathOf(pseudowire.name()),
                input.toBuilder().set("progress", false).build(),
                caller,
                (next, listener) -> oam.ping(pseudowire, next, 1, listener));
        PingVerdict first = call.runAside(PingRequest.of(2, request.interval(), request.timeout()), "");
        return first.summary().lastReturnCode() == LspEcho.SWITCHED;
    }
}
