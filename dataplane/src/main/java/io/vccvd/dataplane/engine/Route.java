package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.time.Timer;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A tunnel joined to its sockets, which follows the host's way to the far end. */
abstract sealed class Route implements HostWatcher.Watched permits IpRoute, EthernetRoute {
    private static final long PROOF_PERIOD = TimeUnit.SECONDS.toNanos(1);

    private final EngineLoop loop;
    private final BatchLink link;
    private final Tunnel tunnel;

    private volatile boolean proven;
    /** Read and written only on the engine's thread. */
    private @Nullable Timer proofTimer;

    Route(TunnelConfig config, EngineLoop loop, Demultiplexer port, Optional<OutOfBand> outOfBand) {
        this.loop = loop;
        link = new BatchLink(loop.outgoing(), 0);
        tunnel = new Tunnel(config, link, port, outOfBand);
    }

    Tunnel tunnel() {
        return tunnel;
    }

    BatchLink link() {
        return link;
    }

    EngineLoop loop() {
        return loop;
    }

    @Override
    public final HostWatcher.Stage stage() {
        return HostWatcher.Stage.SENDERS;
    }

    final String noRoute() {
        return "there is no route to " + tunnel.config().remoteAddress().getHostAddress();
    }

    /** Whether BFD shows that the next hop works, whatever has become of the kernel's probes on a full link. */
    final boolean isProven() {
        return proven;
    }

    /** On the engine's thread, in its place among the commands of a change. */
    void start() {
        proofTimer = loop.scheduler().actionTimer(this::prove);
        prove();
    }

    /** Takes an edit that needs no new route. Under the watcher's lock, and a refresh must follow. */
    abstract void configure(TunnelConfig next);

    private void prove() {
        proven = tunnel.isProven();
        if (proven) {
            link.confirmNextHop();
        }
        requireNonNull(proofTimer).set(loop.scheduler().now() + PROOF_PERIOD);
    }

    /** Sends no more. On the engine's thread, after the last packets of its pseudowires. */
    final void stop() {
        if (proofTimer != null) {
            proofTimer.cancel();
        }
        link.aim(null);
    }

    /** Gives its sockets up, once the engine has stopped it and the watcher has let it go. */
    abstract void close();
}
