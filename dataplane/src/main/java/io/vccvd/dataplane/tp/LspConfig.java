package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.NodeId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * One LSP, as this node is to know it. The node is a MEP if it is one of the ends, and otherwise a MIP.
 *
 * @param id from the A end to the Z end
 * @param monitoring at a MEP: proactive CC, CV and RDI
 * @param schedule at a MEP: route verification that repeats
 */
public record LspConfig(
        String name,
        LspId id,
        Optional<Leg> towardA,
        Optional<Leg> towardZ,
        Optional<Monitoring> monitoring,
        Optional<Schedule> schedule) {
    /** What a node is to an LSP. */
    public enum Role {
        A_END,
        Z_END,
        TRANSIT
    }

    /**
     * The way to a neighbour.
     *
     * @param tunnel the name of a tunnel of MPLS in UDP or on Ethernet
     * @param inLabel arrives from that side
     * @param outLabel is sent to that side
     */
    public record Leg(String tunnel, OptionalInt inLabel, OptionalInt outLabel) {
        public Leg {
            inLabel.ifPresent(LabelEntry::checkUnreserved);
            outLabel.ifPresent(LabelEntry::checkUnreserved);
        }
    }

    /** The BFD session of RFC 6428. With {@code stopOnFailure}, pseudowires carry frames only while it is Up. */
    public record Monitoring(BfdParameters bfd, Optional<BfdAuthentication> authentication, boolean stopOnFailure) {}

    /** {@code interval} is from the end of one trace to the start of the next. */
    public record Schedule(Duration interval, TraceRequest request) {}

    public Role roleOf(NodeId node) {
        return id.source().node().equals(node)
                ? Role.A_END
                : id.destination().node().equals(node) ? Role.Z_END : Role.TRANSIT;
    }

    /** Whether an edit, of the LSP or of the node's identifier, leaves it the same LSP, whose BFD session goes on. */
    @Internal
    public boolean isSameAs(Role role, LspConfig next, Role nextRole) {
        return id.equals(next.id) && role == nextRole;
    }

    public List<Leg> legs() {
        return Stream.concat(towardA.stream(), towardZ.stream()).toList();
    }
}
