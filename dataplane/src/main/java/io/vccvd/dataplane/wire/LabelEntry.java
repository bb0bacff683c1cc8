package io.vccvd.dataplane.wire;

/** A label stack entry (RFC 3032 §2.1), held in an {@code int}. */
public final class LabelEntry {
    public static final int SIZE = 4;

    public static final int IPV4_EXPLICIT_NULL = 0;
    public static final int ROUTER_ALERT = 1;
    public static final int IPV6_EXPLICIT_NULL = 2;
    /** Says that the next entry is an entropy label, which may have any value and names nothing (RFC 6790). */
    public static final int ENTROPY_INDICATOR = 7;

    public static final int GAL = 13;
    public static final int FIRST_UNRESERVED = 16;
    public static final int MAX_TTL = 255;
    public static final int MAX_LABEL = 0xF_FFFF;

    private static final int BOTTOM = 0x100;

    private LabelEntry() {}

    public static int of(int label, int trafficClass, boolean bottom, int ttl) {
        return label << 12 | trafficClass << 9 | (bottom ? BOTTOM : 0) | ttl;
    }

    public static int label(int entry) {
        return entry >>> 12;
    }

    public static int trafficClass(int entry) {
        return (entry >>> 9) & 7;
    }

    public static boolean bottom(int entry) {
        return (entry & BOTTOM) != 0;
    }

    public static int ttl(int entry) {
        return entry & 0xFF;
    }

    public static boolean isExplicitNull(int label) {
        return label == IPV4_EXPLICIT_NULL || label == IPV6_EXPLICIT_NULL;
    }

    /** Refuses a reserved label, and one of more than 20 bits. */
    public static void checkUnreserved(int label) {
        if (label < FIRST_UNRESERVED || label > MAX_LABEL) {
            throw new IllegalArgumentException("label " + label + " is not in 16..1048575");
        }
    }
}
