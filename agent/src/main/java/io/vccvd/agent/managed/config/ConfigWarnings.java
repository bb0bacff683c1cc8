package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * What is valid in the running configuration but will not work as it was meant to. The search reads the whole
 * configuration, so it follows a commit on a thread of its own and takes a small share of that thread's time.
 */
public final class ConfigWarnings {
    private static final int MAX_LISTED = 1000;

    /** After a search, the next waits this many times as long as that one took. */
    private static final int REST = 50;

    private static final List<String> CONTAINERS = List.of("tunnels", "pseudowires", "mpls-tp");
    private static final Logger LOG = LogManager.getLogger(ConfigWarnings.class);

    private final Pseudowires pseudowires;
    private final Clock clock;
    private final AtomicBoolean due = new AtomicBoolean();

    private volatile Container root = Configuration.empty().root();

    /** This and the next are read and written only on the clock's thread. */
    private Set<String> logged = Set.of();

    private long restUntil;

    public ConfigWarnings(Pseudowires pseudowires, Clock clock) {
        this.pseudowires = pseudowires;
        this.clock = clock;
        restUntil = clock.nanos();
    }

    public void committed(Commit commit) {
        root = commit.after().root();
        if (CONTAINERS.stream().anyMatch(commit::touches) && !due.getAndSet(true)) {
            clock.execute(this::logNew);
        }
    }

    private void logNew() {
        long start = clock.nanos();
        if (restUntil - start > 0) {
            clock.after(Duration.ofNanos(restUntil - start), this::logNew);
            return;
        }
        due.set(false);
        List<String> found = SharedLabels.in(root);
        found.stream()
                .filter(warning -> !logged.contains(warning))
                .forEach(warning -> LOG.warn("in the configuration, {}", warning));
        logged = Set.copyOf(found);
        restUntil = clock.nanos() + REST * (clock.nanos() - start);
    }

    public void addState(Container.Builder node) {
        Stream<String> sizes = pseudowires.byIndex().values().stream()
                .filter(one -> one.status().config().enabled()
                        && one.status().circuit().isPresent())
                .flatMap(one -> Stream.of(
                                FindingText.coreMtu(one, one.pseudowire().findings()),
                                FindingText.circuitMtu(one.status()))
                        .flatMap(Optional::stream)
                        .map(text -> "pseudowire " + DataError.quote(one.name()) + ": " + text));
        node.setAll(
                "warning",
                Stream.concat(SharedLabels.in(root).stream(), sizes)
                        .distinct()
                        .limit(MAX_LISTED)
                        .toList());
    }
}
