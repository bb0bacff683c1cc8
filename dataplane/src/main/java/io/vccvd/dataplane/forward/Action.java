package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.Discard;
import org.jspecify.annotations.Nullable;

/** What an {@link Entry} does with a packet that is not OAM. Each is an immutable value. */
public sealed interface Action {
    /** What can be done with a frame that came on a pseudowire. */
    sealed interface OnPseudowire extends Action {}

    /** What can be done with a frame that came from an attachment circuit. */
    sealed interface OnCircuit extends Action {}

    /** What can be done with a packet that came on an LSP. */
    sealed interface OnLsp extends Action {}

    /**
     * Hand the frame to an attachment circuit.
     *
     * @param vlan the VLAN ID to give it, or {@link CircuitPort#NO_VLAN}
     * @param tagged whether it arrives with a service-delimiting tag, which is removed (RFC 4448 §4.4.1)
     * @param mtu the largest payload, after the Ethernet header and any tags
     */
    record Deliver(CircuitPort port, int vlan, boolean tagged, int mtu) implements OnPseudowire {}

    /**
     * Send the frame on a pseudowire.
     *
     * @param vlan the VLAN ID to write into its service-delimiting tag, or {@link CircuitPort#NO_VLAN} to leave that
     * @param mtu the largest payload, after the Ethernet header and any tags
     * @param numbers null if frames are not numbered
     */
    record Send(
            PwHeader header,
            Tag tag,
            int vlan,
            int mtu,
            @Nullable SequenceNumbers numbers) implements OnCircuit {
        /** What becomes of the service-delimiting tag (RFC 4448 §4.4.1). */
        public enum Tag {
            KEEP,
            POP,
            PUSH
        }
    }

    /**
     * What a switching PE does with the packets of a segment, frames and OAM alike, when the next segment is MPLS too
     * (RFC 6073 §7). Only OAM whose TTL ends here goes to the entry's receiver.
     */
    sealed interface Transit extends OnPseudowire {}

    /**
     * Replace the pseudowire's label by the next segment's, with a TTL that is one less, and leave all below it as it is,
     * except that a packet gets a flow label if it has none and the header wants one.
     *
     * @param onward the next segment's counters
     * @param expiredBfd limits the BFD packets that are handed on although their TTL ends here
     * @param removesFlowLabel whether the next segment's peer is known to expect none
     */
    record Switch(PwHeader.Mpls header, FrameCounters onward, ExpiredBfd expiredBfd, boolean removesFlowLabel)
            implements Transit {}

    /** Drop what would be switched, since the next segment cannot take it. */
    record Stranded(Discard reason) implements Transit {}

    /**
     * Send the frame on the next segment under a whole new header, between MPLS and L2TPv3 (RFC 6073 §8.7).
     *
     * @param onward the next segment's counters
     */
    record Reframe(Send send, FrameCounters onward) implements OnPseudowire {}

    /** Replace the label, and send the packet into a tunnel. */
    record Swap(PsnTunnel tunnel, int label) implements OnLsp {}

    /**
     * Remove the label, and look up the pseudowire's below it.
     *
     * @param lsp the link of the tunnels that ride this LSP: only their pseudowires may arrive on it
     */
    record Pop(Egress lsp) implements OnLsp {}

    /** Drop the packet, and count it under a reason. */
    record Drop(Discard reason) implements OnPseudowire, OnCircuit, OnLsp {}
}
