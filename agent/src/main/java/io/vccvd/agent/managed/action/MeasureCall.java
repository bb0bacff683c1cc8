package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.measure.Delays;
import io.vccvd.agent.managed.measure.Losses;
import io.vccvd.agent.managed.measure.Spread;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.LossSample;
import io.vccvd.dataplane.measure.MeasurementListener;
import io.vccvd.dataplane.measure.MeasurementRequest;
import io.vccvd.dataplane.measure.Metric;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** One call of a measure action. It hears the results on the engine's thread, and adds them up on the caller's. */
final class MeasureCall implements MeasurementListener {
    private sealed interface Result {}

    private record Delay(DelaySample sample) implements Result {}

    private record Loss(LossSample sample) implements Result {}

    private record Missed(Metric metric, long sequence, String why) implements Result {}

    private final MeasurementRequest request;
    private final Container.Builder output;
    private final PendingOutput<Result> results = new PendingOutput<>();
    private final Map<Metric, Integer> missed = new EnumMap<>(Metric.class);
    private Delays delays = Delays.NONE;
    private Losses losses = Losses.NONE;
    private int number;

    MeasureCall(MeasurementRequest request, Container.Builder output) {
        this.request = request;
        this.output = output;
    }

    MeasurementRequest request() {
        return request;
    }

    @Override
    public void delay(DelaySample sample) {
        results.add(new Delay(sample));
    }

    @Override
    public void loss(LossSample sample) {
        results.add(new Loss(sample));
    }

    @Override
    public void missed(Metric metric, long sequence, String why) {
        results.add(new Missed(metric, sequence, why));
    }

    @Override
    public void ended(Optional<String> failure) {
        results.end(failure);
    }

    /** Waits for the end, and fills in the output. */
    void await(Actions.Caller caller, Runnable cancel, boolean progress, DataPath place) throws DataException {
        Consumer<Result> each = result -> {
            add(result);
            if (progress) {
                caller.tell(fill(Container.builder(Schema.get().root().notification("measure-progress")), result)
                        .build());
            }
        };
        results.await(caller, cancel, each, "measure", place);
        if (request.delay()) {
            output.child("delay", node -> delays.fill(node).set("missed", missed.getOrDefault(Metric.DELAY, 0)));
        }
        request.loss()
                .ifPresent(mode -> output.child(
                        "loss",
                        node -> losses.fill(node)
                                .set("mode", CanonicalForm.of(mode))
                                .set("missed", missed.getOrDefault(Metric.LOSS, 0))));
        output.set(
                "passed",
                (!request.delay() || delays.twoWay().count() > 0)
                        && (request.loss().isEmpty() || losses.samples() > 0));
    }

    private void add(Result result) {
        switch (result) {
            case Delay(DelaySample sample) -> delays = delays.plus(sample);
            case Loss(LossSample sample) -> losses = losses.plus(sample);
            case Missed miss -> missed.merge(miss.metric(), 1, Integer::sum);
        }
        number++;
        output.entry("result", entry -> fill(entry.set("number", number), result));
    }

    private static Container.Builder fill(Container.Builder node, Result result) {
        return switch (result) {
            case Delay(DelaySample sample) ->
                node.set("metric", "delay")
                        .set("sequence", sample.sequence())
                        .set("two-way", Spread.micros(sample.twoWay()))
                        .set("responder-time", sample.responderTime().map(Spread::micros))
                        .set("variation", sample.variation().map(Spread::micros));
            case Loss(LossSample sample) ->
                Losses.NONE
                        .plus(sample)
                        .fillDirections(node.set("metric", "loss").set("sequence", sample.sequence()));
            case Missed(Metric metric, long sequence, String why) ->
                node.set("metric", CanonicalForm.of(metric))
                        .set("sequence", sequence)
                        .set("missed", why);
        };
    }
}
