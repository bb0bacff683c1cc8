package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The role of a pseudowire that a switching PE joins to another (RFC 6073), as its signalling sees it. */
@Internal
public interface Segment extends Role {
    /** How the other segment is set up. */
    enum Beyond {
        /** Its peer's parameters are passed on. */
        LDP,
        /** Its configuration stands for its peer, which can neither give way nor be told anything. */
        STATIC_MPLS,
        /** Frames get a new header here, and VCCV does not cross (RFC 6073 §9.2). */
        L2TP
    }

    /**
     * What to advertise to this segment's peer on behalf of the far end.
     *
     * @param controlWord whether the far end allows one
     * @param vccv already narrowed to what this switching PE carries (RFC 6073 §7.4.2, §9.4)
     * @param otherParameters the remaining interface parameters, in hex
     * @param path the switching points, the farthest first and this one last
     */
    record FarEnd(
            Beyond beyond,
            boolean controlWord,
            OptionalInt mtu,
            Capabilities vccv,
            String otherParameters,
            List<SwitchingPoint> path) {}

    /** Empty until the other segment's peer has offered the pseudowire. Until then nothing is advertised (RFC 6073 §7.2). */
    Optional<FarEnd> farEnd();

    /** Whether a path has already crossed this node (RFC 6073 §7.6). */
    boolean isOnPath(List<SwitchingPoint> path);

    /** Whether this node itself cannot reach the far end, as opposed to having been told of a fault. */
    boolean isCutOff();

    /** Whether the other segment's peer signals a fault of the network, or that it is not forwarding. */
    boolean isToldOfFault();

    /** Says whether this segment's peer is kept without a label because of {@link #isToldOfFault}. */
    void setWithheld(boolean withheld);

    /** Whether BFD and pings run between the far ends, and only pass through here. Any thread may ask. */
    boolean passesOam();

    /** Has the other segment's peer negotiate the control word afresh, as this one's is doing (RFC 8077 §7.3). */
    void passOnRenegotiation();

    /** Whether the other segment has asked for that since the last call. */
    boolean takeRenegotiation();
}
