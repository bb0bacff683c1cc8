package io.vccvd.dataplane.wire;

/** The associated channel header (RFC 4385 §5, RFC 5586 §2.1), held in an {@code int}. */
public final class Ach {
    public static final int SIZE = 4;

    /** IP of either version, as draft-ietf-pwe3-vccv-10 §4.1 had it. */
    public static final int LEGACY_IP = 0x0000;

    public static final int BFD = 0x0007;

    /** Seamless BFD without IP (RFC 7885 §2.3). */
    public static final int SBFD = 0x0008;

    public static final int IPV4 = 0x0021;
    /** MPLS-TP's continuity check and proactive connectivity verification (RFC 6428). */
    public static final int CC = 0x0022;

    public static final int CV = 0x0023;

    /** LSP ping without IP (RFC 6426). */
    public static final int ON_DEMAND_CV = 0x0025;

    public static final int STATUS = 0x0027;
    public static final int IPV6 = 0x0057;

    private Ach() {}

    public static int of(int channelType) {
        return 0x1000_0000 | channelType;
    }

    /** Whether a word starts with the nibble that tells an associated channel from a control word. */
    public static boolean isAch(int word) {
        return word >>> 28 == 1;
    }

    public static int version(int word) {
        return (word >>> 24) & 0xF;
    }

    public static int channelType(int word) {
        return word & 0xFFFF;
    }
}
