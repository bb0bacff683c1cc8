package io.vccvd.dataplane.vccv;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What one end advertises: the two masks of the VCCV parameter (RFC 5085 §5.3.1). Unknown bits are kept. */
public record Capabilities(int ccMask, int cvMask) {
    public static final Capabilities NONE = new Capabilities(0, 0);

    /** What L2TPv3 has apart from Seamless BFD: the V-bit, ICMP ping and BFD (RFC 5085 §4, RFC 5885 §3.3). */
    public static final Capabilities L2TP = new Capabilities(0x01, 0x3D);

    /** All that L2TPv3 has (RFC 7885 §5.2). */
    public static final Capabilities L2TP_WITH_SBFD = new Capabilities(0x01, 0xFD);

    public Capabilities {
        if ((ccMask | cvMask) >>> 8 != 0) {
            throw new IllegalArgumentException("a capability mask has 8 bits");
        }
    }

    public static Capabilities of(Set<CcType> ccTypes, Set<CvType> cvTypes) {
        return new Capabilities(
                ccTypes.stream().mapToInt(CcType::bit).sum(),
                cvTypes.stream().mapToInt(CvType::bit).sum());
    }

    public boolean has(CcType type) {
        return (ccMask & type.bit()) != 0;
    }

    public boolean has(CvType type) {
        return (cvMask & type.bit()) != 0;
    }

    public List<CcType> ccTypes() {
        return Stream.of(CcType.values()).filter(this::has).toList();
    }

    /** The pings and the BFD types. A caller that knows only those is given no others, whatever a peer advertises. */
    public List<CvType> cvTypes() {
        return allCvTypes().stream().filter(type -> !type.isSbfd()).toList();
    }

    /** The same, and the types of Seamless BFD. */
    public List<CvType> allCvTypes() {
        return Stream.of(CvType.values()).filter(this::has).toList();
    }

    /** Without the CC types that do not apply. With no CC type left, there is nothing to advertise. */
    public Capabilities applicableWith(boolean controlWord) {
        int channels = ccTypes().stream()
                .filter(type -> type.appliesWith(controlWord))
                .mapToInt(CcType::bit)
                .sum();
        return channels == 0 ? NONE : new Capabilities(channels, cvMask);
    }

    /** What both ends have (RFC 5085 §4). */
    public Capabilities and(Capabilities other) {
        return new Capabilities(ccMask & other.ccMask, cvMask & other.cvMask);
    }
}
