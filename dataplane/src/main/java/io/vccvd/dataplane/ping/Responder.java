package io.vccvd.dataplane.ping;

import io.vccvd.dataplane.wire.NodeId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What a node knows of the label on which an echo request arrived.
 *
 * @param names the FECs that the label is for; none if the label is unknown
 * @param known every FEC of this kind that the node has
 * @param node the node's MPLS-TP identifier, if it has one
 * @param label what a downstream mapping in the request must name, or 0 if that is not checked
 * @param transit empty at the egress
 */
public record Responder(List<Fec> names, FecTable known, Optional<NodeId> node, int label, Optional<Transit> transit) {
    /** The way onward from a node that swaps the label. It has no label if it is not set up. */
    public record Transit(OptionalInt outLabel, int mtu) {}

    /** The end of a pseudowire. */
    public static Responder egress(List<Fec> names, FecTable known, Optional<NodeId> node) {
        return new Responder(names, known, node, 0, Optional.empty());
    }
}
