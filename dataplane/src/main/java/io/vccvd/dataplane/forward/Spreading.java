package io.vccvd.dataplane.forward;

/**
 * How a pseudowire shows the network which {@linkplain FlowHash flow} each frame belongs to, so that routers can spread the
 * flows over their paths.
 *
 * @param label whether a flow label follows the pseudowire's (RFC 6391)
 * @param sourcePort whether the flow chooses the UDP source port (RFC 7510 §3)
 * @param withPorts whether the customer's ports tell flows apart, beside the addresses
 */
public record Spreading(boolean label, boolean sourcePort, boolean withPorts) {
    public static final Spreading NONE = new Spreading(false, false, false);

    /** Pseudowires that spread nothing share one object. */
    public static Spreading of(boolean label, boolean sourcePort, boolean withPorts) {
        return label || sourcePort ? new Spreading(label, sourcePort, withPorts) : NONE;
    }

    boolean needsFlow() {
        return label || sourcePort;
    }
}
