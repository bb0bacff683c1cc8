package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.PacketPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.TransmitRing;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An interface that faces customers: one of the host's, followed by its name as it comes and goes, or a TAP of our own. */
final class CircuitEndpoint extends Endpoint<Port> {
    private final Circuit circuit;
    private final ServiceTags serviceTags;
    private final Runnable onClose;

    private final String name;
    private final boolean tap;
    private final BatchLink link;

    /** What the engine wants of a TAP. */
    private volatile boolean carrier;

    private volatile int mtu;
    /** The interface that the socket is bound to, as the watcher last saw it. */
    private volatile Interfaces.@Nullable Info bound;

    private volatile @Nullable TransmitRing ring;

    /** Read and written only under the watcher's lock. */
    private InterfaceState state = InterfaceState.ABSENT;

    private @Nullable Port aimedAt;
    private int appliedMtu;

    CircuitEndpoint(
            EndpointKey.Attachment key,
            ProviderEdge edge,
            ServiceTags serviceTags,
            Runnable onClose,
            Services services) {
        super(services);
        this.serviceTags = serviceTags;
        this.onClose = onClose;
        name = key.interfaceName();
        tap = key.tap();
        link = new BatchLink(loop().outgoing(), tap ? 0 : PacketPorts.OFFLOAD_HEADER);
        circuit = new Circuit(edge, name, link, this::want);
    }

    Circuit circuit() {
        return circuit;
    }

    @Override
    Port open(IpPorts ports) throws IOException {
        bound = null;
        appliedMtu = 0;
        if (tap) {
            return network().interfaces().createTap(name).named(name);
        }
        IpPorts.checkRawSocketsWork();
        var _ = network().requireLink(name);
        return PacketPorts.circuit().named(name);
    }

    @Override
    List<Port> portsOf(Port open) {
        return List.of(open);
    }

    private void want(boolean wantedCarrier, int wantedMtu) {
        if (tap && (carrier != wantedCarrier || mtu != wantedMtu)) {
            carrier = wantedCarrier;
            mtu = wantedMtu;
            requestRefresh();
        }
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.LINKS);
    }

    /** Only closing the socket lets go of an interface that was renamed, and ends its promiscuity. */
    @Override
    boolean isStale(Port open, HostChanges changes) {
        Interfaces.Info before = bound;
        return before != null && network().indexOf(name) != before.index();
    }

    @Override
    void follow(HostChanges changes) {
        Port port = sockets();
        if (port != null && !port.equals(aimedAt)) {
            aimedAt = port;
            Destination destination =
                    tap ? Destination.circuit(port, true) : Destination.circuit(port, this::sendTagged);
            loop().submit(() -> link.aim(_ -> new BatchLink.Aim(destination, destination)));
        }
        InterfaceState next = port == null ? InterfaceState.ABSENT : tap ? followTap(port) : followInterface(port);
        if (!next.equals(state)) {
            state = next;
            loop().submit(() -> circuit.setState(next));
        }
    }

    private InterfaceState followInterface(Port port) {
        Interfaces.Info before = bound;
        Interfaces.Info info = network().link(name).orElse(null);
        if (info == null || (before != null && before.index() != info.index())) {
            // It has changed since the socket was checked, and the kernel will say so.
            return InterfaceState.ABSENT;
        }
        PacketPorts.bindCircuit(port, info.index());
        bound = info;
        serviceTags.expect();
        return new InterfaceState(true, info.enabled(), info.running(), info.mtu(), info.mac());
    }

    /** Its carrier is our own doing, and so is no fault. One that was moved to another namespace still works. */
    private InterfaceState followTap(Port port) {
        Interfaces interfaces = network().interfaces();
        try {
            if (interfaces.restoreTap(port, name)) {
                appliedMtu = 0;
                loop().submit(this::restart);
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

    /** Gives a frame with an 802.1ad tag the room that the kernel gives one with an 802.1Q tag. On the engine's thread. */
    private boolean sendTagged(ByteBuf buffer, int start, int size) {
        Interfaces.Info info = bound;
        if (info == null
                || size - PacketPorts.OFFLOAD_HEADER > info.mtu() + Ethernet.HEADER + Ethernet.TAG
                || buffer.getUnsignedShort(start + PacketPorts.OFFLOAD_HEADER + Ethernet.ADDRESSES)
                        != Ethernet.SERVICE_VLAN) {
            return false;
        }
        TransmitRing own = ring;
        if (own == null) {
            own = serviceTags.take();
            ring = own;
        }
        return own != null && own.send(info.index(), buffer, start, size);
    }

    @Override
    void read(Port port) throws IOException {
        EngineLoop loop = loop();
        Consumer<ByteBuf> frames = loop.guardedFrames(circuit.port()::receive);
        BiConsumer<ByteBuf, Discard> refused = circuit.port()::refuse;
        loop.readData(port, () -> {
            if (!tap) {
                loop.incoming().readFrames(port, frames, refused);
            } else if (!loop.incoming().readTap(port, frames)) {
                // A deleted TAP is always ready, so it is left alone until it has been made again.
                loop.stopReading(port);
                requestRefresh();
            }
        });
    }

    @Override
    void close() {
        super.close();
        onClose.run();
        Optional.ofNullable(ring).ifPresent(TransmitRing::close);
    }
}
