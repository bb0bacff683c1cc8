package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import java.util.Optional;

/** Why a pseudowire is not up. The order fixes the MIB's numbers: append, never insert. */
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
    TRANSMIT_DEFECT;

    /** The one place that decides whether a pseudowire is up: it is when there is no reason. */
    static Optional<DownReason> of(PseudowireConfig config, Optional<BfdStatus> bfd) {
        return config.enabled() ? bfd.flatMap(DownReason::of) : Optional.of(ADMIN_DOWN);
    }

    private static Optional<DownReason> of(BfdStatus bfd) {
        return switch (bfd.state()) {
            case UP -> Optional.empty();
            case ADMIN_DOWN -> Optional.of(BFD_ADMIN_DOWN);
            case DOWN, INIT ->
                Optional.of(
                        switch (bfd.defect()) {
                            case RECEIVE -> RECEIVE_DEFECT;
                            case TRANSMIT -> TRANSMIT_DEFECT;
                            case NONE ->
                                bfd.remoteState() == BfdState.ADMIN_DOWN ? REMOTE_ADMIN_DOWN : BFD_NOT_ESTABLISHED;
                        });
        };
    }
}
