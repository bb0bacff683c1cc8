package io.vccvd.dataplane.vccv;

/** A control channel type: how a VCCV packet is told from a customer's frame. In the order of their bits. */
public enum CcType {
    /** Type 1: an associated channel header in place of the control word (RFC 5085 §5.1.1). */
    CONTROL_WORD,
    /** Type 2: the router alert label above the pseudowire's (RFC 5085 §5.1.2). */
    ROUTER_ALERT,
    /** Type 3: a TTL of 1 in the pseudowire's label (RFC 5085 §5.1.3). */
    TTL_EXPIRY,
    /** Type 4: the GAL below the pseudowire's label (RFC 7708). */
    GAL;

    /** This type's bit in a capability advertisement. */
    public int bit() {
        return 1 << ordinal();
    }

    /** Type 1 needs a control word, and type 4 must not have one (RFC 7708 §6). */
    public boolean appliesWith(boolean controlWord) {
        return this != (controlWord ? GAL : CONTROL_WORD);
    }

    /** Whether an associated channel header precedes the message. */
    public boolean hasAch(boolean controlWord) {
        return controlWord || this == GAL;
    }
}
