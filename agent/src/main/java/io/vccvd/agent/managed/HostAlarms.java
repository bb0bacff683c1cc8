package io.vccvd.agent.managed;

import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Participant;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.ResourceException;
import io.vccvd.dataplane.engine.Shortage;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Raises an alarm for each tunnel that is down and each thing that the host does not give, and logs what the engine has
 * survived. It compares the alarms with the engine's state every second, so there is no event that could be lost.
 */
final class HostAlarms {
    private record Subject(Alarms.Type type, String resource) {}

    private static final Logger LOG = LogManager.getLogger(HostAlarms.class);
    private static final Duration PERIOD = Duration.ofSeconds(1);
    /** A new tunnel needs a moment to find its next hop. Its pseudowires' alarms do not wait. */
    private static final int LOOKS_BEFORE_TUNNEL_ALARM = 3;

    private final Engine engine;
    private final Datastore datastore;
    private final Alarms alarms;
    private final Map<String, Integer> looksDown = new HashMap<>();
    private Map<Subject, String> raised = Map.of();

    HostAlarms(Engine engine, Datastore datastore, Alarms alarms) {
        this.engine = engine;
        this.datastore = datastore;
        this.alarms = alarms;
    }

    /** Looks after each commit, and then every second. */
    void start(Clock clock) {
        datastore.enlist(Participant.observer(_ -> clock.execute(this::look)));
        clock.every(PERIOD, PERIOD, () -> {
            countLooks();
            look();
        });
    }

    private void countLooks() {
        Set<String> down = datastore.running().root().child("tunnels").list("tunnel").stream()
                .filter(tunnel -> !tunnel.has("mpls-tp"))
                .map(tunnel -> tunnel.text("name"))
                .filter(name -> engine.tunnelFault(name).isPresent())
                .collect(toSet());
        looksDown.keySet().retainAll(down);
        down.forEach(name -> looksDown.merge(name, 1, (looks, _) -> Math.min(looks + 1, LOOKS_BEFORE_TUNNEL_ALARM)));
    }

    private void look() {
        engine.mishaps()
                .take()
                .ifPresent(mishap -> LOG.error("a fault in " + mishap.activity() + " was survived", mishap.cause()));
        Map<Subject, String> now = new HashMap<>();
        looksDown.forEach((name, looks) -> engine.tunnelFault(name)
                .filter(_ -> looks == LOOKS_BEFORE_TUNNEL_ALARM)
                .ifPresent(fault -> now.put(new Subject(Alarms.Type.TUNNEL_DOWN, name), fault)));
        for (Shortage shortage : engine.shortages()) {
            now.put(new Subject(Alarms.Type.RESOURCE_MISSING, shortage.resource()), describe(shortage));
        }
        raised.keySet().stream().filter(subject -> !now.containsKey(subject)).forEach(this::clear);
        now.forEach((subject, text) -> {
            if (!text.equals(raised.get(subject))) {
                raise(subject, text);
            }
        });
        raised = now;
    }

    private static String describe(Shortage shortage) {
        return shortage.reason()
                + (shortage.owner() == ResourceException.Owner.LDP
                        ? "; LDP does not run there until that is put right"
                        : "; its pseudowires carry no frames until that is put right, or they are given another circuit");
    }

    private void raise(Subject subject, String text) {
        LOG.warn("{} is out of use: {}", nameOf(subject), DataError.printable(text));
        alarms.set(subject.type(), subject.resource(), Alarms.Severity.MAJOR, text);
    }

    private void clear(Subject subject) {
        LOG.info("{} is no longer out of use", nameOf(subject));
        alarms.set(subject.type(), subject.resource(), Alarms.Severity.CLEARED, "no longer out of use");
    }

    private static String nameOf(Subject subject) {
        return (subject.type() == Alarms.Type.TUNNEL_DOWN ? "tunnel " : "") + DataError.quote(subject.resource());
    }
}
