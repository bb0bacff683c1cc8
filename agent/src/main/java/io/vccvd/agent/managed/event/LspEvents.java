package io.vccvd.agent.managed.event;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.LspState;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Turns what happens to LSPs into log lines, YANG notifications and alarms. */
public final class LspEvents implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(LspEvents.class);

    private final EventStream stream;
    private final Alarms alarms;
    private final DownAlarms down;
    private final LspState state;

    public LspEvents(EventStream stream, Alarms alarms, LspState state, Clock clock) {
        this.stream = stream;
        this.alarms = alarms;
        this.state = state;
        down = new DownAlarms(alarms, Alarms.Type.LSP_DOWN, clock);
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        if (before.filter(old -> old.downReason().equals(after.downReason())
                        && old.unexpectedSource().equals(after.unexpectedSource()))
                .isEmpty()) {
            String name = DataError.quote(lsp.name());
            after.downReason()
                    .ifPresentOrElse(
                            reason -> LOG.warn(
                                    "LSP {} is down: {}{}",
                                    name,
                                    CanonicalForm.of(reason),
                                    after.unexpectedSource()
                                            .map(source -> " (it receives " + source + ")")
                                            .orElse("")),
                            () -> LOG.info("LSP {} is up", name));
            stream.publish(
                    "lsp-state-change",
                    body -> LspState.fillOperStatus(body, after)
                            .set("lsp", lsp.name())
                            .set("unexpected-source", after.unexpectedSource()));
            down.set(new Resource.Named(lsp.name()), after.downReason());
        }
        if (before.filter(old -> old.config().schedule().equals(after.config().schedule())
                        && old.outbound().equals(after.outbound()))
                .isEmpty()) {
            alarms.set(
                    Alarms.Type.ROUTE_VERIFICATION_FAILED,
                    lsp.name(),
                    Alarms.Severity.CLEARED,
                    "the schedule or the LSP has changed");
        }
    }

    @Override
    public void traced(ManagedLsp lsp, TraceResult result) {
        Consumer<Container.Builder> content = body -> state.fillTrace(body.set("lsp", lsp.name()), result);
        stream.publish("lsp-traced", content);
        if (result.routeChanged()) {
            LOG.warn(
                    "LSP {} has another route: {}",
                    DataError.quote(lsp.name()),
                    result.hops().stream()
                            .map(hop -> hop.address().map(CanonicalForm::of).orElse("?"))
                            .collect(joining(", ")));
            stream.publish("route-change", content);
        }
        if (!result.succeeded()) {
            LOG.warn("LSP {}: {}", DataError.quote(lsp.name()), TraceText.of(result));
        }
        if (result.scheduled() && lsp.status().config().schedule().isPresent()) {
            alarms.set(
                    Alarms.Type.ROUTE_VERIFICATION_FAILED,
                    lsp.name(),
                    result.succeeded() ? Alarms.Severity.CLEARED : Alarms.Severity.MINOR,
                    TraceText.of(result));
        }
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        down.clear(new Resource.Named(lsp.name()), "deleted");
        alarms.set(Alarms.Type.ROUTE_VERIFICATION_FAILED, lsp.name(), Alarms.Severity.CLEARED, "deleted");
    }
}
