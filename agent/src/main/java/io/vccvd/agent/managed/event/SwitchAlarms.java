package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.ManagedSwitch;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Switches;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Raises an alarm for each switch at which packets run out of TTL, as those do that go round a loop. It reads the counters
 * every second, so the engine does nothing for it. A segment that is down has an alarm of its own.
 */
public final class SwitchAlarms {
    private static final Logger LOG = LogManager.getLogger(SwitchAlarms.class);
    private static final Duration PERIOD = Duration.ofSeconds(1);

    /** An alarm clears after this many looks that find no more. */
    static final int QUIET_LOOKS = 30;

    private final Switches switches;
    private final Pseudowires pseudowires;
    private final Alarms alarms;

    /** The last count of each segment that has had any. */
    private Map<ManagedPseudowire, Long> counts = Map.of();

    /** How many more quiet looks each raised alarm needs, by the switch's name. */
    private final Map<String, Integer> raised = new HashMap<>();

    public SwitchAlarms(Switches switches, Pseudowires pseudowires, Alarms alarms) {
        this.pseudowires = pseudowires;
        this.switches = switches;
        this.alarms = alarms;
    }

    public void start(Clock clock) {
        clock.every(PERIOD, PERIOD, this::look);
    }

    private void look() {
        raised.replaceAll((_, looks) -> looks - 1);
        Map<ManagedPseudowire, Long> now = new HashMap<>();
        for (ManagedSwitch one : switches.all()) {
            for (ManagedPseudowire segment : one.segments()) {
                // The engine's own count, which clearing the counters leaves alone.
                long count = segment.pseudowire().counters().get(Discard.TTL_EXPIRED);
                if (count > 0) {
                    now.put(segment, count);
                }
                if (count > counts.getOrDefault(segment, 0L) && raised.put(one.name(), QUIET_LOOKS) == null) {
                    raise(one, segment);
                }
            }
        }
        // One that has left its switch may join another, and must not bring its old count as news.
        counts.forEach((segment, count) -> {
            if (pseudowires.byIndex().containsKey(segment.index())) {
                now.putIfAbsent(segment, count);
            }
        });
        counts = now;
        Set<String> over = new HashSet<>(raised.keySet());
        over.removeIf(
                name -> raised.getOrDefault(name, 0) > 0 && switches.named(name).isPresent());
        over.forEach(this::clear);
    }

    private void raise(ManagedSwitch one, ManagedPseudowire segment) {
        String text =
                ("packets that arrive on %s run out of TTL here: they go round a loop, or their sender gives too small"
                                + " a TTL; compare the out-labels along the path, or use 'vccvd trace'")
                        .formatted(DataError.quote(segment.name()));
        LOG.warn("switch {}: {}", DataError.quote(one.name()), text);
        switches.setLooping(one.name(), true);
        alarms.set(Alarms.Type.SWITCHING_LOOP, one.name(), Alarms.Severity.MAJOR, text);
    }

    private void clear(String name) {
        raised.remove(name);
        LOG.info("switch {}: packets no longer run out of TTL here", DataError.quote(name));
        switches.setLooping(name, false);
        alarms.set(Alarms.Type.SWITCHING_LOOP, name, Alarms.Severity.CLEARED, "no longer seen");
    }
}
