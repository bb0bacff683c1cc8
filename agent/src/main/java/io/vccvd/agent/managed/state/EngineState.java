package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.Priority;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** What is known of the engine as a whole. */
public final class EngineState {
    private static final Duration POLL = Duration.ofMillis(5);

    private final Engine engine;
    private final Uptime uptime;
    private final ClearableCounters totals;
    private final long createdAt = System.nanoTime();

    public EngineState(Engine engine, Uptime uptime) {
        this.engine = engine;
        this.uptime = uptime;
        totals = new ClearableCounters(engine.totals());
    }

    /** The engine's own counters, which clearing leaves alone. */
    public Counters sinceStart() {
        return engine.totals();
    }

    public boolean isTunnelUp(String name) {
        return engine.isTunnelUp(name);
    }

    /** How many UDP source ports a tunnel can spread flows over. */
    public int sourcePortsOf(String tunnel) {
        return engine.pathOf(tunnel).sourcePorts();
    }

    public Peers peers() {
        return engine.peers();
    }

    /** Every discard, whether or not it could be laid to a pseudowire or an LSP. */
    public ClearableCounters totals() {
        return totals;
    }

    /** When the totals were last zero, on the engine's clock. */
    public long discontinuity() {
        return totals.discontinuity(createdAt);
    }

    /** Long work calls this now and then: see {@link Engine#giveWay}. */
    public void giveWay() {
        engine.giveWay();
    }

    public long pauses() {
        return engine.pauses().count();
    }

    public Duration longestPause() {
        return engine.pauses().longest();
    }

    /** Whether the engine's thread makes a turn within some time. */
    public boolean responds(Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        for (long first = engine.heartbeat(); engine.heartbeat() == first; Thread.sleep(POLL)) {
            if (deadline - System.nanoTime() < 0) {
                return false;
            }
        }
        return true;
    }

    private void fillHost(Container.Builder host) {
        Priority priority = engine.priority();
        host.set("kernel", System.getProperty("os.version"))
                .child(
                        "priority",
                        node -> node.set("scheduling", CanonicalForm.of(priority.kind()))
                                .set("level", Optional.of(priority.level()).filter(level -> level != 0))
                                .set("reason", Optional.of(priority.reason()).filter(reason -> !reason.isEmpty())))
                .set("forwarding", "engine")
                .setAll(
                        "shortage",
                        engine.shortages().stream()
                                .map(shortage -> DataError.printable(shortage.reason()))
                                .distinct()
                                .sorted()
                                .toList());
    }

    public void addState(Container.Builder node) {
        node.set("pauses", pauses())
                .set("longest-pause", longestPause().toMillis())
                .child("host", this::fillHost)
                .child("counters", counters -> {
                    counters.set("discontinuity-time", uptime.dateOf(discontinuity()));
                    Stream.of(Discard.values())
                            .forEach(reason -> counters.set(PseudowireState.leafOf(reason), totals.get(reason)));
                    OffenderState.fill(counters, totals.offenders(), true, uptime);
                });
    }
}
