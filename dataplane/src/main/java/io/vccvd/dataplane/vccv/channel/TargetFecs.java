package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;

/** The names by which an LSP ping can know a pseudowire (RFC 8029 §3.2). */
public interface TargetFecs {
    /** The form of name that a ping uses unless it asks for another. */
    PingRequest.Target usualTarget();

    /** The name in one form, as this end writes it or as the peer does. Empty if the pseudowire has none of that form. */
    Optional<Fec> fec(PingRequest.Target target, boolean outgoing);

    /** This end's MPLS-TP identifier, if the pseudowire has such names. */
    Optional<NodeId> node();
}
