package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.pw.LdpNeighbours;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Raises an alarm for each LDP neighbour that is restarting, or whose settings rule a session out. It compares the alarms
 * with the engine's state every second, so there is no event that could be lost.
 */
public final class LdpAlarms {
    /** The resource is the neighbour's transport address, which is what tunnels know it by. */
    private record Subject(Alarms.Type type, String address) {}

    private record Finding(Alarms.Severity severity, String text) {}

    private static final Logger LOG = LogManager.getLogger(LdpAlarms.class);
    private static final Duration PERIOD = Duration.ofSeconds(1);

    private final LdpNeighbours neighbours;
    private final Alarms alarms;
    private Map<Subject, Finding> raised = Map.of();

    public LdpAlarms(LdpNeighbours neighbours, Alarms alarms) {
        this.neighbours = neighbours;
        this.alarms = alarms;
    }

    /** Looks every second from now on. */
    public void start(Clock clock) {
        clock.every(PERIOD, PERIOD, this::look);
    }

    private void look() {
        Map<Subject, Finding> now = new HashMap<>();
        for (LdpNeighbours.Neighbour neighbour : neighbours.all()) {
            String address = CanonicalForm.of(neighbour.address());
            String lsr = "the LDP neighbour " + neighbour.name();
            neighbour
                    .conflict()
                    .ifPresent(cause -> now.put(
                            new Subject(Alarms.Type.LDP_PEER_MISMATCH, address),
                            new Finding(Alarms.Severity.MAJOR, lsr + " can have no session: " + cause)));
            if (neighbour.restart() != LdpNeighbours.Restart.NONE) {
                now.put(
                        new Subject(Alarms.Type.LDP_PEER_RESTARTING, address),
                        neighbour.up()
                                ? new Finding(Alarms.Severity.WARNING, lsr + " is back, and has labels yet to repeat")
                                : new Finding(
                                        Alarms.Severity.MINOR, lsr + " has lost its session; its labels stay in use"));
            }
        }
        raised.keySet().stream().filter(subject -> !now.containsKey(subject)).forEach(this::clear);
        now.forEach((subject, finding) -> {
            if (!finding.equals(raised.get(subject))) {
                LOG.warn(finding.text());
                alarms.set(subject.type(), subject.address(), finding.severity(), finding.text());
            }
        });
        raised = now;
    }

    private void clear(Subject subject) {
        String text = subject.type() == Alarms.Type.LDP_PEER_RESTARTING
                ? "no stale label of it is in use any more"
                : "its hellos no longer rule a session out";
        LOG.info("the LDP neighbour at {}: {}", subject.address(), text);
        alarms.set(subject.type(), subject.address(), Alarms.Severity.CLEARED, text);
    }
}
