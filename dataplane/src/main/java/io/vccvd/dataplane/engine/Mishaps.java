package io.vccvd.dataplane.engine;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Failures that were survived. The engine's threads do not log, so these wait for someone who does. */
public final class Mishaps {
    /** What was being done, and what it threw. */
    public record Mishap(String activity, Throwable cause) {}

    private final AtomicReference<@Nullable Mishap> oldest = new AtomicReference<>();

    Mishaps() {}

    /** The first since the last call. Those that followed it are not kept. */
    public Optional<Mishap> take() {
        return Optional.ofNullable(oldest.getAndSet(null));
    }

    void report(String activity, Throwable cause) {
        oldest.compareAndSet(null, new Mishap(activity, cause));
    }
}
