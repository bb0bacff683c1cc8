package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.PacketPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** An interface that faces customers: one of the host's, followed as it comes and goes, or a TAP of our own. */
final class CircuitEndpoint implements Endpoint, HostWatcher.Watched {
    final Circuit circuit;

    private final Host host;
    private final String name;
    private final boolean tap;
    private final Port port;

    /** What the engine wants of a TAP. */
    private volatile boolean carrier;

    private volatile int mtu;

    /** The watcher's. */
    private InterfaceState state = InterfaceState.ABSENT;

    private int appliedMtu;

    /** The engine's. */
    private boolean started;

    CircuitEndpoint(Endpoint.Attachment key, Host host) throws IOException {
        this.host = host;
        name = key.interfaceName();
        tap = key.tap();
        port = tap ? host.watcher().interfaces.createTap(name) : PacketPorts.circuit();
        try {
            host.requireInterface(name);
        } catch (IOException e) {
            port.close();
            throw e;
        }
        BatchLink link = new BatchLink(host.loop().outgoing, tap ? 0 : PacketPorts.OFFLOAD_HEADER);
        link.aim(Destination.circuit(port, tap));
        circuit = new Circuit(host.edge(), link, this::follow);
    }

    private void follow(boolean wantedCarrier, int wantedMtu) {
        if (tap && (carrier != wantedCarrier || mtu != wantedMtu)) {
            carrier = wantedCarrier;
            mtu = wantedMtu;
            host.watcher().request(this);
        }
    }

    @Override
    public Optional<HostWatcher.Watched> watched() {
        return Optional.of(this);
    }

    @Override
    public void refresh() {
        InterfaceState next = tap ? refreshTap() : refreshInterface();
        if (!next.equals(state)) {
            state = next;
            host.loop().submit(() -> circuit.setState(next));
        }
    }

    private InterfaceState refreshInterface() {
        Optional<Interfaces.Info> found = host.watcher().interfaces.find(name);
        found.ifPresent(info -> PacketPorts.bindCircuit(port, info.index()));
        return found.map(info -> new InterfaceState(true, info.enabled(), info.running(), info.mtu(), info.mac()))
                .orElse(InterfaceState.ABSENT);
    }

    /** Its carrier is our own doing, and so is no fault. One that was moved to another namespace still works. */
    private InterfaceState refreshTap() {
        Interfaces interfaces = host.watcher().interfaces;
        try {
            if (interfaces.restoreTap(port, name)) {
                appliedMtu = 0;
                host.loop().submit(this::restart);
            }
        } catch (IOException _) {
            return InterfaceState.ABSENT;
        }
        interfaces.setCarrier(port, carrier);
        int wantedMtu = mtu;
        if (appliedMtu != wantedMtu) {
            appliedMtu = wantedMtu;
            interfaces.setMtu(name, wantedMtu);
        }
        return interfaces
                .find(name)
                .map(info -> new InterfaceState(true, info.enabled(), info.enabled(), info.mtu(), info.mac()))
                .orElse(new InterfaceState(true, true, true, wantedMtu, state.mac()));
    }

    @Override
    public void start() throws IOException {
        EngineLoop loop = host.loop();
        Consumer<ByteBuf> frames = circuit::receive;
        BiConsumer<ByteBuf, Discard> refused = circuit::refuse;
        started = true;
        loop.readData(port, () -> {
            if (!tap) {
                loop.incoming.readFrames(port, frames, refused);
            } else if (!loop.incoming.readTap(port, frames)) {
                // A deleted TAP is always ready, so it is left alone until it has been made again.
                loop.poller.remove(port);
                host.watcher().request(this);
            }
        });
    }

    private void restart() throws IOException {
        if (started) {
            stop();
            start();
        }
    }

    @Override
    public void stop() {
        started = false;
        host.loop().poller.remove(port);
    }

    @Override
    public void close() {
        port.close();
    }
}
