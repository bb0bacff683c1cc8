package io.vccvd.dataplane.status;

import java.util.List;
import java.util.stream.Stream;

/** A set of faults, as the bits of the PW Status TLV (RFC 4446 §3.5). */
public record Faults(int mask) {
    public static final Faults NONE = new Faults(0);

    /** No fault, but the end's request that frames move to this pseudowire (RFC 6870 §6.3). */
    public static final int REQUEST_SWITCHOVER = 0x40;

    /** In the order of their bits. */
    public enum Fault {
        NOT_FORWARDING,
        CIRCUIT_RECEIVE,
        CIRCUIT_TRANSMIT,
        PSN_RECEIVE,
        PSN_TRANSMIT,
        /** No fault, but the end's wish that the pseudowire carry no frames for now (RFC 6870, RFC 5641). */
        STANDBY
    }

    public boolean has(Fault fault) {
        return (mask & (1 << fault.ordinal())) != 0;
    }

    public Faults with(Fault fault, boolean present) {
        return present ? new Faults(mask | 1 << fault.ordinal()) : this;
    }

    public boolean requestsSwitchover() {
        return (mask & REQUEST_SWITCHOVER) != 0;
    }

    /** Without the standby and request-switchover bits, which tell of no fault. */
    public Faults withoutRedundancy() {
        return new Faults(mask & ~(REQUEST_SWITCHOVER | 1 << Fault.STANDBY.ordinal()));
    }

    public List<Fault> list() {
        return Stream.of(Fault.values()).filter(this::has).toList();
    }

    public boolean inCircuit() {
        return has(Fault.CIRCUIT_RECEIVE) || has(Fault.CIRCUIT_TRANSMIT);
    }

    /** Whether the pseudowire itself is at fault, which is what takes it down (RFC 5601, pwOperStatus). */
    public boolean inPseudowire() {
        return has(Fault.NOT_FORWARDING) || has(Fault.PSN_RECEIVE) || has(Fault.PSN_TRANSMIT);
    }
}
