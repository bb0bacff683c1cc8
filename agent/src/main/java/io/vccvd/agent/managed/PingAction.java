package io.vccvd.agent.managed;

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
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The ping action of vccvd-pseudowire. */
public final class PingAction implements Actions.Handler {
    private static final int MAX_PROBES = 100_000;
    private static final int DEFAULT_COUNT = 5;
    private static final int DIAGNOSTIC_PROBES = 3;
    private static final Duration CALLER_CHECK = Duration.ofMillis(500);

    private final Pseudowires pseudowires;

    PingAction(Pseudowires pseudowires) {
        this.pseudowires = pseudowires;
    }

    /** Reads the action's input. A diagnosis needs LSP ping, since only that can be answered out of band. */
    public static PingRequest request(Container input) throws DataException {
        int first = input.integer("size");
        int last = input.optional("max-size").map(Integer::valueOf).orElse(first);
        List<Integer> sizes = IntStream.iterate(first, size -> size <= last, size -> size + input.integer("size-step"))
                .boxed()
                .toList();
        long count = input.optional("count").map(Long::valueOf).orElse(input.has("max-size") ? 1L : DEFAULT_COUNT);
        ReplyMode mode = Names.parse(ReplyMode.class, input.text("reply-mode"));
        Optional<CvType> type = input.optional("type").map(name -> Names.parse(CvType.class, name));
        if (sizes.isEmpty() || count * sizes.size() > MAX_PROBES) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            sizes.isEmpty()
                                    ? "max-size is less than size"
                                    : "a ping has at most " + MAX_PROBES + " probes")
                    .exception();
        }
        if (input.flag("diagnose")
                && (mode != ReplyMode.CONTROL_CHANNEL || type.equals(Optional.of(CvType.ICMP_PING)))) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            "a diagnosis starts with an lsp-ping that is answered on the control channel")
                    .exception();
        }
        return new PingRequest(
                input.flag("diagnose") ? Optional.of(CvType.LSP_PING) : type,
                count,
                sizes,
                Duration.ofMillis(input.number("interval")),
                Duration.ofMillis(input.number("timeout")),
                input.integer("traffic-class"),
                mode,
                input.optional("fec").map(name -> Names.parse(PingRequest.Target.class, name)));
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        PingRequest request = request(input);
        output.set("type", Names.of(request.typeUnder(pseudowire.status().selection())));
        PingSummary summary = ping(pseudowire, request, caller, probe -> {
            output.entry("probe", entry -> fill(entry, probe));
            tell(input, caller, probe, false);
        });
        output.set("sent", summary.sent()).set("received", summary.received());
        if (request.replyMode() != ReplyMode.NO_REPLY) {
            output.set("loss", Math.ceilDiv(100 * (summary.sent() - summary.received()), summary.sent()));
        }
        if (summary.received() > 0) {
            output.set("min-round-trip-time", summary.least())
                    .set("avg-round-trip-time", summary.average())
                    .set("max-round-trip-time", summary.most());
        }
        if (input.flag("diagnose")) {
            output.set(
                    "diagnosis",
                    diagnose(pseudowire, request, summary, caller, probe -> tell(input, caller, probe, true)));
        }
    }

    /** draft-ietf-pwe3-vccv-10 §3: a reply out of band shows that the requests arrive. */
    private String diagnose(
            ManagedPseudowire pseudowire,
            PingRequest request,
            PingSummary inBand,
            Actions.Caller caller,
            Consumer<Probe> each)
            throws DataException {
        if (inBand.received() + inBand.errors() > 0) {
            return inBand.received() > 0 ? "both-directions-work" : "misconnected";
        }
        PingRequest again = new PingRequest(
                request.type(),
                DIAGNOSTIC_PROBES,
                request.sizes().subList(0, 1),
                request.interval(),
                request.timeout(),
                request.trafficClass(),
                ReplyMode.UDP,
                request.target());
        PingSummary outOfBand = ping(pseudowire, again, caller, each);
        return outOfBand.received() > 0
                ? "receive-direction-broken"
                : outOfBand.errors() > 0 ? "misconnected" : "transmit-direction-broken";
    }

    private PingSummary ping(
            ManagedPseudowire pseudowire, PingRequest request, Actions.Caller caller, Consumer<Probe> each)
            throws DataException {
        Results results = new Results();
        Runnable cancel = pseudowires.ping(pseudowire, request, results);
        PingSummary summary = PingSummary.EMPTY;
        try {
            while (caller.isWaiting()) {
                Optional<Probe> next = results.queue.poll(CALLER_CHECK.toMillis(), TimeUnit.MILLISECONDS);
                if (next != null && next.isEmpty()) {
                    break;
                } else if (next != null) {
                    summary = summary.plus(next.get());
                    each.accept(next.get());
                }
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } finally {
            cancel.run();
        }
        if (results.failure.isPresent()) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "cannot ping: " + results.failure.get())
                    .at(DataPath.entry(Schema.get().node(Pseudowires.LIST), pseudowire.name()))
                    .exception();
        }
        return summary;
    }

    private static void tell(Container input, Actions.Caller caller, Probe probe, boolean diagnostic) {
        if (input.flag("progress")) {
            caller.tell(fill(Container.builder(Schema.get().root().notification("ping-progress")), probe)
                    .set("diagnostic", diagnostic)
                    .build());
        }
    }

    private static Container.Builder fill(Container.Builder node, Probe probe) {
        boolean replied = probe.outcome() == Probe.Outcome.SUCCESS || probe.outcome() == Probe.Outcome.ERROR;
        return node.set("sequence", probe.sequence())
                .set("size", probe.size())
                .set("result", Names.of(probe.outcome()))
                .set("round-trip-time", Optional.of(PingSummary.micros(probe)).filter(_ -> replied))
                .set(
                        "return-code",
                        Optional.of(probe.returnCode())
                                .filter(code -> code != 0 || probe.outcome() == Probe.Outcome.ERROR));
    }

    /** Carries probes from the engine's thread. An empty item is the end. */
    private static final class Results implements Pinger.Listener {
        final BlockingQueue<Optional<Probe>> queue = new LinkedTransferQueue<>();
        volatile Optional<String> failure = Optional.of("the session ended");

        @Override
        public void probed(Probe probe) {
            queue.add(Optional.of(probe));
        }

        @Override
        public void ended(Optional<String> reason) {
            failure = reason;
            queue.add(Optional.empty());
        }
    }
}
