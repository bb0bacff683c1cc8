package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Caveat;
import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Keeps the alarms of pseudowires true. It runs on the thread of the {@link EventRoute}. */
public final class PseudowireAlarms implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(PseudowireAlarms.class);

    private final Alarms alarms;
    private final DownAlarms down;

    /** The findings that were last logged, for the pseudowires that have any. */
    private final Map<ManagedPseudowire, Findings> logged = new HashMap<>();

    public PseudowireAlarms(Alarms alarms, Clock clock) {
        this.alarms = alarms;
        down = new DownAlarms(alarms, Alarms.Type.PSEUDOWIRE_DOWN, clock);
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged || event instanceof Event.FaultsChanged) {
            follow(pseudowire, event.status());
        }
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        follow(pseudowire, status);
        findingsChanged(pseudowire);
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        logged.remove(pseudowire);
        Resource resource = new Resource.Service(pseudowire);
        down.clear(resource, "deleted");
        Stream.of(
                        Alarms.Type.CIRCUIT_DOWN,
                        Alarms.Type.REMOTE_CIRCUIT_DOWN,
                        Alarms.Type.CROSS_CONNECTED,
                        Alarms.Type.CORE_MTU_TOO_SMALL)
                .forEach(type -> alarms.set(type, resource, Alarms.Severity.CLEARED, "deleted"));
        // Damping may have held back the end of an earlier alarm.
        alarms.reconsider(resource);
    }

    @Override
    public void renamed(ManagedPseudowire pseudowire, String oldName) {
        alarms.renamed(new Resource.Service(pseudowire));
    }

    @Override
    public void damped(ManagedPseudowire pseudowire, boolean damped) {
        alarms.reconsider(new Resource.Service(pseudowire));
    }

    private void follow(ManagedPseudowire pseudowire, PseudowireStatus status) {
        Resource resource = new Resource.Service(pseudowire);
        down.set(resource, status.downReason());
        // A member's circuits are its group's, which has their alarms.
        boolean alone = pseudowire.group().isEmpty();
        alarms.set(
                Alarms.Type.CIRCUIT_DOWN,
                resource,
                alone && Caveat.CIRCUIT_DOWN.holds(pseudowire.pseudowire(), status)
                        ? Alarms.Severity.MAJOR
                        : Alarms.Severity.CLEARED,
                status.config().circuit().map(CircuitConfig::interfaceName).orElse(""));
        alarms.set(
                Alarms.Type.REMOTE_CIRCUIT_DOWN,
                resource,
                alone && Caveat.REMOTE_CIRCUIT_DOWN.holds(pseudowire.pseudowire(), status)
                        ? Alarms.Severity.MINOR
                        : Alarms.Severity.CLEARED,
                CanonicalForm.of(status.tunnel().remoteAddress()));
    }

    @Override
    public void findingsChanged(ManagedPseudowire pseudowire) {
        Findings now =
                pseudowire.status().config().enabled() ? pseudowire.pseudowire().findings() : Findings.NONE;
        Findings before = Objects.requireNonNullElse(
                now.equals(Findings.NONE) ? logged.remove(pseudowire) : logged.put(pseudowire, now), Findings.NONE);
        Optional<String> crossing = FindingText.crossConnection(pseudowire, now);
        Optional<String> coreMtu = FindingText.coreMtu(pseudowire, now);
        if (!now.crossing().equals(before.crossing())) {
            log(pseudowire, crossing, "it is no longer known to be cross-connected");
        }
        if (!now.smallCore().equals(before.smallCore())) {
            log(pseudowire, coreMtu, "the core is no longer known to be too small");
        }
        setMajor(Alarms.Type.CROSS_CONNECTED, pseudowire, crossing);
        // Frames that IP fragments do cross, so that is warned of and no more.
        setMajor(
                Alarms.Type.CORE_MTU_TOO_SMALL,
                pseudowire,
                coreMtu.filter(_ -> !now.smallCore().orElseThrow().fragments()));
    }

    private void setMajor(Alarms.Type type, ManagedPseudowire pseudowire, Optional<String> text) {
        alarms.set(
                type,
                new Resource.Service(pseudowire),
                text.isPresent() ? Alarms.Severity.MAJOR : Alarms.Severity.CLEARED,
                text.orElse("no longer seen"));
    }

    private static void log(ManagedPseudowire pseudowire, Optional<String> fault, String otherwise) {
        LOG.log(
                fault.isPresent() ? Level.WARN : Level.INFO,
                "pseudowire {}: {}",
                DataError.quote(pseudowire.name()),
                fault.orElse(otherwise));
    }
}
