package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.vccv.channel.CrossConnectionDetector;
import java.util.Optional;

/** Keeps one pseudowire's {@link Findings} up to date, and tells a watcher when they change. On the engine's thread. */
final class FindingsPublisher {
    private final CrossConnectionDetector crossConnections;
    private volatile Findings findings = Findings.NONE;
    private volatile Runnable watcher = () -> {};
    private boolean inService;
    private boolean up;
    private Optional<Findings.SmallCore> smallCore = Optional.empty();

    FindingsPublisher(CrossConnectionDetector crossConnections) {
        this.crossConnections = crossConnections;
    }

    /** Any thread may ask. */
    Findings findings() {
        return findings;
    }

    /** Any thread may call it. */
    void watch(Runnable next) {
        watcher = next;
    }

    /** Takes the pseudowire's new status. */
    void follow(PseudowireStatus status, Tunnel tunnel, boolean segment) {
        inService = true;
        up = status.isUp();
        smallCore = Overhead.smallCore(status, tunnel, segment);
        publish();
    }

    /** For a pseudowire that is deleted. The watcher hears no more of it. */
    void close() {
        inService = false;
    }

    void publish() {
        Findings next = inService ? new Findings(crossing(), smallCore) : findings;
        if (!next.equals(findings)) {
            findings = next;
            watcher.run();
        }
    }

    private Optional<Findings.Crossing> crossing() {
        if (crossConnections.goesAstray()) {
            Optional<String> other = crossConnections.arrivesOn();
            return Optional.of(new Findings.Crossing(
                    other.isPresent() ? Findings.Crossing.Kind.ARRIVES_ELSEWHERE : Findings.Crossing.Kind.AT_THE_PEER,
                    other));
        }
        // A pseudowire that is down has an alarm of its own, so only one that seems up is called unproven.
        if (up && crossConnections.awaitsProof()) {
            return Optional.of(new Findings.Crossing(Findings.Crossing.Kind.UNPROVEN, Optional.empty()));
        }
        return crossConnections
                .intruder()
                .map(other -> new Findings.Crossing(Findings.Crossing.Kind.RECEIVES_ANOTHER, Optional.of(other)));
    }
}
