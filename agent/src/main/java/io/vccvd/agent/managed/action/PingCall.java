package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One call of a ping action, whether a pseudowire's or an LSP's. {@code start} returns what cancels the ping. */
record PingCall(
        DataPath place,
        Container input,
        Actions.Caller caller,
        BiFunction<PingRequest, Pinger.Listener, Runnable> start) {
    private static final int MAX_PROBES = 100_000;
    private static final int DEFAULT_COUNT = 5;

    /** Reads the leaves that every ping has. */
    static PingRequest request(
            Container input,
            Optional<CvType> type,
            ReplyMode mode,
            Optional<PingRequest.Target> target,
            boolean withoutIp)
            throws DataException {
        int first = input.integer("size");
        int last = input.optional("max-size").map(Integer::valueOf).orElse(first);
        List<Integer> sizes = IntStream.iterate(first, size -> size <= last, size -> size + input.integer("size-step"))
                .boxed()
                .toList();
        long count = input.optional("count").map(Long::valueOf).orElse(input.has("max-size") ? 1L : DEFAULT_COUNT);
        if (sizes.isEmpty() || count * sizes.size() > MAX_PROBES) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            sizes.isEmpty()
                                    ? "max-size is less than size"
                                    : "a ping has at most " + MAX_PROBES + " probes")
                    .exception();
        }
        return new PingRequest(
                type,
                count,
                sizes,
                Duration.ofMillis(input.number("interval")),
                Duration.ofMillis(input.number("timeout")),
                input.integer("traffic-class"),
                mode,
                target,
                withoutIp);
    }

    /** Pings, and puts the probes and their summary in the output. */
    PingVerdict run(PingRequest request, Container.Builder output) throws DataException {
        PingVerdict verdict =
                ping(request, Optional.empty(), probe -> output.entry("probe", entry -> fill(entry, probe)));
        PingSummary summary = verdict.summary();
        output.set("passed", verdict.passed()).setAll("note", verdict.notes());
        output.set("sent", summary.sent()).set("received", summary.received());
        if (request.replyMode() != ReplyMode.NO_REPLY) {
            output.set("loss", Math.ceilDiv(100 * (summary.sent() - summary.received()), summary.sent()));
        }
        if (summary.received() > 0) {
            output.set("min-round-trip-time", summary.least())
                    .set("avg-round-trip-time", summary.average())
                    .set("max-round-trip-time", summary.most());
        }
        return verdict;
    }

    /** Pings for a step of a diagnosis, whose probes are not part of the output. */
    PingVerdict runAside(PingRequest request, String step) throws DataException {
        return ping(request, Optional.of(step), _ -> {});
    }

    private PingVerdict ping(PingRequest request, Optional<String> step, Consumer<Probe> each) throws DataException {
        PendingOutput<Probe> results = new PendingOutput<>();
        Runnable cancel = start.apply(request, new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                results.add(probe);
            }

            @Override
            public void ended(Optional<String> reason) {
                results.end(reason);
            }
        });
        PingVerdict verdict = new PingVerdict();
        Consumer<Probe> tell = probe -> {
            verdict.add(probe);
            if (input.flag("progress")) {
                caller.tell(fill(Container.builder(Schema.get().root().notification("ping-progress")), probe)
                        .set("diagnostic", step.isPresent())
                        .set("step", step)
                        .build());
            }
        };
        results.await(caller, cancel, each.andThen(tell), "ping", place);
        return verdict;
    }

    private static Container.Builder fill(Container.Builder node, Probe probe) {
        boolean replied = probe.outcome().replied();
        return node.set("sequence", probe.sequence())
                .set("size", probe.size())
                .set("result", CanonicalForm.of(probe.outcome()))
                .set("round-trip-time", Optional.of(PingSummary.micros(probe)).filter(_ -> replied))
                .set(
                        "return-code",
                        Optional.of(probe.returnCode())
                                .filter(code -> code != 0 || probe.outcome() == Probe.Outcome.ERROR));
    }
}
