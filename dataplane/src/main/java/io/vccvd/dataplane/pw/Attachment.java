package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.status.Faults;
import org.jspecify.annotations.Nullable;

/** A pseudowire's hold on its attachment circuit: it hears of the interface's state, and has a say in a TAP's carrier. */
final class Attachment {
    private final Circuit circuit;
    private final Runnable onChange;
    private int vlan;
    private int mtu;
    private boolean tagged;
    private boolean carrier;

    /** {@code onChange} runs whenever the interface's state has changed. */
    Attachment(PseudowireConfig config, Circuit circuit, Runnable onChange) {
        this.circuit = circuit;
        this.onChange = onChange;
        vlan = vlanOf(config);
        mtu = config.mtu();
        tagged = isTagged(config);
    }

    boolean isOn(@Nullable Circuit other) {
        return circuit.equals(other);
    }

    /** Takes another VLAN, MTU or type on the same interface, whose carrier stays as it is. */
    void configure(PseudowireConfig config) {
        tagged = isTagged(config);
        if (vlan != vlanOf(config) || mtu != config.mtu()) {
            vlan = vlanOf(config);
            mtu = config.mtu();
            circuit.resize(mtu);
        }
    }

    void attach() {
        circuit.attach(this);
    }

    void detach() {
        setCarrier(false);
        circuit.detach(this);
    }

    void circuitChanged() {
        onChange.run();
    }

    /** The customer is shown a carrier only while frames can cross from end to end, and the role allows it. */
    void follow(PseudowireStatus status, boolean allowed) {
        setCarrier(allowed
                && status.forwarding()
                && !status.remoteFaults().inCircuit()
                && !status.remoteFaults().has(Faults.Fault.NOT_FORWARDING));
    }

    PseudowireStatus.CircuitStatus status() {
        return circuit.status();
    }

    CircuitPort port() {
        return circuit.port();
    }

    /** The packed VLAN IDs, or {@link CircuitPort#NO_VLAN} for the whole interface. */
    int vlan() {
        return vlan;
    }

    int mtu() {
        return mtu;
    }

    /** Whether frames have a service-delimiting tag on the pseudowire. */
    boolean isTagged() {
        return tagged;
    }

    private void setCarrier(boolean wanted) {
        if (carrier != wanted) {
            carrier = wanted;
            circuit.wantCarrier(wanted);
        }
    }

    private static int vlanOf(PseudowireConfig config) {
        return config.circuit().orElseThrow().tags(config.outerVlan());
    }

    private static boolean isTagged(PseudowireConfig config) {
        return config.pwType() == PseudowireConfig.ETHERNET_TAGGED;
    }
}
