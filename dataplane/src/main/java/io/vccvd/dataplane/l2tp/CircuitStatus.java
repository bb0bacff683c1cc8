package io.vccvd.dataplane.l2tp;

import io.vccvd.dataplane.status.Faults;

/** The value of the Circuit Status AVP (RFC 5641 §2). Its R, T, I, E and S bits are the PW Status TLV's, one place up. */
final class CircuitStatus {
    static final int NEW = 2;

    private static final int ACTIVE = 1;
    private static final int FAULTS = 0x3C;
    private static final int STANDBY = 0x40;

    private CircuitStatus() {}

    /** There is no bit for "not forwarding", so waiting for BFD is not signalled. */
    static int of(Faults faults) {
        int bits = (faults.mask() << 1) & FAULTS;
        return (bits == 0 ? ACTIVE : bits) | (faults.has(Faults.Fault.STANDBY) ? STANDBY : 0);
    }

    /** A peer without RFC 5641 says only that its circuit is not active. */
    static Faults read(int bits) {
        boolean onlyInactive = (bits & (FAULTS | ACTIVE)) == 0;
        return new Faults((bits & (FAULTS | STANDBY)) >> 1)
                .with(Faults.Fault.CIRCUIT_RECEIVE, onlyInactive)
                .with(Faults.Fault.CIRCUIT_TRANSMIT, onlyInactive);
    }
}
