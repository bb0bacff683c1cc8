package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.PseudowireStatus;

/** The operational status of a pseudowire or an interface, with its numbers in PW-STD-MIB and IF-MIB. */
public enum OperStatus {
    UP(1, 1),
    DOWN(2, 2),
    NOT_PRESENT(5, 6),
    LOWER_LAYER_DOWN(6, 7);

    private final int pwNumber;
    private final int ifNumber;

    OperStatus(int pwNumber, int ifNumber) {
        this.pwNumber = pwNumber;
        this.ifNumber = ifNumber;
    }

    /** The value of pwOperStatus. */
    public int pwNumber() {
        return pwNumber;
    }

    /** The value of ifOperStatus. */
    public int ifNumber() {
        return ifNumber;
    }

    public static OperStatus of(PseudowireStatus status) {
        return status.downReason()
                .map(reason -> reason == DownReason.TUNNEL_DOWN ? LOWER_LAYER_DOWN : DOWN)
                .orElse(UP);
    }

    static OperStatus of(InterfaceState state) {
        return state.up() ? UP : state.present() ? DOWN : NOT_PRESENT;
    }
}
