package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.status.Faults;
import java.util.Optional;

/** Why a pseudowire or an LSP is not up. The order fixes the MIB's numbers: append, never insert. */
public enum DownReason {
    /** It is disabled at this end. */
    ADMIN_DOWN,
    /** Its BFD session is held in AdminDown at this end. */
    BFD_ADMIN_DOWN,
    /** The peer's BFD session said AdminDown. */
    REMOTE_ADMIN_DOWN,
    /** BFD has not come Up yet, and has seen no defect. */
    BFD_NOT_ESTABLISHED,
    RECEIVE_DEFECT,
    TRANSMIT_DEFECT,
    /** The tunnel's interface is down, or its next hop does not answer. */
    TUNNEL_DOWN,
    /** The periodic ping has lost too many probes in a row. */
    PING_LOSS,
    /** The peer signals that it is not forwarding, or has a fault towards the network. */
    REMOTE_FAULT,
    /** There is no LDP session, or no L2TP control connection. */
    SIGNALLING_DOWN,
    /** The peer has not offered the pseudowire, or has refused it. */
    NOT_SIGNALLED,
    MTU_MISMATCH,
    TYPE_MISMATCH,
    CONTROL_WORD_MISMATCH,
    /** What arrives is from another MEP (RFC 6428 §3.7.2). */
    MIS_CONNECTIVITY,
    /** An LSP lacks a side or a label. */
    LSP_INCOMPLETE,
    /** Nothing is at fault, but the peer holds the pseudowire in standby, so it carries no frames. */
    REMOTE_STANDBY,
    /** The peer signals parameters that contradict each other, or cannot be met. */
    INVALID_PARAMETERS;

    /** The reason that a BFD session gives, if it is not Up. */
    public static Optional<DownReason> of(BfdStatus bfd) {
        return switch (bfd.state()) {
            case UP -> Optional.empty();
            case ADMIN_DOWN -> Optional.of(BFD_ADMIN_DOWN);
            case DOWN, INIT ->
                Optional.of(
                        switch (bfd.defect()) {
                            case RECEIVE ->
                                bfd.diagnostic() == Diagnostic.MIS_CONNECTIVITY_DEFECT
                                        ? MIS_CONNECTIVITY
                                        : RECEIVE_DEFECT;
                            case TRANSMIT -> TRANSMIT_DEFECT;
                            case NONE ->
                                bfd.remoteState() == BfdState.ADMIN_DOWN ? REMOTE_ADMIN_DOWN : BFD_NOT_ESTABLISHED;
                        });
        };
    }

    /** The fault by which this reason is told to the peer and to SNMP. What the peer said itself is not echoed. */
    Faults fault() {
        return switch (this) {
            case ADMIN_DOWN,
                    BFD_ADMIN_DOWN,
                    BFD_NOT_ESTABLISHED,
                    REMOTE_ADMIN_DOWN,
                    SIGNALLING_DOWN,
                    NOT_SIGNALLED,
                    MTU_MISMATCH,
                    TYPE_MISMATCH,
                    INVALID_PARAMETERS,
                    CONTROL_WORD_MISMATCH -> Faults.NONE.with(Faults.Fault.NOT_FORWARDING, true);
            case RECEIVE_DEFECT, PING_LOSS, MIS_CONNECTIVITY -> Faults.NONE.with(Faults.Fault.PSN_RECEIVE, true);
            case TRANSMIT_DEFECT, TUNNEL_DOWN, LSP_INCOMPLETE -> Faults.NONE.with(Faults.Fault.PSN_TRANSMIT, true);
            case REMOTE_FAULT, REMOTE_STANDBY -> Faults.NONE;
        };
    }
}
