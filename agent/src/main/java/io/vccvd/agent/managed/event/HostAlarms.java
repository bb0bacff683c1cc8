package io.vccvd.agent.managed.event;

import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.config.EngineConfig;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.ResourceException;
import io.vccvd.dataplane.engine.Shortage;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.schema.Schema;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Raises an alarm for each tunnel that is down and each thing that the host does not give, and logs what the engine has
 * survived. It compares the alarms with the engine's state every second, so there is no event that could be lost.
 */
public final class HostAlarms {
    private record Subject(Alarms.Type type, String resource) {}

    private record Finding(Alarms.Severity severity, String text) {}

    private static final Logger LOG = LogManager.getLogger(HostAlarms.class);
    private static final Duration PERIOD = Duration.ofSeconds(1);
    /** A new tunnel needs a moment to find its next hop. Its pseudowires' alarms do not wait. */
    private static final int LOOKS_BEFORE_TUNNEL_ALARM = 3;

    private final Engine engine;
    private final Datastore datastore;
    private final Alarms alarms;
    private final Clock clock;
    private final Map<String, Integer> looksDown = new HashMap<>();
    private Map<Subject, Finding> raised = Map.of();

    public HostAlarms(Engine engine, Datastore datastore, Alarms alarms, Clock clock) {
        this.clock = clock;
        this.engine = engine;
        this.datastore = datastore;
        this.alarms = alarms;
    }

    /** Looks every second from now on. */
    public void start() {
        clock.every(PERIOD, PERIOD, () -> {
            countLooks();
            look();
        });
    }

    /** Looks as soon as the clock's thread is free, for a commit that may have changed what is in service. */
    public void lookSoon() {
        clock.execute(this::look);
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
        Map<Subject, Finding> now = new HashMap<>();
        looksDown.forEach((name, looks) -> engine.tunnelFault(name)
                .filter(_ -> looks == LOOKS_BEFORE_TUNNEL_ALARM)
                .ifPresent(fault -> now.put(
                        new Subject(Alarms.Type.TUNNEL_DOWN, name), new Finding(severityOf("tunnel", name), fault))));
        for (Shortage shortage : engine.shortages()) {
            now.put(new Subject(Alarms.Type.RESOURCE_MISSING, shortage.resource()), describe(shortage));
        }
        raised.keySet().stream().filter(subject -> !now.containsKey(subject)).forEach(this::clear);
        now.forEach((subject, finding) -> {
            if (!finding.equals(raised.get(subject))) {
                raise(subject, finding);
            }
        });
        raised = now;
    }

    private Finding describe(Shortage shortage) {
        return shortage.owner() == ResourceException.Owner.LDP
                ? new Finding(
                        Alarms.Severity.MAJOR, shortage.reason() + "; LDP does not run there until that is put right")
                : new Finding(
                        severityOf("attachment-circuit/interface", shortage.resource()),
                        shortage.reason()
                                + "; its pseudowires carry no frames until that is put right, or they are given another circuit");
    }

    /** What no enabled pseudowire names in this leaf is no service's trouble: it is prepared, or taken out for work. */
    private Alarms.Severity severityOf(String leaf, String value) {
        Configuration running = datastore.running();
        Function<String, Stream<Container>> holders = list ->
                running
                        .validated()
                        .index()
                        .holders(List.of(Schema.get().node(list + "/" + leaf)), List.of(value))
                        .stream()
                        .flatMap(entry -> entry.find(running.root()).stream());
        Stream<Container> groups = leaf.equals("tunnel") ? Stream.empty() : holders.apply(GroupRules.LIST);
        boolean inService = Stream.concat(
                        holders.apply(Pseudowires.LIST),
                        groups.flatMap(group -> GroupRules.membersOf(group, running.root())))
                .anyMatch(EngineConfig::isEnabled);
        return inService ? Alarms.Severity.MAJOR : Alarms.Severity.WARNING;
    }

    private void raise(Subject subject, Finding finding) {
        LOG.warn("{} is out of use: {}", nameOf(subject), DataError.printable(finding.text()));
        alarms.set(subject.type(), subject.resource(), finding.severity(), finding.text());
    }

    private void clear(Subject subject) {
        LOG.info("{} is no longer out of use", nameOf(subject));
        alarms.set(subject.type(), subject.resource(), Alarms.Severity.CLEARED, "no longer out of use");
    }

    private static String nameOf(Subject subject) {
        return (subject.type() == Alarms.Type.TUNNEL_DOWN ? "tunnel " : "") + DataError.quote(subject.resource());
    }
}
