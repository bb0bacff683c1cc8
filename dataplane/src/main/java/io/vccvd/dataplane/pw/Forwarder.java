package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries frames between a pseudowire and its attachment circuit, with the tags of RFC 4448 §4.4.1. */
final class Forwarder {
    final Circuit circuit;
    final Consumer<Discard> outboundFault;

    private final Pseudowire pseudowire;
    private final Counters counters;
    private final Consumer<Discard> inboundFault;
    private final OptionalInt vlan;
    private final int mtu;

    /** Whether frames have a service-delimiting tag on the pseudowire. */
    private final boolean tagged;

    /** Why frames are not carried now, or null. */
    private @Nullable Discard blocked = Discard.NOT_FORWARDING;

    /** Whether an L2TP peer says that its circuit is not active, so that it must be sent no frames (RFC 3931 §5.4.5). */
    private boolean peerInactive;

    private boolean carrier;

    Forwarder(Pseudowire pseudowire, PseudowireConfig config, Circuit circuit) {
        this.pseudowire = pseudowire;
        this.circuit = circuit;
        counters = pseudowire.counters();
        vlan = config.circuit().orElseThrow().vlan();
        mtu = config.mtu();
        tagged = config.pwType() == PseudowireConfig.ETHERNET_TAGGED;
        outboundFault = reason -> fault(Counter.ERRORS_OUT, reason);
        inboundFault = reason -> fault(Counter.ERRORS_IN, reason);
    }

    boolean fits(PseudowireConfig config, @Nullable Circuit other) {
        return circuit.equals(other)
                && vlan.equals(config.circuit().orElseThrow().vlan())
                && mtu == config.mtu()
                && tagged == (config.pwType() == PseudowireConfig.ETHERNET_TAGGED);
    }

    void attach() {
        circuit.attach(this, vlan, mtu);
    }

    void detach() {
        setCarrier(false);
        circuit.detach(this, vlan);
    }

    void circuitChanged() {
        pseudowire.refresh();
    }

    void follow(PseudowireStatus status) {
        Discard why = pseudowire.unexpectedSource().isPresent() ? Discard.MIS_CONNECTIVITY : Discard.NOT_FORWARDING;
        blocked = status.forwarding() ? null : status.config().enabled() ? why : Discard.DISABLED;
        peerInactive = status.config().setup() instanceof Setup.L2tp
                && status.remoteFaults().has(Faults.Fault.CIRCUIT_TRANSMIT);
        setCarrier(status.forwarding()
                && !status.remoteFaults().inCircuit()
                && !status.remoteFaults().has(Faults.Fault.NOT_FORWARDING));
    }

    void fromCircuit(ByteBuf frame) {
        Discard fault = peerInactive && blocked == null ? Discard.NOT_FORWARDING : check(frame);
        if (fault != null) {
            outboundFault.accept(fault);
            return;
        }
        Connection connection = pseudowire.connection();
        ByteBuf out = connection.tunnel.link.begin();
        connection.framing.writeData(out, connection.wordFor(frame));
        int size;
        if (tagged == vlan.isPresent()) {
            size = copy(frame, false, -1, out);
        } else {
            // A raw pseudowire never carries the service's tag. A tagged one always does, if only a dummy.
            size = copy(frame, !tagged, tagged ? 0 : -1, out);
        }
        if (tagged && connection.requestedVlan >= 0) {
            int tag = out.writerIndex() - size + Ethernet.HEADER;
            out.setShort(tag, (out.getShort(tag) & ~Ethernet.VLAN_ID_MASK) | connection.requestedVlan);
        }
        counters.count(Counter.PACKETS_OUT, Counter.BYTES_OUT, size);
        countGroup(frame, Counter.MULTICAST_OUT, Counter.BROADCAST_OUT);
        connection.tunnel.link.sendFrame(outboundFault);
    }

    void toCircuit(ByteBuf frame) {
        Discard fault = check(frame);
        if (fault == null && tagged && Ethernet.vlan(frame) < 0) {
            counters.count(Counter.BAD_VLAN_IN);
            fault = Discard.MALFORMED;
        } else if (fault == Discard.MALFORMED || fault == Discard.TOO_BIG) {
            counters.count(Counter.BAD_LENGTH_IN);
        } else if (fault == null && !circuit.state().up()) {
            fault = Discard.CIRCUIT_DOWN;
        }
        if (fault != null) {
            inboundFault.accept(fault);
            return;
        }
        // The tag has local meaning only: its VLAN is replaced, and its priority kept.
        int priority =
                tagged ? frame.getUnsignedShort(frame.readerIndex() + Ethernet.HEADER) & ~Ethernet.VLAN_ID_MASK : 0;
        copy(frame, tagged, vlan.isPresent() ? priority | vlan.getAsInt() : -1, circuit.link.begin());
        counters.count(Counter.PACKETS_IN, Counter.BYTES_IN, frame.readableBytes());
        countGroup(frame, Counter.MULTICAST_IN, Counter.BROADCAST_IN);
        circuit.link.sendFrame(inboundFault);
    }

    private @Nullable Discard check(ByteBuf frame) {
        if (blocked != null) {
            return blocked;
        }
        if (frame.readableBytes() < Ethernet.HEADER) {
            return Discard.MALFORMED;
        }
        if (Ethernet.hasType(frame, Ethernet.MAC_CONTROL)) {
            // RFC 4448 §4.4.5.
            return Discard.NOT_FORWARDING;
        }
        return frame.writerIndex() - Ethernet.payload(frame) > mtu ? Discard.TOO_BIG : null;
    }

    /** Appends a frame, less its outer tag if {@code pop}, with a new one unless {@code push} is -1. Returns its size. */
    private static int copy(ByteBuf frame, boolean pop, int push, ByteBuf out) {
        int start = out.writerIndex();
        int rest = frame.readerIndex();
        if (pop || push >= 0) {
            out.writeBytes(frame, rest, Ethernet.ADDRESSES);
            rest += Ethernet.ADDRESSES + (pop ? Ethernet.TAG : 0);
        }
        if (push >= 0) {
            out.writeShort(Ethernet.VLAN).writeShort(push);
        }
        return out.writeBytes(frame, rest, frame.writerIndex() - rest).writerIndex() - start;
    }

    private void countGroup(ByteBuf frame, Counter multicast, Counter broadcast) {
        int start = frame.readerIndex();
        if ((frame.getByte(start) & 1) != 0) {
            counters.count(frame.getLong(start) >> 16 == -1 ? broadcast : multicast);
        }
    }

    private void fault(Counter direction, Discard reason) {
        counters.count(direction);
        pseudowire.discard(reason);
    }

    private void setCarrier(boolean wanted) {
        if (carrier != wanted) {
            carrier = wanted;
            circuit.wantCarrier(wanted);
        }
    }
}
