package io.vccvd.agent.managed.action;

import io.vccvd.dataplane.ping.Probe;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** What became of some probes. A probe that was never sent, or whose time was not up, is not among them. */
record Answers(List<Probe> probes) {
    static final Answers NONE = new Answers(List.of());

    /** Fewer losses than this may be chance. */
    private static final int CONCLUSIVE = 2;

    Answers and(Answers more) {
        return new Answers(Stream.concat(probes.stream(), more.probes.stream()).toList());
    }

    int sent() {
        return probes.size();
    }

    long count(Probe.Outcome outcome) {
        return probes.stream().filter(probe -> probe.outcome() == outcome).count();
    }

    boolean succeeded() {
        return count(Probe.Outcome.SUCCESS) > 0;
    }

    /** Whether the far end accepted a request, whichever way its reply came. */
    boolean arrived() {
        return succeeded() || count(Probe.Outcome.ANSWERED_OUT_OF_BAND) > 0;
    }

    /** Whether there was any reply, even one that tells of a fault. */
    boolean replied() {
        return lost() < sent();
    }

    long lost() {
        return probes.stream().filter(probe -> !probe.outcome().replied()).count();
    }

    /** Whether enough were sent to tell, and none had a reply. */
    boolean silent() {
        return sent() >= CONCLUSIVE && !replied();
    }

    /** The highest return code of the replies that tell of a fault. */
    OptionalInt errorCode() {
        return probes.stream()
                .filter(probe -> probe.outcome() == Probe.Outcome.ERROR)
                .mapToInt(Probe::returnCode)
                .max();
    }

    /** The size of the largest that the far end accepted. */
    OptionalInt largest() {
        return probes.stream()
                .filter(probe -> new Answers(List.of(probe)).arrived())
                .mapToInt(Probe::size)
                .max();
    }
}
