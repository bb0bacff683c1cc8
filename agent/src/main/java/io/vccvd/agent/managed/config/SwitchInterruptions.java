package io.vccvd.agent.managed.config;

import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.SwitchRules;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The part of {@link Interruptions} that concerns switches. A pseudowire that joins or leaves one is set up again. */
final class SwitchInterruptions {
    private final Container before;
    private final Container after;
    private final Map<String, String> renames;

    /** The name of each segment's switch, by the segment's name in that configuration. */
    private final Map<String, String> switchesBefore;

    private final Map<String, String> switchesAfter;

    SwitchInterruptions(Container before, Container after, Map<String, String> renames) {
        this.before = before;
        this.after = after;
        this.renames = renames;
        switchesBefore = switchesBySegment(before);
        switchesAfter = switchesBySegment(after);
    }

    private static Map<String, String> switchesBySegment(Container root) {
        Map<String, String> switches = new HashMap<>();
        root.list(SwitchRules.LIST).stream()
                .forEach(
                        entry -> SwitchRules.SIDES.forEach(side -> switches.put(entry.text(side), entry.text("name"))));
        return switches;
    }

    /** Adds the pseudowires and the switches that a change interrupts, to those that are known to be. */
    List<Interruptions.Interruption> addTo(List<Interruptions.Interruption> known) {
        Set<String> direct = pseudowiresIn(known);
        List<Interruptions.Interruption> all = Stream.concat(
                        known.stream(),
                        Stream.concat(switchesBefore.keySet().stream(), switchesAfter.keySet().stream())
                                .distinct()
                                .filter(name -> !direct.contains(name))
                                .flatMap(name -> before.list(Pseudowires.LIST).get(name).stream())
                                .filter(EngineConfig::isEnabled)
                                .flatMap(entry -> ofSegment(entry.text("name")).stream()))
                .toList();
        Set<String> interrupted = pseudowiresIn(all);
        return Stream.concat(
                        all.stream(),
                        before.list(SwitchRules.LIST).stream()
                                .flatMap(entry -> ofSwitch(entry, interrupted)
                                        .map(reason -> new Interruptions.Interruption(
                                                Interruptions.Kind.SWITCH, entry.text("name"), reason))
                                        .stream()))
                .toList();
    }

    private static Set<String> pseudowiresIn(List<Interruptions.Interruption> interruptions) {
        return interruptions.stream()
                .filter(one -> one.kind() == Interruptions.Kind.PSEUDOWIRE)
                .map(Interruptions.Interruption::name)
                .collect(toSet());
    }

    private Optional<Interruptions.Interruption> ofSegment(String name) {
        String old = switchesBefore.get(name);
        String now = switchesAfter.get(renames.getOrDefault(name, name));
        Optional<String> reason = now != null
                ? Optional.of("it joins the switch " + DataError.quote(now)).filter(_ -> !now.equals(old))
                : Optional.ofNullable(old).map(left -> "it leaves the switch " + DataError.quote(left));
        return reason.map(text -> new Interruptions.Interruption(Interruptions.Kind.PSEUDOWIRE, name, text));
    }

    private Optional<String> ofSwitch(Container entry, Set<String> interrupted) {
        List<String> segments = SwitchRules.SIDES.stream().map(entry::text).toList();
        boolean inService = segments.stream()
                .flatMap(name -> before.list(Pseudowires.LIST).get(name).stream())
                .allMatch(EngineConfig::isEnabled);
        if (!inService) {
            return Optional.empty();
        } else if (after.list(SwitchRules.LIST).get(entry.key()).isEmpty()) {
            return Optional.of("it is deleted");
        }
        return segments.stream()
                .filter(interrupted::contains)
                .findFirst()
                .map(name -> "its segment " + DataError.quote(name) + " is interrupted");
    }
}
