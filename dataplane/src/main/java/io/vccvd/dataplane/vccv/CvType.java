package io.vccvd.dataplane.vccv;

/** A connectivity verification type: what the control channel carries. In the order of their bits. */
public enum CvType {
    ICMP_PING,
    LSP_PING,
    BFD_UDP,
    BFD_UDP_STATUS,
    BFD_ACH,
    BFD_ACH_STATUS;

    /** This type's bit in a capability advertisement. */
    public int bit() {
        return 1 << ordinal();
    }

    public boolean isBfd() {
        return this != ICMP_PING && this != LSP_PING;
    }

    /** Whether this is BFD without IP and UDP headers. */
    public boolean needsAch() {
        return this == BFD_ACH || this == BFD_ACH_STATUS;
    }

    /** Whether BFD's diagnostic also carries the state of the attachment circuit. */
    public boolean signalsStatus() {
        return this == BFD_UDP_STATUS || this == BFD_ACH_STATUS;
    }
}
