package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import java.util.HexFormat;
import java.util.Optional;

/** The directions in which a pseudowire's packets have a flow label (RFC 6391), as one end sees them. */
public record FlowLabel(boolean transmit, boolean receive) {
    public static final FlowLabel NONE = new FlowLabel(false, false);

    private static final int PARAMETER = 0x17;
    private static final int PARAMETER_SIZE = 4;
    private static final int T_BIT = 0x80;
    private static final int R_BIT = 0x40;

    /** What is signalled in some interface parameters (RFC 6391 §4.1), which are in hex and have possible lengths. */
    @Internal
    public static Optional<FlowLabel> among(String parameters) {
        byte[] bytes = HexFormat.of().parseHex(parameters);
        for (int at = 0; at + PARAMETER_SIZE <= bytes.length; at += Math.max(2, Byte.toUnsignedInt(bytes[at + 1]))) {
            if (bytes[at] == PARAMETER && bytes[at + 1] == PARAMETER_SIZE) {
                return Optional.of(new FlowLabel((bytes[at + 2] & T_BIT) != 0, (bytes[at + 2] & R_BIT) != 0));
            }
        }
        return Optional.empty();
    }

    /** The interface parameter that signals these wishes, in hex. Without any wish there is none. */
    @Internal
    public String asParameter() {
        int bits = (transmit ? T_BIT : 0) | (receive ? R_BIT : 0);
        return isUsed() ? "%02x%02x%02x00".formatted(PARAMETER, PARAMETER_SIZE, bits) : "";
    }

    /** What is used, if this end has signalled these wishes and the peer the others (RFC 6391 §4). */
    public FlowLabel agreedWith(FlowLabel peer) {
        boolean sends = transmit && peer.receive;
        boolean receives = receive && peer.transmit;
        return sends || receives ? new FlowLabel(sends, receives) : NONE;
    }

    /** Whether there is a flow label in either direction. */
    public boolean isUsed() {
        return transmit || receive;
    }
}
