package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.engine.Traces;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.yang.data.Container;
import java.util.Optional;
import java.util.stream.IntStream;

/** The results of pseudowires' traces, as vccvd-pw-trace defines them. */
public final class PseudowireTraceState {
    private final Pseudowires pseudowires;
    private final Traces traces;
    private final LspState shared;

    /** {@code shared} writes what the result has in common with an LSP's. */
    public PseudowireTraceState(Pseudowires pseudowires, Traces traces, LspState shared) {
        this.pseudowires = pseudowires;
        this.traces = traces;
        this.shared = shared;
    }

    /** Adds each pseudowire's last trace, when its entry is read. */
    public void addLastTraces(Container.Builder container) {
        container.list(
                "pseudowire",
                list -> list.view(entry -> Optional.of(pseudowires
                        .named(entry.text("name"))
                        .flatMap(pseudowire -> traces.last(pseudowire.pseudowire()))
                        .map(route -> entry.toBuilder()
                                .child("state", state -> state.child("last-trace", trace -> fill(trace, route)))
                                .build())
                        .orElse(entry))));
    }

    public void fill(Container.Builder node, PseudowireRoute route) {
        shared.fillTrace(node, route.result());
        node.set("detail", SegmentText.of(route))
                .set(
                        "target",
                        Optional.of(route.result().target())
                                .filter(target -> !target.isAnyLocalAddress())
                                .map(CanonicalForm::of));
        route.first(PseudowireRoute.Verdict.BROKEN).ifPresent(number -> node.set("broken-segment", number));
        IntStream.range(0, route.segments().size()).forEach(i -> {
            PseudowireRoute.Part part = route.segments().get(i);
            node.entry(
                    "segment",
                    entry -> entry.set("number", i + 1)
                            .set("name", part.name())
                            .set("from", part.from().map(CanonicalForm::of))
                            .set("to", part.to().map(CanonicalForm::of))
                            .set("status", CanonicalForm.of(part.verdict())));
        });
    }
}
