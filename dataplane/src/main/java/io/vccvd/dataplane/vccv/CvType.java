package io.vccvd.dataplane.vccv;

/** A connectivity verification type: what the control channel carries. In the order of their bits. */
public enum CvType {
    ICMP_PING,
    LSP_PING,
    BFD_UDP,
    BFD_UDP_STATUS,
    BFD_ACH,
    BFD_ACH_STATUS,
    /** Seamless BFD (RFC 7885). Only a pseudowire that is configured for it selects or reports these two. */
    SBFD_UDP,
    SBFD_ACH;

    /** This type's bit in a capability advertisement. */
    public int bit() {
        return 1 << ordinal();
    }

    public boolean isPing() {
        return this == ICMP_PING || this == LSP_PING;
    }

    /** Whether this is one of the four types of RFC 5885. Seamless BFD is not. */
    public boolean isBfd() {
        return !isPing() && !isSbfd();
    }

    public boolean isSbfd() {
        return this == SBFD_UDP || this == SBFD_ACH;
    }

    /** Whether this is BFD or Seamless BFD without IP and UDP headers. */
    public boolean needsAch() {
        return this == BFD_ACH || this == BFD_ACH_STATUS || this == SBFD_ACH;
    }

    /** Whether BFD's diagnostic also carries the state of the attachment circuit. */
    public boolean signalsStatus() {
        return this == BFD_UDP_STATUS || this == BFD_ACH_STATUS;
    }
}
