package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.PseudowireTraceState;
import io.vccvd.agent.managed.state.SegmentText;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Turns the results of pseudowires' traces into log lines, YANG notifications and alarms. */
public final class PseudowireTraceEvents implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(PseudowireTraceEvents.class);

    private final EventStream stream;
    private final Alarms alarms;
    private final PseudowireTraceState state;

    /** The pseudowires that have the alarm, and the schedule that raised it. */
    private final Map<ManagedPseudowire, Container> raised = new HashMap<>();

    public PseudowireTraceEvents(EventStream stream, Alarms alarms, PseudowireTraceState state) {
        this.stream = stream;
        this.alarms = alarms;
        this.state = state;
    }

    @Override
    public void traced(ManagedPseudowire pseudowire, PseudowireRoute route) {
        TraceResult result = route.result();
        PseudowireStatus status = pseudowire.status();
        String name = DataError.quote(pseudowire.name());
        Consumer<Container.Builder> content = body -> state.fill(
                body.set("pseudowire", pseudowire.name())
                        .set("pw-id", status.config().pwId())
                        .set("remote-address", CanonicalForm.of(status.tunnel().remoteAddress())),
                route);
        stream.publish("pseudowire-traced", content);
        if (result.routeChanged()) {
            LOG.warn("pseudowire {} has another route: {}", name, SegmentText.of(route));
            stream.publish("pseudowire-route-change", content);
        }
        if (!result.succeeded()) {
            LOG.warn("pseudowire {}: {}", name, SegmentText.of(route));
        }
        Optional<Container> schedule = scheduleOf(pseudowire).filter(_ -> result.scheduled());
        if (schedule.isPresent() && result.succeeded()) {
            clear(pseudowire, SegmentText.of(route));
        } else if (schedule.isPresent()) {
            raised.put(pseudowire, schedule.get());
            set(pseudowire, Alarms.Severity.MINOR, SegmentText.of(route));
        }
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        Container cause = raised.get(pseudowire);
        if (cause != null && !scheduleOf(pseudowire).equals(Optional.of(cause))) {
            clear(pseudowire, "the schedule has changed, or the pseudowire is disabled");
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        clear(pseudowire, "deleted");
    }

    private static Optional<Container> scheduleOf(ManagedPseudowire pseudowire) {
        Container entry = pseudowire.config();
        return entry.has("vccv/trace-schedule") && pseudowire.status().config().enabled()
                ? Optional.of(entry.child("vccv/trace-schedule"))
                : Optional.empty();
    }

    private void clear(ManagedPseudowire pseudowire, String text) {
        if (raised.remove(pseudowire) != null) {
            set(pseudowire, Alarms.Severity.CLEARED, text);
        }
    }

    private void set(ManagedPseudowire pseudowire, Alarms.Severity severity, String text) {
        alarms.set(Alarms.Type.PSEUDOWIRE_TRACE_FAILED, new Resource.Service(pseudowire), severity, text);
    }
}
