package io.vccvd.dataplane.pw;

/**
 * How a pseudowire lets the network spread its customer's flows over several paths.
 *
 * @param flowLabel the wishes of this end; on a static pseudowire, the peer must have the matching ones
 * @param withPorts whether TCP, UDP and SCTP ports tell flows apart, beside the addresses
 */
public record LoadBalancing(FlowLabel flowLabel, SourcePort sourcePort, boolean withPorts) {
    public static final LoadBalancing DEFAULT = new LoadBalancing(FlowLabel.NONE, SourcePort.AUTO, true);

    /** What chooses the source port of a frame in MPLS in UDP (RFC 7510 §3). */
    public enum SourcePort {
        /** The flow while flow labels are sent, and otherwise the tunnel. */
        AUTO,
        /** The tunnel, as for OAM. */
        FIXED,
        /** The flow. */
        PER_FLOW
    }

    /** Whether the flow chooses the source port, under some terms and on some tunnel. */
    public boolean spreadsSourcePorts(Terms terms, Transport transport) {
        return transport instanceof Transport.MplsUdp
                && (sourcePort == SourcePort.PER_FLOW
                        || (sourcePort == SourcePort.AUTO && terms.flowLabel().transmit()));
    }

    /** Refuses what cannot work on a pseudowire. */
    void check(String pseudowire, Setup setup, Interworking interworking) {
        if ((flowLabel.isUsed() || sourcePort == SourcePort.PER_FLOW)
                && (!setup.isMpls() || interworking.sequencing())) {
            throw new IllegalArgumentException("pseudowire \"" + pseudowire
                    + "\": flow labels and source ports for each flow need MPLS, and no sequencing");
        }
    }
}
