package io.vccvd.agent.managed.action;

import static java.util.stream.Collectors.joining;

import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.Probe;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;

/** What the probes of one ping prove. */
final class PingVerdict {
    private static final int SIZES_NAMED = 10;

    private final NavigableSet<Integer> sizes = new TreeSet<>();
    private final NavigableSet<Integer> answered = new TreeSet<>();
    private final Set<Probe.Outcome> outcomes = EnumSet.noneOf(Probe.Outcome.class);
    private PingSummary summary = PingSummary.EMPTY;

    void add(Probe probe) {
        summary = summary.plus(probe);
        outcomes.add(probe.outcome());
        sizes.add(probe.size());
        if (probe.outcome() == Probe.Outcome.SUCCESS) {
            answered.add(probe.size());
        }
    }

    PingSummary summary() {
        return summary;
    }

    boolean saw(Probe.Outcome outcome) {
        return outcomes.contains(outcome);
    }

    /** A lost probe fails a ping only if no other of its size got through. A reply that tells of a fault always does. */
    boolean passed() {
        return outcomes.equals(Set.of(Probe.Outcome.SENT)) || (summary.errors() == 0 && answered.equals(sizes));
    }

    /** The size of the largest probe that succeeded. */
    OptionalInt largest() {
        return answered.isEmpty() ? OptionalInt.empty() : OptionalInt.of(answered.last());
    }

    /** Whether some probes were answered, and none of the largest. */
    boolean stopsAtASize() {
        return !answered.isEmpty() && answered.last() < sizes.last();
    }

    /** What holds for a pseudowire and an LSP alike. */
    List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (stopsAtASize()) {
            notes.add("The largest probe that was answered had %d bytes; none of %d or more was."
                    .formatted(answered.last(), sizes.higher(answered.last())));
        }
        List<Integer> gaps = sizes.headSet(largest().orElse(0)).stream()
                .filter(size -> !answered.contains(size))
                .toList();
        if (!gaps.isEmpty()) {
            notes.add("No probe was answered of these sizes, though larger ones were: "
                    + gaps.stream().limit(SIZES_NAMED).map(String::valueOf).collect(joining(", "))
                    + (gaps.size() > SIZES_NAMED ? " and more." : "."));
        }
        if (saw(Probe.Outcome.TOO_BIG)) {
            notes.add(
                    "A probe that is too big never left this node: the MTU of the link toward the peer has no room for it.");
        }
        if (saw(Probe.Outcome.NOT_SENT)) {
            notes.add(
                    "A probe that was not sent was refused by this host: see 'vccvd show tunnels', and the link's queue and MTU.");
        }
        if (saw(Probe.Outcome.ANSWERED_OUT_OF_BAND)) {
            notes.add("The peer answers over plain IP although it was asked to answer in band. Try --type icmp-ping.");
        }
        if (!answered.isEmpty() && summary.lastReturnCode() == LspEcho.SWITCHED) {
            notes.add("A node in transit answered, so nothing beyond it was tested.");
        }
        return notes;
    }
}
