package io.vccvd.agent.managed.action;

import java.util.Optional;

/** One line of the report of verify. The constants are the values in vccvd-pw-verify, which describes each. */
record Check(Name name, Result result, Optional<Cause> cause, String detail) {
    /** In the order of the report. */
    enum Name {
        SETUP,
        SETTINGS,
        TRANSMIT,
        RECEIVE,
        PING,
        FAR_END,
        FULL_SIZE_FRAME,
        BFD,
        LOCAL_CIRCUIT,
        VLAN,
        REMOTE_CIRCUIT
    }

    enum Result {
        PASS,
        FAIL,
        CANNOT_BE_TESTED
    }

    enum Cause {
        DISABLED,
        TUNNEL_DOWN,
        NOT_SIGNALLED,
        MTU_MISMATCH,
        PW_TYPE_MISMATCH,
        CONTROL_WORD_MISMATCH,
        VCCV_TYPE_MISMATCH,
        PACKETS_REFUSED,
        WRONG_LABEL,
        CROSS_CONNECTED,
        WRONG_SERVICE,
        TRANSMIT_BROKEN,
        RECEIVE_BROKEN,
        NO_REPLY,
        LOSS,
        CORE_MTU_TOO_SMALL,
        BFD_DOWN,
        PERIODIC_PING_LOSS,
        REMOTE_FAULT,
        CIRCUIT_DOWN,
        CIRCUIT_MTU_TOO_SMALL,
        WRONG_VLAN,
        REMOTE_CIRCUIT_DOWN,
        FLOW_LABEL_MISMATCH
    }

    static Check pass(Name name, String proof) {
        return new Check(name, Result.PASS, Optional.empty(), proof);
    }

    static Check fail(Name name, Cause cause, String detail) {
        return new Check(name, Result.FAIL, Optional.of(cause), detail);
    }

    static Check untested(Name name, String why) {
        return new Check(name, Result.CANNOT_BE_TESTED, Optional.empty(), why);
    }
}
