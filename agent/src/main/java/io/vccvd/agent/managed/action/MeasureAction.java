package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.measure.Meter;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The measure action of a pseudowire and of an LSP. Each public method is an {@link Actions.Handler}. */
public final class MeasureAction {
    private final Engine engine;
    private final Pseudowires pseudowires;
    private final Lsps lsps;
    private final Meters meters;

    public MeasureAction(Engine engine, Pseudowires pseudowires, Lsps lsps, Meters meters) {
        this.engine = engine;
        this.pseudowires = pseudowires;
        this.lsps = lsps;
        this.meters = meters;
    }

    public void ofPseudowire(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        MeasureCall call = new MeasureCall(request(input, new Meter.OfPseudowire(pseudowire)), output);
        Runnable cancel = engine.measuring().start(pseudowire.pseudowire(), call.request(), call);
        call.await(caller, cancel, input.flag("progress"), Pseudowires.pathOf(pseudowire.name()));
    }

    public void ofLsp(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedLsp lsp = lsps.require(key.getFirst());
        MeasureCall call = new MeasureCall(request(input, new Meter.OfLsp(lsp)), output);
        Runnable cancel = engine.measuring().start(lsp.lsp(), call.request(), call);
        call.await(caller, cancel, input.flag("progress"), Lsps.pathOf(lsp.name()));
    }

    private MeasurementRequest request(Container input, Meter.Service service) throws DataException {
        boolean loss = input.flag("loss") || !input.flag("delay");
        if (!loss && input.has("mode")) {
            throw DataError.of(ErrorTag.INVALID_VALUE, "a mode is for loss, and only delay is to be measured")
                    .exception();
        }
        LossMode mode = input.optional("mode")
                .map(name -> CanonicalForm.parse(LossMode.class, name))
                .or(() -> meters.of(service)
                        .flatMap(meter -> meter.config().loss())
                        .map(MeasurementConfig.Loss::mode))
                .orElse(LossMode.DIRECT);
        return new MeasurementRequest(
                input.flag("delay") || !input.flag("loss"),
                Optional.of(mode).filter(_ -> loss),
                input.number("count"),
                Duration.ofMillis(input.number("interval")),
                Duration.ofMillis(input.number("timeout")));
    }
}
