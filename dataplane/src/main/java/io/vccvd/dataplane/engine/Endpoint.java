package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HostNetwork;
import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Sockets that tunnels, pseudowires or LDP share, and that the host may not be able to give. While they are lacking it
 * says why, and the watcher tries again. They are opened and closed by the watcher or by the caller of a change, never
 * by the engine.
 *
 * @param <S> its sockets
 */
abstract class Endpoint<S> implements HostWatcher.Watched {
    /**
     * What every endpoint works with.
     *
     * @param lenientPorts opens sockets even on an address that the host does not have yet
     */
    record Services(EngineLoop loop, HostWatcher watcher, IpPorts lenientPorts) {}

    private final Services services;

    private volatile @Nullable S sockets;
    private volatile Optional<String> fault = Optional.empty();
    /** Set by the engine if it cannot read the sockets, for the watcher to give them up. */
    private volatile @Nullable IOException unreadable;

    /** Read and written only on the engine's thread. */
    private boolean started;

    private @Nullable S beingRead;

    Endpoint(Services services) {
        this.services = services;
    }

    final EngineLoop loop() {
        return services.loop();
    }

    final HostNetwork network() {
        return services.watcher().network();
    }

    final IpPorts lenientPorts() {
        return services.lenientPorts();
    }

    /** Has the watcher refresh it soon. The engine may call it. */
    final void requestRefresh() {
        services.watcher().request(this);
    }

    /** Opens the sockets. If it throws, none is left open. */
    abstract S open(IpPorts ports) throws IOException;

    abstract List<Port> portsOf(S open);

    /** Starts to read. On the engine's thread. */
    abstract void read(S open) throws IOException;

    /** Whether the sockets belong to an interface that no longer has the name. */
    boolean isStale(S open, HostChanges changes) {
        return false;
    }

    /** Tells the engine what it needs to know of the host, once the sockets are settled. */
    void follow(HostChanges changes) {}

    final @Nullable S sockets() {
        return sockets;
    }

    /** Why there are no sockets. Any thread may ask. */
    final Optional<String> fault() {
        return fault;
    }

    /** Opens the sockets now, or says why it cannot. */
    final void require(IpPorts ports) throws IOException {
        sockets = open(ports);
    }

    @Override
    public boolean needsPolling() {
        return sockets == null;
    }

    @Override
    public final void refresh(HostChanges changes) {
        S before = sockets;
        Optional<String> faultBefore = fault;
        IOException refusal = unreadable;
        if (before != null && (refusal != null || isStale(before, changes))) {
            sockets = null;
            loop().execute(List.of(() -> release(before)));
            portsOf(before).forEach(Port::close);
        }
        unreadable = null;
        if (refusal != null) {
            fault = Optional.of(String.valueOf(refusal.getMessage()));
        } else if (sockets == null) {
            reopen();
        }
        if (!Objects.equals(before, sockets) || !faultBefore.equals(fault)) {
            services.watcher().socketsChanged();
        }
        follow(changes);
    }

    private void reopen() {
        try {
            sockets = open(lenientPorts());
            fault = Optional.empty();
            loop().submit(this::resume);
        } catch (IOException e) {
            fault = Optional.of(String.valueOf(e.getMessage()));
        }
    }

    /** Reads from now on, whenever there are sockets. On the engine's thread. */
    final void start() {
        started = true;
        resume();
    }

    /** Reads the same sockets afresh. On the engine's thread. */
    final void restart() {
        if (beingRead != null) {
            portsOf(beingRead).forEach(loop()::stopReading);
            beingRead = null;
        }
        resume();
    }

    private void resume() {
        S open = sockets;
        if (started && open != null && beingRead == null) {
            beingRead = open;
            try {
                read(open);
            } catch (IOException e) {
                unreadable = e;
                requestRefresh();
            }
        }
    }

    /** Stops reading and sending for good. On the engine's thread. */
    void stop() {
        started = false;
        S open = sockets;
        if (open != null) {
            release(open);
        }
    }

    private void release(S open) {
        loop().outgoing().flush();
        beingRead = null;
        for (Port port : portsOf(open)) {
            loop().stopReading(port);
            port.retire();
        }
    }

    void close() {
        S open = sockets;
        if (open != null) {
            portsOf(open).forEach(Port::close);
        }
    }
}
